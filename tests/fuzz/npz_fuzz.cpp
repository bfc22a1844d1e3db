// Checksums would turn away nearly every change to an archive. So an input that starts with @ lists the members
// instead, each as @@@, a name, a line break and the contents.
#include <zip.h>

#include <algorithm>
#include <fstream>
#include <iterator>
#include <string>

#include "tests/fuzz/harness.hpp"

namespace {

std::filesystem::path archive_of(std::string_view members) {
  std::filesystem::path path = batten::fuzz::save("", ".zip");
  zip_t* const archive = zip_open(path.c_str(), ZIP_TRUNCATE, nullptr);
  for (std::size_t at = members.find("@@@"), end = 0; at != std::string_view::npos; at = end) {
    end = members.find("@@@", at + 3);
    const std::string_view member = members.substr(at + 3, end - at - 3), name = member.substr(0, member.find('\n'));
    const std::string_view bytes = member.substr(std::min(name.size() + 1, member.size()));
    zip_source_t* const source = zip_source_buffer(archive, bytes.data(), bytes.size(), 0);
    const zip_int64_t index = zip_file_add(archive, (std::string(name) + ".npy").c_str(), source, 0);
    if (index < 0) zip_source_free(source);
    if (index >= 0) zip_set_file_compression(archive, index, ZIP_CM_STORE, 0);
  }
  if (zip_close(archive) != 0) zip_discard(archive);
  return path;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace batten;
  std::string bytes(fuzz::as_text(data, size));
  if (bytes.starts_with('@')) {
    std::ifstream file(archive_of(bytes), std::ios::binary);
    bytes.assign(std::istreambuf_iterator<char>(file), {});
  }
  fuzz::check_file(bytes, ".npz", {.kinds = {size % 4 == 0 ? Kind::meshes : Kind::samples}});
  return 0;
}
