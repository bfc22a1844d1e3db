#include "io/files/registry.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <set>

#include "io/files/sources.hpp"
#include "io/text/strings.hpp"

namespace batten {

Format airfoil_format();
Format csv_format();
Format dxf_format();
Format gcode_format();
Format geojson_format();
Format gpx_format();
Format hdf5_format();
Format iges_format();
Format json_format();
Format las_format();
Format matlab_netcdf_format();
Format nc_format();
Format npy_format();
Format npz_format();
Format obj_format();
Format off_format();
Format pcd_format();
Format ply_format();
Format step_format();
Format stl_format();
Format svg_format();
Format table_format();

namespace {

/// Of several formats with one extension, the first that can read it, or write it, is used.
const std::vector<Format>& all_formats() {
  static const std::vector<Format> formats{
      iges_format(), step_format(),  svg_format(), dxf_format(),           hdf5_format(),    geojson_format(),
      json_format(), obj_format(),   ply_format(), stl_format(),           airfoil_format(), csv_format(),
      npy_format(),  table_format(), npz_format(), gcode_format(),         gpx_format(),     nc_format(),
      las_format(),  off_format(),   pcd_format(), matlab_netcdf_format(),
  };
  return formats;
}

bool offers(const Format& format, Access access) {
  return access == Access::read ? static_cast<bool>(format.read) : static_cast<bool>(format.write);
}

}  // namespace

const Format* find_format(const std::filesystem::path& path, Access access) {
  const std::string extension = access == Access::read ? extension_of(path) : lower_case(path.extension().string());
  for (const Format& format : all_formats()) {
    const auto& known = format.extensions;
    if (offers(format, access) && std::find(known.begin(), known.end(), extension) != known.end()) return &format;
  }
  return nullptr;
}

std::string advice_for(const std::filesystem::path& path) {
  constexpr std::string_view clouds = "export the cloud as PLY, LAS, PCD or XYZ";
  constexpr std::string_view sheets = "save the sheet as CSV";
  constexpr std::array<std::string_view, 3> closed_formats[] = {
      {".e57", "E57 scans", clouds},
      {".laz", "LAZ, which is compressed LAS", "unpack it to LAS, as with `laszip` or `pdal translate`"},
      {".dwg", "DWG drawings", "save the drawing as DXF"},
      {".3dm", "Rhino's 3DM files", "export the model as STEP or IGES"},
      {".shp", "Shapefiles", "export the layer as GeoJSON, as with `ogr2ogr -f GeoJSON`"},
      {".xlsx", "Excel's .xlsx workbooks", sheets},
      {".xls", "Excel's .xls workbooks", sheets},
      {".ods", "OpenDocument spreadsheets", sheets}};
  for (const auto& [extension, name, remedy] : closed_formats) {
    if (extension == extension_of(path)) return fmt::format("batten does not read {}; {}", name, remedy);
  }
  return "cannot read a file with this extension; batten reads " + known_extensions(Access::read);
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
