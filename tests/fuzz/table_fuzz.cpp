// A first line "@COLUMNS@CURVE_COLUMN" gives the two flags.
#include "tests/fuzz/harness.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace batten;
  std::string_view text = fuzz::as_text(data, size);
  Reading reading;
  if (const std::size_t end = text.find('\n'); text.starts_with('@') && end != std::string_view::npos) {
    const std::string_view flags = text.substr(1, end - 1);
    const std::size_t second = flags.find('@');
    reading.options.columns = flags.substr(0, second);
    if (second != std::string_view::npos) reading.options.curve_column = flags.substr(second + 1);
    text.remove_prefix(end + 1);
  }
  fuzz::check_file(text, size % 4 == 0 ? ".xyz" : ".csv", reading, {".json", ".csv", ".dxf"});
  return 0;
}
