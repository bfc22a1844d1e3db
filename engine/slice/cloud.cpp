#include "engine/slice/cloud.hpp"

#include <algorithm>
#include <cmath>

#include "engine/slice/moments.hpp"
#include "engine/slice/strays.hpp"

namespace batten::engine::slice {
namespace {

/// Points are flat if their heights differ by no more than this share of their extent, as rounding to floats leaves
/// them.
constexpr double flat_share = 1e-6;

/// The finite points in the planes' frame, each once, and in an order that does not depend on the file's.
std::vector<Vec3> distinct_local_points(const Mesh& cloud, const Frame& frame) {
  std::vector<Vec3> points;
  points.reserve(cloud.vertices.size() / 3);
  for (std::size_t i = 0; i < cloud.vertices.size() / 3; ++i) {
    if (is_finite(vertex_of(cloud, i))) points.push_back(frame.to_local(vertex_of(cloud, i)));
  }
  std::sort(points.begin(), points.end());
  points.erase(std::unique(points.begin(), points.end()), points.end());
  return points;
}

Box3 box_around(const std::vector<Vec3>& points) {
  Box3 box;
  for (const Vec3& point : points) box.add(point);
  return box;
}

bool is_flat(const Box3& box) { return box.high.z - box.low.z <= flat_share * box.diagonal(); }

/// The heights that count as those of a flat box.
Level level_of(const Box3& box) { return {box.centre().z, flat_share * box.diagonal()}; }

/// The box round a sample of the points, without as many at each face as may be strays.
Box3 box_of_bulk(const std::vector<Vec3>& points) {
  constexpr std::size_t most_probes = 4000;  // Enough to tell a share of 5% from one of 10%.
  const std::size_t probes = std::min(points.size(), most_probes);
  const auto skipped = static_cast<std::size_t>(most_strays * static_cast<double>(probes));
  std::vector<double> values(probes);
  Box3 box;
  for (const auto coordinate : {&Vec3::x, &Vec3::y, &Vec3::z}) {
    for (std::size_t i = 0; i < probes; ++i) values[i] = points[i * points.size() / probes].*coordinate;
    std::sort(values.begin(), values.end());
    box.low.*coordinate = values[skipped];
    box.high.*coordinate = values[probes - 1 - skipped];
  }
  return box;
}

}  // namespace

Cloud::Cloud(const Mesh& input, const Frame& frame)
    : points_(distinct_local_points(input, frame)), box_(box_around(points_)) {
  const Box3 bulk = box_of_bulk(points_);
  const bool flat = is_flat(bulk);
  estimate_surface(flat);
  if (!surface_) return;
  const bool profile = flat && surface_->is_thin();
  const std::vector<Vec3> strays =
      find_strays(points_, *surface_, profile ? std::optional(level_of(bulk)) : std::nullopt);
  if (!strays.empty()) leave_out(strays, input, frame);
  if (!strays.empty() || flat != is_flat(box_)) estimate_surface(is_flat(box_));
}

void Cloud::estimate_surface(bool flat) {
  surface_.reset();
  if (points_.size() < fewest_chain_points || box_.diagonal() < 1e-100) return;
  if (!(surface_.emplace(points_, flat).radius() > 0)) surface_.reset();
}

void Cloud::leave_out(const std::vector<Vec3>& strays, const Mesh& input, const Frame& frame) {
  const auto is_stray = [&](const Vec3& point) { return std::binary_search(strays.begin(), strays.end(), point); };
  for (std::size_t i = 0; i < input.vertices.size() / 3; ++i) {
    if (is_finite(vertex_of(input, i)) && is_stray(frame.to_local(vertex_of(input, i)))) ++stray_count_;
  }
  std::erase_if(points_, is_stray);
  box_ = box_around(points_);
}

}  // namespace batten::engine::slice
