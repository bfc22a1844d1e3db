#include "engine/verify/subject.hpp"

#include <algorithm>
#include <functional>

namespace batten::engine::verify {

Subject::Subject(const SampleBatch& samples, std::size_t curve, const VerifyOptions& options, bool is_sketch)
    : allows_corners_between(is_sketch && options.against == Against::samples) {
  const std::size_t first = samples.offsets[curve];
  count = samples.offsets[curve + 1] - first;
  points = samples.points.data() + first * samples.dim;
  if (!samples.radii.empty() && !is_sketch) radii = samples.radii.data() + first;
  if (options.against == Against::params) params = samples.params.data() + first;
  if (!samples.tangents.empty() && !is_sketch) tangents = samples.tangents.data() + first * samples.dim;
  if (!samples.pinned.empty() && options.contract > 1) pinned = samples.pinned.data() + first;
  if (options.closed != Closed::automatic) {
    closed = options.closed == Closed::yes;
  } else if (!samples.closed.empty()) {
    closed = samples.closed[curve] != 0;
  } else {
    closed = (samples.dim > 1 || options.contract == 1) && count > 2 &&
             std::equal(points, points + samples.dim, points + (count - 1) * samples.dim);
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
  bulges.resize(chords());
  if (options.against != Against::samples) return;
  for (std::size_t i = 0; i < chords(); ++i) bulges[i] = chord(i).length() / 4;
  if (options.contract > 1) limit_bulges_by_turns();
}

std::optional<Point> Subject::tangent(std::size_t i) const {
  if (tangents == nullptr || closed) return std::nullopt;
  const double* const given = tangents + i * space.dim;
  double largest = 0;
  for (int d = 0; d < space.dim; ++d) largest = std::max(largest, std::abs(given[d]));
  if (!(largest > 0)) return std::nullopt;
  Point direction{};
  for (int d = 0; d < space.dim; ++d) direction[d] = given[d] / largest;
  return direction;
}

void Subject::limit_bulges_by_turns() {
  /// A unit direction, and how far rounding may have turned it.
  struct Heading {
    Point along;
    double doubt;
  };
  const auto heading = [&](std::size_t i) {
    const Point from = sample(i), to = sample(i + 1);
    return Heading{space.direction(to, from), 16 * std::numeric_limits<double>::epsilon() / space.separation(from, to)};
  };
  const auto turn = [&](const Heading& a, const Heading& b) {
    return 2 * std::asin(std::min(space.separation(a.along, b.along) / 2, 1.0)) + a.doubt + b.doubt;
  };
  const auto end_turn = [&](std::size_t end, std::size_t i) {
    const std::optional<Point> given = tangent(end);
    return given ? turn({space.direction(*given, {}), 0}, heading(i)) : 0;
  };
  std::vector<std::size_t> proper;  // The chords that have a length.
  for (std::size_t i = 0; i < chords(); ++i) {
    if (!std::equal(points + i * space.dim, points + (i + 1) * space.dim, points + (i + 1) % count * space.dim))
      proper.push_back(i);
  }
  const double first_turn = closed ? turn(heading(proper.back()), heading(proper[0])) : end_turn(0, proper[0]);
  const double last_turn = closed ? first_turn : end_turn(count - 1, proper.back());
  double before = first_turn;
  for (std::size_t k = 0; k < proper.size(); ++k) {
    const double after = k + 1 < proper.size() ? turn(heading(proper[k]), heading(proper[k + 1])) : last_turn;
    bulges[proper[k]] *= std::min(1.0, 4 * std::max(before, after) / 3);
    before = after;
  }
}

}  // namespace batten::engine::verify
