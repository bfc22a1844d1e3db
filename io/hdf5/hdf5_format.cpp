#include <fmt/core.h>

#include <algorithm>

#include "engine/core/batches.hpp"
#include "engine/operations/configure.hpp"
#include "io/files/suspect.hpp"
#include "io/hdf5/attributes.hpp"
#include "io/hdf5/sink.hpp"
#include "io/hdf5/sources.hpp"

namespace batten {
namespace io::hdf5 {
namespace {

std::string points_path(const InputFile& file) {
  std::string path = file.request().options.dataset;
  if (path.empty()) return "/points";
  if (path.front() != '/') path.insert(0, "/");
  while (path.size() > 1 && path.back() == '/') path.pop_back();
  return file.has_group(path) ? (path == "/" ? "" : path) + "/points" : path;
}

/// The kinds that the file could give, most natural first.
std::vector<Kind> kinds_held(const InputFile& file, const std::string& points) {
  std::vector<Kind> kinds;
  if (file.has_group("/curves")) kinds.push_back(Kind::curves);
  if (file.has_group("/surfaces")) kinds.push_back(Kind::surfaces);
  if (!file.has(points)) return kinds;
  const std::size_t rank = Dataset(file, points).shape().size();
  kinds.push_back(rank == 4 ? Kind::grids : Kind::samples);
  if (rank == 3) kinds.push_back(Kind::grids);
  if (rank == 2) kinds.push_back(Kind::meshes);
  return kinds;
}

[[noreturn]] void refuse_contents(const InputFile& file, const std::string& points, const std::vector<Kind>& held) {
  const std::string wanted = kind_names(file.request().kinds);
  if (!held.empty() && file.request().options.dataset.empty()) {
    file.fail("holds", fmt::format("{}, but {} are needed here", kind_name(held.front()), wanted));
  }
  std::vector<std::string> names = file.list("/");
  names.resize(std::min<std::size_t>(names.size(), 8));
  std::string listing;
  for (const std::string& name : names) listing += " /" + name;
  file.fail("holds", fmt::format("no {}: {} is missing, and the file has{}. --dataset names another place for points",
                                 wanted, points, listing.empty() ? " nothing" : listing));
}

std::unique_ptr<Source> open_contents(const SharedFile& file) {
  const std::string points = points_path(*file);
  const std::vector<Kind> held = kinds_held(*file, points);
  const std::vector<Kind>& wanted = file->request().kinds;
  auto kind = std::find_first_of(wanted.begin(), wanted.end(), held.begin(), held.end());
  if (kind == wanted.end() && file->has(points)) {
    // Let the reader say what is wrong with the shape.
    const Kind from_points[] = {Kind::samples, Kind::grids, Kind::meshes};
    kind = std::find_first_of(wanted.begin(), wanted.end(), from_points, from_points + 3);
  }
  if (kind == wanted.end()) refuse_contents(*file, points, held);
  if (*kind == Kind::curves) return open_curves(file);
  if (*kind == Kind::surfaces) return open_surfaces(file);
  if (*kind == Kind::samples) return open_samples(file, points);
  return *kind == Kind::grids ? open_grids(file, points) : open_cloud(file, points);
}

OpenedFile open_hdf5(const ReadRequest& request) {
  const Suspect suspect(request.path);
  const auto file = std::make_shared<const InputFile>(request);
  OpenedFile opened;
  for (auto& [name, value] : read_attributes(*file)) {
    if (name == "units") {
      opened.units = to_text(value);
    } else if (name != "format" && name != "format_version") {
      opened.options.emplace_back(name, std::move(value));
    } else if (name == "format_version" && std::atof(to_text(value).c_str()) > format_version &&
               (file->has("/curves") || file->has("/surfaces"))) {
      file->fail("has",
                 fmt::format("format_version {}, and this batten reads up to {}", to_text(value), format_version));
    }
  }
  opened.source = open_contents(file);
  return opened;
}

}  // namespace
}  // namespace io::hdf5

Format hdf5_format() {
  return {"HDF5", {".h5", ".hdf5", ".hdf", ".he5"}, io::hdf5::open_hdf5, io::hdf5::open_sink, true};
}

}  // namespace batten
