#include "io/hdf5/place_source.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <functional>

#include "engine/core/batches.hpp"
#include "engine/pipeline/memory.hpp"
#include "io/files/missing.hpp"
#include "io/files/sources.hpp"
#include "io/files/suspect.hpp"
#include "io/hdf5/offsets.hpp"
#include "io/hdf5/orientation.hpp"
#include "io/hdf5/sources.hpp"
#include "io/hdf5/tables.hpp"
#include "io/tables/cloud.hpp"
#include "io/text/strings.hpp"

namespace batten::io::hdf5 {
namespace {

/// The curves of an array of the shape [N], [N, dim] or [C, n, dim] that has no other datasets to go with it.
SampleBatch curves_in(const InputFile& file, Dataset points) {
  if (points.attributes().has("MATLAB_empty")) return {.offsets = {0, 0}};
  orient_points(file, points);
  const Shape& shape = points.shape();
  const std::size_t dim = shape.size() > 1 ? shape.back() : 1, length = shape[shape.size() == 3 ? 1 : 0];
  if (shape.size() > 3 || dim < 1 || dim > max_dimensions || (shape.size() == 3 && length == 0))
    points.fail("has the shape " + describe(shape) + "; a curve is [N, dim], with up to 8 dimensions");
  expect_curve_within_limit(points, 0, length);
  points.expect_written();
  SampleBatch batch{.dim = static_cast<int>(dim), .points = points.defer(0, points.rows())()};
  for (std::size_t i = 1; i <= (shape.size() == 3 ? shape[0] : 1); ++i) batch.offsets.push_back(i * length);
  if (points.marks_missing() && drop_missing_samples(batch) > 0) file.warn(missing_samples_note);
  return batch;
}

/// Serves parts of a file in turn, each of which holds one curve or several and is read whole.
class PartSource : public Source {
 public:
  struct Part {
    SampleBatch curves;
    std::string path;
  };

  PartSource(SharedFile file, std::size_t count, std::function<Part(std::size_t)> read)
      : file_(std::move(file)), count_(count), read_(std::move(read)) {}

  Kind kind() const override { return Kind::samples; }
  double progress() const override { return count_ > 0 ? double(next_) / double(count_) : 1; }

  Decode next(std::size_t points) override {
    const Suspect suspect(file_->request().path);
    Batch batch = SampleBatch();
    auto& samples = std::get<SampleBatch>(batch);
    while (next_ < count_ && samples.offsets.back() + samples.size() < points) {
      Part part = read_(next_++);
      if (dim_ == 0 && !part.curves.points.empty()) dim_ = samples.dim = part.curves.dim;
      if (part.curves.points.empty()) part.curves.dim = dim_ > 0 ? dim_ : samples.dim;
      if (dim_ > 0 && part.curves.dim != dim_) {
        file_->fail(part.path,
                    fmt::format("has {} dimensions, and the curves before it have {}; --dataset chooses among them",
                                part.curves.dim, dim_));
      }
      append(batch, part.curves);
    }
    return already_decoded(std::move(batch));
  }

