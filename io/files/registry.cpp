#include "io/files/registry.hpp"

#include <algorithm>
#include <set>

#include "io/text/strings.hpp"

namespace batten {

Format airfoil_format();
Format csv_format();
Format dxf_format();
Format geojson_format();
Format hdf5_format();
Format iges_format();
Format json_format();
Format npy_format();
Format obj_format();
Format ply_format();
Format step_format();
Format stl_format();
Format svg_format();
Format table_format();

namespace {

/// Of several formats with one extension, the first that can read it, or write it, is used.
const std::vector<Format>& all_formats() {
  static const std::vector<Format> formats{
      iges_format(), step_format(), svg_format(), dxf_format(),     hdf5_format(), geojson_format(), json_format(),
      obj_format(),  ply_format(),  stl_format(), airfoil_format(), csv_format(),  npy_format(),     table_format(),
  };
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
