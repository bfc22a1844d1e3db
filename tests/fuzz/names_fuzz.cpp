// The encodings and escapes that names pass through.
#include "io/cad/escapes.hpp"
#include "io/dxf/dxf_text.hpp"
#include "io/tables/cells.hpp"
#include "io/text/encoding.hpp"
#include "tests/fuzz/harness.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace batten;
  const std::string_view bytes = fuzz::as_text(data, size);
  const std::string name = to_utf8(bytes);
  fuzz::require(to_utf8(name) == name, "decoded text is valid UTF-8");
  fuzz::require(unescape_ascii(escape_to_ascii(name)) == name, "a name survives STEP and IGES");
  fuzz::require(cell_text(text_cell(name)) == name, "a name survives a table");
  std::string joined;
  for (const std::string& value : escape_dxf(name)) joined += unescape_dxf(value);
  fuzz::require(joined == name, "a name survives DXF");
  for (const std::string& decoded : {unescape_ascii(bytes), unescape_dxf(bytes)}) {
    fuzz::require(to_utf8(decoded) == decoded, "any escapes give valid UTF-8");
  }
  return 0;
}
