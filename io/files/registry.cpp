#include "io/files/registry.hpp"

#include <algorithm>
#include <set>
#include "io/text/strings.hpp"

namespace batten {

#define BATTEN_FORMAT(name) Format name##_format();
#include "formats.inc"
#undef BATTEN_FORMAT

namespace {

const std::vector<Format>& all_formats() {
#define BATTEN_FORMAT(name) name##_format(),
  static const std::vector<Format> formats{
#include "formats.inc"
  };
#undef BATTEN_FORMAT
  return formats;
}

bool offers(const Format& format, Access access) {
  return access == Access::read ? static_cast<bool>(format.read) : static_cast<bool>(format.write);
}

}  // namespace

const Format* find_format(const std::filesystem::path& path, Access access) {
  const std::string extension = lower_case(path.extension().string());
  for (const Format& format : all_formats()) {
    const auto& known = format.extensions;
    if (offers(format, access) && std::find(known.begin(), known.end(), extension) != known.end()) return &format;
  }
  return nullptr;
}

std::string known_extensions(Access access) {
  std::set<std::string> extensions;
  for (const Format& format : all_formats()) {
    if (offers(format, access)) extensions.insert(format.extensions.begin(), format.extensions.end());
  }
  std::string list;
  for (const std::string& extension : extensions) list += (list.empty() ? "" : " ") + extension;
  return list;
}

}  // namespace batten
