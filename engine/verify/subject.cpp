#include "engine/verify/subject.hpp"

#include <algorithm>
#include <functional>

namespace batten::engine::verify {

Subject::Subject(const SampleBatch& samples, std::size_t curve, const VerifyOptions& options) {
  const std::size_t first = samples.offsets[curve];
  count = samples.offsets[curve + 1] - first;
  points = samples.points.data() + first * samples.dim;
  if (!samples.radii.empty()) radii = samples.radii.data() + first;
  if (options.against == Against::params) params = samples.params.data() + first;
  if (options.closed != Closed::automatic) {
    closed = options.closed == Closed::yes;
  } else if (!samples.closed.empty()) {
    closed = samples.closed[curve] != 0;
  } else {
    closed = count > 2 && std::equal(points, points + samples.dim, points + (count - 1) * samples.dim);
  }
  space = {samples.dim, radii != nullptr, points};
  flaw = find_flaw();
  if (flaw == nullptr) measure(options);
}

const char* Subject::find_flaw() const {
  const auto finite = [](const double* values, std::size_t size) {
    return values == nullptr || std::all_of(values, values + size, [](double x) { return std::isfinite(x); });
  };
  const std::size_t size = count * space.dim;
  if (!finite(points, size) || !finite(radii, count) || !finite(params, count)) return "are not all finite";
  if (count < 2 || std::equal(points + space.dim, points + size, points)) return "have fewer than two distinct points";
  if (radii != nullptr && *std::min_element(radii, radii + count) < 0) return "have a negative radius";
  if (params != nullptr && !std::is_sorted(params, params + count)) return "have parameters that decrease";
  return nullptr;
}

void Subject::measure(const VerifyOptions& options) {
  Point low{};
  std::copy_n(points, space.dim, low.begin());
  Point high = low;
  for (const double* point = points; point < points + count * space.dim; point += space.dim) {
    for (int d = 0; d < space.dim; ++d) {
      low[d] = std::min(low[d], point[d]);
      high[d] = std::max(high[d], point[d]);
    }
  }
  const double largest_radius = radii != nullptr ? *std::max_element(radii, radii + count) : 0;
  double half_size = largest_radius;
  double magnitude = largest_radius;
  for (int d = 0; d < space.dim; ++d) {
    half_size = std::max(half_size, high[d] / 2 - low[d] / 2);
    if (high[d] > low[d]) magnitude = std::max({magnitude, -low[d], high[d]});
  }
  space.scale = std::ldexp(1.0, -std::clamp(std::ilogb(half_size), -1000, 1000));
  const double diagonal = space.separation(space.place(low.data(), 0), space.place(high.data(), 0));
  constexpr double epsilon = std::numeric_limits<double>::epsilon();
  constexpr double boundless = 1e100;
  tol = std::min(options.tol ? *options.tol * space.scale : options.rel_tol.value_or(0) * diagonal, boundless);
  slack = std::max(2.5e-7 * std::min(tol, 1e3), 8 * epsilon * (diagonal + largest_radius * space.scale));
  rounding = epsilon * (magnitude * space.scale);
  bulge = options.against == Against::samples ? 0.25 : 0;
}

}  // namespace batten::engine::verify
