#include "engine/slice/planes.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "engine/geometry/vectors.hpp"
#include "engine/meshes/meshes.hpp"

namespace batten::engine::slice {
namespace {

void require_positive(const std::optional<double>& value, const char* name) {
  if (value && !(std::isfinite(*value) && *value > 0)) {
    throw OptionError(fmt::format("--{} must be a positive number, not {}", name, *value));
  }
}

Frame frame_of(const SliceOptions& options) {
  const Vec3 axes[] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
  auto main = static_cast<std::size_t>(options.axis.value_or(Axis::x));
  Vec3 normal = axes[main];
  if (const auto& n = options.normal; !n.empty()) {
    main =
        std::max_element(n.begin(), n.end(), [](double a, double b) { return std::abs(a) < std::abs(b); }) - n.begin();
    const double largest = std::abs(n[main]);
    normal = {n[0] / largest, n[1] / largest, n[2] / largest};
    normal = (1 / norm(normal)) * normal;
  }
  const Vec3& next = axes[(main + 1) % 3];
  Vec3 u = next - dot(next, normal) * normal;
  u = (1 / norm(u)) * u;
  return {u, cross(normal, u), normal};
}

void measure_extent(const Mesh& mesh, Planes& planes) {
  Box3 box;
  const auto used = used_vertices(mesh);
  for (std::size_t i = 0; i < used.size(); ++i) {
    const Vec3 vertex = vertex_of(mesh, i);
    if (used[i] != 0 && is_finite(vertex)) box.add(planes.frame.to_local(vertex));
  }
  if (box.low.z > box.high.z) throw Error("there is nothing to slice: the input has no finite point");
  planes.set_extent(box);
  if (!(planes.diagonal < 1e100)) throw Error("the input is too large to slice: it spans more than 1e100");
}

void spread_heights(const SliceOptions& options, Planes& planes) {
  const double extent = planes.highest - planes.lowest;
  const double step = options.step.value_or(extent / options.count.value_or(1));
  const double count = options.count ? *options.count : std::ceil(extent / step - 0.5);
  if (count > max_planes) {
    throw OptionError(fmt::format("--step {} gives {:.3g} planes across {:.6g}, and the limit is {}", step, count,
                                  extent, max_planes));
  }
  if (count < 1 || step == 0) {
    planes.heights = {planes.lowest + extent / 2};
    return;
  }
  planes.step = step;
  for (int k = 0; k < count; ++k) planes.heights.push_back(planes.lowest + (k + 0.5) * step);
}

}  // namespace

void validate(const SliceOptions& options) {
  if (int{options.count.has_value()} + int{options.step.has_value()} + int{!options.at.empty()} != 1) {
    throw OptionError("give exactly one of --count, --step and --at, to say where the planes lie");
  }
  if (options.count && (*options.count < 1 || *options.count > max_planes)) {
    throw OptionError(fmt::format("--count must be from 1 to {}, not {}", max_planes, *options.count));
  }
  if (!all_finite(options.at) || options.at.size() > max_planes) {
    throw OptionError(fmt::format("--at takes up to {} finite heights", max_planes));
  }
  if (const auto& n = options.normal; !n.empty()) {
    if (options.axis) throw OptionError("give --axis or --normal, not both");
    if (n.size() != 3 || !all_finite(n) || (n[0] == 0 && n[1] == 0 && n[2] == 0)) {
      throw OptionError("--normal must be three finite numbers X,Y,Z that are not all zero");
    }
  }
  require_positive(options.step, "step");
  require_positive(options.thickness, "thickness");
  require_positive(options.gap, "gap");
}

std::uint32_t Planes::count_up_to(double height) const {
  if (step > 0) {
    const double guess = std::clamp((height - lowest) / step + 0.5, 0.0, static_cast<double>(heights.size()));
    const auto k = static_cast<std::uint32_t>(guess);
    if ((k == 0 || heights[k - 1] <= height) && (k == heights.size() || heights[k] > height)) return k;
  }
  return static_cast<std::uint32_t>(std::upper_bound(heights.begin(), heights.end(), height) - heights.begin());
}

Planes measure_input(const Mesh& mesh, const SliceOptions& options) {
  Planes planes;
  planes.frame = frame_of(options);
  measure_extent(mesh, planes);
  return planes;
}

void place_planes(const SliceOptions& options, Planes& planes) {
  if (options.at.empty()) {
    spread_heights(options, planes);
  } else {
    planes.heights = options.at;
    std::sort(planes.heights.begin(), planes.heights.end());
    planes.heights.erase(std::unique(planes.heights.begin(), planes.heights.end()), planes.heights.end());
  }
}

}  // namespace batten::engine::slice