 private:
  SharedFile file_;
  std::size_t count_;
  std::function<Part(std::size_t)> read_;
  std::size_t next_ = 0;
  int dim_ = 0;
};

std::unique_ptr<Source> open_references(const SharedFile& file, const std::string& path) {
  const Lock lock;
  const Dataset cells(*file, path, Dataset::Holds::anything);
  cells.expect_written();
  if (H5Tequal(cells.values().scalar(), H5T_STD_REF_OBJ) <= 0) cells.fail("must refer to whole datasets");
  std::vector<hobj_ref_t> references(cells.rows() * cells.row_size());
  cells.read(0, cells.rows(), H5T_STD_REF_OBJ, references.data());
  const std::size_t count = references.size();
  return std::make_unique<PartSource>(file, count, [file, path, references = std::move(references)](std::size_t i) {
    const Lock inner_lock;
    const std::string place = fmt::format("element {} of {}", i, path);
    Handle object(H5Rdereference2(file->id(), H5P_DEFAULT, H5R_OBJECT, &references[i]));
    if (object < 0) file->fail(place, "refers to nothing");
    return PartSource::Part{curves_in(*file, Dataset(*file, place, std::move(object), Dataset::Holds::numbers)), place};
  });
}

/// The first of the kinds that the request takes and an array of this rank can be; or else any that an array can be, so
/// that its reader says what is wrong with the shape.
Kind kind_of_array(const ReadRequest& request, std::size_t rank) {
  std::vector<Kind> held{rank == 4 ? Kind::grids : Kind::samples};
  if (rank == 2 || rank == 3) held.push_back(rank == 3 ? Kind::grids : Kind::meshes);
  for (const std::vector<Kind>& kinds : {held, {Kind::samples, Kind::grids, Kind::meshes}}) {
    const auto kind = std::ranges::find_first_of(request.kinds, kinds);
    if (kind != request.kinds.end()) return *kind;
  }
  return choose_kind(request, held);
}

/// Curves of equal length are the rows of a grid, as from MATLAB's meshgrid.
bool are_grid_rows(const SampleBatch& rows) {
  bool is_grid = rows.dim == 3 && rows.size() >= 2;
  for (std::size_t i = 0; is_grid && i <= rows.size(); ++i) is_grid = rows.offsets[i] == i * rows.offsets[1];
  return is_grid;
}

OpenedFile open_place(const SharedFile& file, const Place& place, const ReadRequest& request) {
  if (place.layout == Place::Layout::references) return {open_references(file, place.path)};
  if (place.layout != Place::Layout::array) return read_named_columns(table_at(file, place), request);
  Dataset points(*file, place.path);
  std::string units = points.attributes().length_unit();
  if (!place.has_own_group) return {memory_source(curves_in(*file, std::move(points))), std::move(units)};
  const Kind kind = kind_of_array(request, points.shape().size());
  const auto open = kind == Kind::samples ? open_samples : kind == Kind::grids ? open_grids : open_cloud;
  return {open(file, std::move(points)), std::move(units)};
}

/// The paths without the groups that all start with, and without the names that all end with.
std::vector<std::string> distinct_parts(const std::vector<Place>& places) {
  const std::string& first = places[0].path;
  std::size_t start = first.rfind('/') + 1, end = first.size();
  for (const Place& place : places) {
    const std::string& path = place.path;
    start = std::min<std::size_t>(start, std::ranges::mismatch(first, path).in1 - first.begin());
    end = std::min<std::size_t>(
        end, std::mismatch(first.rbegin(), first.rend(), path.rbegin(), path.rend()).first - first.rbegin());
  }
  start = first.rfind('/', start - 1) + 1;
  end = first.size() - std::min(first.find('/', std::max(first.size() - end, start)), first.size());
  std::vector<std::string> names;
  names.reserve(places.size());
  for (const Place& place : places)
    names.push_back(place.path.substr(start, place.path.size() - std::min(start + end, place.path.size())));
  return names;
}

/// Whether the attributes of a curve's dataset or group say that it is closed.
std::vector<double> closed_attribute(const InputFile& file, const std::string& path) {
  const Handle object = file.open(path);
  return ObjectAttributes(file, object, path).numbers("closed");
}

OpenedFile open_several(const SharedFile& file, const std::vector<Place>& places, ReadRequest request) {
  std::vector<std::string> names = distinct_parts(places);
  if (!differ_by_numbers(names) && request.options.dataset.empty())
    file->warn(fmt::format("took each of {} for a curve; --dataset chooses among them", excerpts(names)));
  // Each part would otherwise repeat what the first has said.
  request.warn = [file, skip = request.path.string().size() + 2](const std::string& message) {
    file->warn(message.substr(std::min(skip, message.size())));
  };
  std::string units = open_place(file, places[0], request).units;
  const auto read = [file, places, names = std::move(names), request](std::size_t i) {
    const Place& place = places[i];
    auto curves = std::get<SampleBatch>(read_all(*open_place(file, place, request).source));
    if (curves.names.empty()) curves.names.assign(curves.size(), names[i]);
    for (const std::string& path : {place.path, place.path.substr(0, place.path.rfind('/') + 1)}) {
      const std::vector<double> closed = closed_attribute(*file, path);
      if (curves.closed.empty() && !closed.empty()) curves.closed.assign(curves.size(), closed[0] != 0 ? 1 : 0);
    }
    return PartSource::Part{std::move(curves), place.path};
  };
  return {std::make_unique<PartSource>(file, places.size(), read), std::move(units)};
}

}  // namespace

OpenedFile open_places(const SharedFile& file, const std::vector<Place>& places) {
  const Place& first = places[0];
  if (places.size() == 1 && first.layout == Place::Layout::array)
    return open_place(file, {first.path}, file->request());
  ReadRequest request = file->request();
  const Kind kind = takes_kind(request, Kind::samples)
                        ? Kind::samples
                        : choose_kind(request, {Kind::samples, Kind::grids, Kind::meshes});
  if (places.size() == 1 && kind == Kind::meshes && first.layout != Place::Layout::references)
    return open_place(file, first, request);
  request.kinds = {Kind::samples};
  OpenedFile opened = places.size() == 1 ? open_place(file, first, request) : open_several(file, places, request);
  if (kind == Kind::samples) return opened;
  auto samples = std::get<SampleBatch>(read_all(*opened.source));
  if (kind == Kind::grids && are_grid_rows(samples)) {
    opened.source =
        memory_source(GridBatch{.grids = {{samples.size(), samples.offsets[1], std::move(samples.points)}}});
  } else if (takes_kind(file->request(), Kind::meshes)) {
    opened.source = memory_source(as_cloud(std::move(samples), request.path));
  } else {
    file->fail(first.path, "is no grid: it needs x, y and z of one shape [nu, nv]");
  }
  return opened;
}

}  // namespace batten::io::hdf5
