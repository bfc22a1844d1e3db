#include "engine/interpolate/cubics.hpp"

#include <algorithm>
#include <cmath>

#include "engine/curves/nodes.hpp"
#include "engine/curves/problem.hpp"
#include "kernels/curves/cubic.hpp"

namespace batten::engine::interpolate {

static_assert(static_cast<int>(Params::given) == static_cast<int>(kernels::CubicLanes::Steps::given) &&
              static_cast<int>(Ends::clamped) == static_cast<int>(kernels::CubicLanes::Ends::clamped));

namespace {

/// So much of a range as the array has reserved.
kernels::Upcoming range_within(const std::vector<double>& array, std::size_t start, std::size_t size) {
  if (start >= array.capacity()) return {};
  return {array.data() + start, std::min(size, array.capacity() - start)};
}

}  // namespace

bool CubicInterpolator::has_derivatives(std::size_t curve) const {
  const auto has_numbers = [&](const std::vector<double>& column, std::size_t width) {
    return !column.empty() &&
           !std::all_of(column.data() + samples_.offsets[curve] * width,
                        column.data() + samples_.offsets[curve + 1] * width, [](double x) { return std::isnan(x); });
  };
  return has_numbers(samples_.tangents, samples_.dim) ||
         has_numbers(samples_.derivatives, samples_.derivative_count * samples_.dim);
}

bool CubicInterpolator::takes(std::size_t curve) const {
  const std::size_t count = sample_count(curve);
  if (options_.degree != 3 || count < kernels::min_cubic_samples || count > longest_in_lanes) return false;
  if (!samples_.report.status.empty() && samples_.report.status[curve] != Status::ok) return false;
  return samples_.radii.empty() && !has_derivatives(curve);
}

void CubicInterpolator::run(std::span<std::size_t> curves, std::size_t first, std::span<Outcome> outcomes,
                            std::vector<std::size_t>& declined) {
  std::sort(curves.begin(), curves.end(), [&](std::size_t a, std::size_t b) {
    return std::pair(sample_count(a), a) < std::pair(sample_count(b), b);
  });
  const std::size_t lanes = kernels::double_lanes();
  rows_ahead_ = 0;
  turns_.resize(outcomes.size());
  for (std::size_t start = 0; start < curves.size(); start += lanes) {
    const auto group = curves.subspan(start, std::min(lanes, curves.size() - start));
    const unsigned solved = solve(group, first, outcomes);
    for (std::size_t lane = 0; lane < group.size(); ++lane) {
      const double* point = &samples_.points[samples_.offsets[group[lane]] * samples_.dim];
      const bool moves_off = !same_point(point, point + samples_.dim, samples_.dim);
      if ((solved >> lane & 1U) == 0 || !moves_off) declined.push_back(group[lane]);
      rows_ahead_ += sample_count(group[lane]) + 2;
    }
  }
}

/// Returns a bit for each curve that has its result. Spare lanes repeat the last curve, which is the longest.
unsigned CubicInterpolator::solve(std::span<const std::size_t> group, std::size_t first, std::span<Outcome> outcomes) {
  const std::size_t lanes = kernels::double_lanes();
  const std::size_t dim = samples_.dim;
  const std::size_t rows = lanes * (sample_count(group.back()) + 6);
  double* packed = packed_.reserve(rows * (2 * dim + 2));
  const std::size_t after = samples_.offsets[group.back() + 1] * dim;
  alignas(64) double turn_margins[kernels::max_double_lanes];
  kernels::CubicLanes cubics{
      .dim = samples_.dim,
      .steps = static_cast<kernels::CubicLanes::Steps>(options_.params),
      .ends = static_cast<kernels::CubicLanes::Ends>(options_.ends),
      .points = packed,
      .knots = packed + rows * dim,
      .control_points = packed + rows * (dim + 1),
      .work = packed + rows * (2 * dim + 1),
      .upcoming = {range_within(samples_.points, after, rows * dim),
                   range_within(result_.control_points, result_.control_points.size() + rows_ahead_ * dim, rows * dim),
                   range_within(result_.knots, result_.knots.size() + rows_ahead_, rows)},
      .turn_cosine = turn_cosine_,
      .turn_margins = turn_margins};
  const std::size_t skipped = options_.ends == Ends::not_a_knot ? 1 : 0;
  kernels::LaneArrays<const double> points{};
  kernels::LaneArrays<const double> params{};
  kernels::LaneArrays<double> knots{};
  kernels::LaneArrays<double> controls{};
  for (std::size_t lane = 0; lane < lanes; ++lane) {
    const std::size_t index = group[std::min(lane, group.size() - 1)];
    const std::size_t count = cubics.counts[lane] = sample_count(index);
    points.set(lane, &samples_.points[samples_.offsets[index] * dim], count * dim);
    if (options_.params == Params::given) params.set(lane, &samples_.params[samples_.offsets[index]], count);
    Curve& curve = outcomes[index - first].curve;
    curve.degree = 3;
    curve.dim = samples_.dim;
    curve.closed = false;
    curve.knots.resize(count + 6 - 2 * skipped);
    curve.control_points.resize((count + 2 - 2 * skipped) * dim);
    knots.set(lane, curve.knots.data(), curve.knots.size());
    controls.set(lane, curve.control_points.data(), curve.control_points.size());
  }
  kernels::pack_lanes(points, packed);
  if (options_.params == Params::given) kernels::pack_lanes(params, cubics.knots + 3 * lanes);
  const unsigned solved = kernels::interpolate_cubics(cubics);
  kernels::unpack_lanes(cubics.knots + skipped * lanes, knots);
  kernels::unpack_lanes(cubics.control_points + skipped * lanes * dim, controls);
  for (std::size_t lane = 0; lane < group.size(); ++lane) {
    const double margin = turn_margins[lane];
    turns_[group[lane] - first] = margin > 0 ? Turns::gentle : margin < 0 ? Turns::sharp : Turns::undecided;
  }
  return solved;
}

}  // namespace batten::engine::interpolate
