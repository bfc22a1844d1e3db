// Every change of knots or degree is one computation: a new control point is the blossom of the curve at its knots.
#include "engine/curves/knots.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "engine/curves/basis.hpp"
#include "engine/curves/homogeneous.hpp"
#include "engine/curves/validate.hpp"

namespace batten {
namespace {

using BlossomRow = std::array<double, max_degree + 1>;

/// The blossom's shares at sorted arguments, taken outward from the span. Where the new knots refine the old, every
/// step is then a convex combination, as in the Oslo algorithm.
BlossomRow outward_shares(const Curve& curve, std::size_t span, BlossomRow arguments) {
  const auto end = arguments.begin() + curve.degree;
  const auto inside = std::lower_bound(arguments.begin(), end, curve.knots[span]);
  std::reverse(arguments.begin(), inside);
  std::rotate(arguments.begin(), inside, end);
  BlossomRow shares;
  blossom_shares(curve.knots, curve.degree, span, arguments.data(), shares.data());
  return shares;
}

/// The shares for the control point whose blossom arguments are `knots`. In the next degree there is one argument too
/// many, and the blossom is the mean over leaving each out.
BlossomRow control_point_shares(const Curve& curve, std::size_t span, std::span<const double> knots) {
  BlossomRow arguments{};
  std::copy(knots.end() - curve.degree, knots.end(), arguments.begin());
  BlossomRow sum = outward_shares(curve, span, arguments);
  if (knots.size() == static_cast<std::size_t>(curve.degree)) return sum;
  for (int left_out = 1; left_out <= curve.degree; ++left_out) {
    arguments[left_out - 1] = knots[left_out - 1];
    const BlossomRow shares = outward_shares(curve, span, arguments);
    for (int i = 0; i <= curve.degree; ++i) sum[i] += shares[i];
  }
  for (int i = 0; i <= curve.degree; ++i) sum[i] /= curve.degree + 1;
  return sum;
}

/// One period of the knots of a periodic curve, with every copy of the seam at the front.
std::vector<double> knot_cycle(const Curve& curve) {
  const Interval range = domain(curve);
  const std::span<const double> inner = knots_inside(curve, range);
  std::vector<double> cycle(curve.size() - curve.degree - inner.size(), range.start);
  cycle.insert(cycle.end(), inner.begin(), inner.end());
  return cycle;
}

std::vector<double> merged_knots(std::span<const double> first, std::span<const double> second) {
  std::vector<double> merged(first.size() + second.size());
  std::merge(first.begin(), first.end(), second.begin(), second.end(), merged.begin());
  return merged;
}

Curve raise_degree_once(const Curve& curve, bool periodic) {
  const Interval range = domain(curve);
  const int degree = curve.degree + 1;
  const std::vector<double> breaks = breakpoints(curve);
  if (periodic) {
    const auto cycle = merged_knots(knot_cycle(curve), {breaks.data(), breaks.size() - 1});
    return respline(curve, periodic_knots(cycle, range.end, degree), degree, true);
  }
  const auto inner = merged_knots(knots_inside(curve, range), {breaks.data() + 1, breaks.size() - 2});
  return respline(curve, clamped_knots(inner, range, degree), degree);
}

}  // namespace

std::span<const double> knots_inside(const Curve& curve, Interval range) {
  const auto first = std::upper_bound(curve.knots.begin(), curve.knots.end(), range.start);
  return {first, std::lower_bound(first, curve.knots.end(), range.end)};
}

std::vector<double> breakpoints(const Curve& curve) {
  std::vector<double> breaks(curve.knots.begin() + curve.degree, curve.knots.end() - curve.degree);
  breaks.erase(std::unique(breaks.begin(), breaks.end()), breaks.end());
  return breaks;
}

std::vector<double> repeated_knots(const Curve& curve, int multiplicity) {
  const Interval range = domain(curve);
  std::vector<double> breaks{range.start};
  for (std::size_t i = curve.degree + 1; i + multiplicity <= curve.size(); ++i) {
    const double t = curve.knots[i];
    if (t > breaks.back() && t < range.end && t == curve.knots[i + multiplicity - 1]) breaks.push_back(t);
  }
  breaks.push_back(range.end);
  return breaks;
}

std::vector<double> clamped_knots(std::span<const double> inner, Interval range, int degree) {
  std::vector<double> knots(inner.size() + 2 * (degree + 1), range.end);
  std::copy(inner.begin(), inner.end(), std::fill_n(knots.begin(), degree + 1, range.start));
  return knots;
}

std::vector<double> periodic_knots(std::span<const double> cycle, double end, int degree) {
  const std::size_t count = cycle.size();
  std::vector<double> knots(count + 2 * degree + 1);
  std::copy(cycle.begin(), cycle.end(), knots.begin() + degree);
  for (std::size_t i = degree + count; i < knots.size(); ++i) {
    knots[i] = end + (i == degree + count ? 0 : knots[i - count] - cycle[0]);
  }
  for (std::size_t i = degree; i-- > 0;) knots[i] = cycle[0] - (end - knots[i + count]);
  return knots;
}

Curve respline(const Curve& curve, std::vector<double> knots, int degree, bool periodic) {
  const Curve old = lift(curve);
  const std::size_t width = old.dim;
  const std::size_t count = knots.size() - degree - 1;
  std::vector<double> points(count * width);
  for (std::size_t j = periodic ? degree : 0; j < count; ++j) {
    const std::size_t span = find_span(old.knots, old.degree, std::max(knots[j], knots[degree]));
    const BlossomRow shares = control_point_shares(old, span, std::span(knots).subspan(j + 1, degree));
    combine_rows(shares.data(), old.degree + 1, &old.control_points[(span - old.degree) * width], width,
                 &points[j * width]);
  }
  if (periodic) {
    for (std::size_t i = degree * width; i-- > 0;) points[i] = points[i + (count - degree) * width];
  }
  return project({degree, old.dim, std::move(knots), std::move(points), {}, {}, curve.closed}, columns_of(curve));
}

Curve insert_knots(const Curve& curve, std::span<const double> knots) {
  validate(curve);
  const Interval range = domain(curve);
  const bool periodic = is_periodic(curve);
  std::vector<double> added(knots.begin(), knots.end());
  for (double& t : added) {
    if (!(t >= range.start && t <= range.end)) {
      throw OptionError(fmt::format("the knot {} is outside the domain, {} to {}", t, range.start, range.end));
    }
    if (periodic && t == range.end) t = range.start;
  }
  std::sort(added.begin(), added.end());
  std::vector<double> refined = periodic
                                    ? periodic_knots(merged_knots(knot_cycle(curve), added), range.end, curve.degree)
                                    : merged_knots(curve.knots, added);
  validate_knots(refined, curve.degree, curve.size() + added.size());
  return respline(curve, std::move(refined), curve.degree, periodic);
}

Curve insert_knot(const Curve& curve, double t, int times) {
  if (times < 0 || times > max_degree + 1) throw OptionError(fmt::format("a knot cannot be added {} times", times));
  return insert_knots(curve, std::vector<double>(times, t));
}

Curve clamp(const Curve& curve) {
  validate(curve);
  const Interval range = domain(curve);
  if (curve.knots.front() == range.start && curve.knots.back() == range.end) return curve;
  return respline(curve, clamped_knots(knots_inside(curve, range), range, curve.degree), curve.degree);
}

Curve unclamp(const Curve& curve, End end, std::span<const double> knots) {
  validate(curve);
  if (knots.size() != static_cast<std::size_t>(curve.degree)) {
    throw OptionError(fmt::format("unclamping degree {0} takes {0} knots, not {1}", curve.degree, knots.size()));
  }
  std::vector<double> changed = curve.knots;
  std::copy(knots.begin(), knots.end(), end == End::start ? changed.begin() : changed.end() - curve.degree);
  validate_knots(changed, curve.degree, curve.size());
  return respline(curve, std::move(changed), curve.degree);
}

Curve raise_degree(const Curve& curve, int degree) {
  validate(curve);
  if (degree < curve.degree || degree > max_degree) {
    throw OptionError(fmt::format("a curve of degree {} cannot be raised to degree {}", curve.degree, degree));
  }
  const bool periodic = is_periodic(curve);
  Curve raised = periodic ? curve : clamp(curve);
  while (raised.degree < degree) raised = raise_degree_once(raised, periodic);
  return raised;
}

Curve to_bezier(const Curve& curve) {
  validate(curve);
  const Interval range = domain(curve);
  const std::span<const double> old = knots_inside(curve, range);
  std::vector<double> inner;
  for (auto knot = old.begin(); knot != old.end();) {
    const auto next = std::upper_bound(knot, old.end(), *knot);
    inner.insert(inner.end(), std::max<std::ptrdiff_t>(curve.degree, next - knot), *knot);
    knot = next;
  }
  return respline(curve, clamped_knots(inner, range, curve.degree), curve.degree);
}

}  // namespace batten
