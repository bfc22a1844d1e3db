#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "engine/core/batches.hpp"
#include "engine/operations/configure.hpp"
#include "io/files/suspect.hpp"
#include "io/files/units.hpp"
#include "io/hdf5/attributes.hpp"
#include "io/hdf5/place_source.hpp"
#include "io/hdf5/sink.hpp"
#include "io/hdf5/sources.hpp"
#include "io/text/encoding.hpp"

namespace batten {
namespace io::hdf5 {
namespace {

/// People also keep sampled curves in a group named "curves".
bool holds_splines(const InputFile& file, const std::string& group) {
  if (!file.has_group(group)) return false;
  return file.list(group).empty() ||
         std::ranges::any_of(std::array{"degree", "knots", "control_points"},
                             [&](const char* name) { return file.has(path_in(group, name)); });
}

[[noreturn]] void refuse_contents(const InputFile& file, const std::vector<Kind>& held) {
  const std::string wanted = kind_names(file.request().kinds);
  std::string points = file.request().options.dataset;
  if (!held.empty() && points.empty())
    file.fail("holds", fmt::format("{}, but {} are needed here", kind_name(held.front()), wanted));
  if (!points.starts_with('/')) points.insert(0, "/");
  if (points == "/" || file.has_group(points)) points = path_in(points, "points");
  std::vector<std::string> names = file.list("/");
  names.resize(std::min<std::size_t>(names.size(), 8));
  std::string listing;
  for (const std::string& name : names) listing += " /" + name;
  file.fail("holds", fmt::format("no {}: {} is missing, and the file has{}. --dataset names another place for points",
                                 wanted, points, listing.empty() ? " nothing" : listing));
}

OpenedFile open_contents(const SharedFile& file) {
  const ReadRequest& request = file->request();
  std::vector<Kind> held;
  if (holds_splines(*file, "/curves")) held.push_back(Kind::curves);
  if (holds_splines(*file, "/surfaces")) held.push_back(Kind::surfaces);
  // A file of splines is not searched for points.
  const bool may_have_points = held.empty() || !request.options.dataset.empty() || file->has("/points");
  for (const Kind kind : request.kinds) {
    if (std::ranges::count(held, kind) > 0) return {kind == Kind::curves ? open_curves(file) : open_surfaces(file)};
    if (kind == Kind::curves || kind == Kind::surfaces || !may_have_points) continue;
    if (const std::vector<Place> places = find_places(*file); !places.empty()) return open_places(file, places);
  }
  if (held.empty() && file->has("/points")) {
    const bool is_grids =
        !file->has_group("/points") && Dataset(*file, "/points", Dataset::Holds::anything).shape().size() == 4;
    held.push_back(is_grids ? Kind::grids : Kind::samples);
  }
  refuse_contents(*file, held);
}

OpenedFile open_hdf5(const ReadRequest& request) {
  const Suspect suspect(request.path);
  const auto file = std::make_shared<const InputFile>(request);
  OpenedFile opened;
  for (auto& [name, value] : read_attributes(*file)) {
    if (name == "units") {
      const std::string unit = length_unit(to_utf8(to_text(value)));
      opened.units = unit.empty() ? to_text(value) : unit;
    } else if (name != "format" && name != "format_version") {
      opened.options.emplace_back(name, std::move(value));
    } else if (name == "format_version" && std::atof(to_text(value).c_str()) > format_version &&
               (file->has("/curves") || file->has("/surfaces"))) {
      file->fail("has",
                 fmt::format("format_version {}, and this batten reads up to {}", to_text(value), format_version));
    }
  }
  OpenedFile contents = open_contents(file);
  opened.source = std::move(contents.source);
  if (!contents.units.empty()) opened.units = std::move(contents.units);
  if (opened.units.empty()) opened.units = ObjectAttributes(*file, file->id(), "the root").length_unit();
  return opened;
}

}  // namespace
}  // namespace io::hdf5

/// These extensions are only for reading: the other programs would not take what batten writes.
Format matlab_netcdf_format() { return {"MATLAB 7.3 or netCDF-4", {".mat", ".nc4"}, io::hdf5::open_hdf5, {}}; }

Format hdf5_format() {
  return {"HDF5", {".h5", ".hdf5", ".hdf", ".he5"}, io::hdf5::open_hdf5, io::hdf5::open_sink, true};
}

}  // namespace batten
