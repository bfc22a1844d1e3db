#include "engine/extend/smooth_runout.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <tuple>
#include <utility>

#include "engine/curves/quadrature.hpp"
#include "engine/extend/runout_limits.hpp"
#include "kernels/curves/pack.hpp"

namespace batten::engine::extend {
namespace {

/// In radians. A cubic's curvature then ripples by a hundredth.
constexpr double cubic_turn_per_span = 0.35;
constexpr double fewest_even_spans = 3;
/// A weight or a radius that falls steeply needs shorter spans to level off above zero. Each attempt quarters them.
constexpr int most_runout_attempts = 4;

auto shape_of(const Runout& runout) {
  const Curve& lines = runout.bundle->curve;
  return std::tuple(lines.degree, lines.dim, runout.columns.dim, runout.columns.weight, runout.columns.radius);
}

kernels::QuadratureRule rule_of(int count) { return {count, gauss_rule(count).data()}; }

/// The control points that the end's derivatives fix reach further at a higher degree. This is the share of a cubic's
/// first span with which they reach as far.
double first_span_share(int degree) {
  double width = 1, knot = 0, sum = 0;
  for (int k = 2; k < degree; ++k, width *= span_growth(degree)) sum += knot += width;
  return degree <= 3 ? 1 : (degree - 1) / (2 * sum);
}

}  // namespace

void SmoothRunouts::run(std::vector<Runout>& runouts) {
  std::vector<Runout> retries;
  for (; !runouts.empty(); runouts.swap(retries), retries.clear()) {
    if (!std::ranges::is_sorted(runouts, {}, shape_of)) std::ranges::sort(runouts, {}, shape_of);
    for (std::span rest = runouts; !rest.empty();) {
      // A surface would seldom find company, and take a vector's worth of memory.
      lane_count_ = rest[0].bundle->curve.dim > rest[0].columns.width() ? 1 : kernels::double_lanes();
      std::size_t size = 1;
      while (size < std::min(lane_count_, rest.size()) && shape_of(rest[size]) == shape_of(rest[0])) ++size;
      run_group(rest.first(size), retries);
      rest = rest.subspan(size);
    }
  }
}

void SmoothRunouts::run_group(std::span<Runout> group, std::vector<Runout>& retries) {
  const Columns columns = group[0].columns;
  const int degree = group[0].bundle->curve.degree;
  const std::size_t width = group[0].bundle->curve.dim, lines = width / columns.width(), order = degree + 1;
  const std::size_t circle_size = 3 * lines * columns.dim,
                    size = kernels::runout_settings + circle_size + order * width;
  posed_.resize(group.size() * size);
  std::size_t count = 0, most_spans = 0;
  for (Runout& runout : group) {
    if (runout.bundle->attempt([&] { most_spans = std::max(most_spans, pose(runout, &posed_[count * size])); }))
      std::swap(runout, group[count++]);
  }
  if (count == 0) return;

  double* next = packed_.reserve(lane_count_ * (size + (most_spans + 1) * ((order + 1) * width + 1) + order));
  const auto take = [&](std::size_t rows) { return std::exchange(next, next + rows * lane_count_); };
  const kernels::Isa isa = lane_count_ == 1 ? kernels::Isa::scalar : kernels::active_isa();
  kernels::LaneArrays<const double> arrays;
  for (std::size_t lane = 0; lane < kernels::max_double_lanes; ++lane)
    arrays.set(lane, &posed_[std::min(lane, count - 1) * size], size);
  kernels::pack_lanes.on(isa)(arrays, next);
  const bool is_plain_cubic = degree == 3 && !columns.weight;
  lanes_ = {.degree = degree,
            .dim = columns.dim,
            .line_width = columns.width(),
            .has_weight = columns.weight,
            .lines = lines,
            .growth = span_growth(degree),
            .most_spans = most_spans,
            .coarse = rule_of(is_plain_cubic ? 4 : 12),
            .fine = rule_of(is_plain_cubic ? 8 : max_gauss_nodes),
            .settings = take(kernels::runout_settings),
            .circle = take(circle_size),
            .polynomials = take((most_spans + 1) * order * width),
            .work = take((order + 1) * width),
            .spans = take(1),
            .knots = take(most_spans + order),
            .points = take(most_spans * width)};
  kernels::run_out.on(isa)(lanes_);
  for (std::size_t lane = 0; lane < count; ++lane) {
    Runout& runout = group[lane];
    runout.bundle->attempt([&] {
      if (take_result(runout, lane)) return;
      if (++runout.attempts == most_runout_attempts)
        throw Failure(Status::no_solution, "a weight or the radius falls too steeply at the end to stay above zero");
      retries.push_back(runout);
    });
  }
}

/// Writes the kernel's settings, its circle and its first polynomial. Returns a bound on the number of spans.
std::size_t SmoothRunouts::pose(const Runout& runout, double* values) {
  const Curve& lines = runout.bundle->curve;
  const int degree = lines.degree;
  const std::size_t width = lines.dim;
  const double length = runout.length, joint = lines.knots.back();
  end_.measure(lines, runout.columns, joint, degree);
  const double trusted = std::min(expect_room_to_run(lines, end_, length) / length, 1.0);
  bend_ = end_.bend;
  const bool is_usual = trusted == 1 || find_usual_bend(lines, length);
  const double squared_curvature = end_.inner(bend_, bend_), turn = std::sqrt(squared_curvature) * length;
  expect_few_turns(turn);

  const double even_spans = std::max(turn * std::sqrt(degree + 1.0) * (0.5 / cubic_turn_per_span), fewest_even_spans);
  const double total = length / end_.speed, even = total / even_spans;
  const double tame = end_.tame_step(degree - 1, bend_) * first_span_share(degree);
  const double first = std::max(std::min(tame, even) / double(1 << 2 * runout.attempts), least_span_share * total);
  // Without its highest derivative a quadratic is straight, and a rational curve is no conic.
  const bool tries_one_span =
      runout.attempts == 0 && is_usual && (trusted == 1 || (degree > 2 && !end_.columns.weight));
  values[kernels::runout_length] = length;
  values[kernels::runout_joint] = joint;
  values[kernels::runout_speed] = end_.speed;
  values[kernels::runout_acceleration] = end_.acceleration;
  values[kernels::runout_squared_curvature] = squared_curvature;
  values[kernels::runout_tries_one_span] = tries_one_span ? 1 : 0;
  values[kernels::runout_first_width] = first;
  values[kernels::runout_even_width] = even;
  values += kernels::runout_settings;

  const std::size_t size = end_.size();
  for (std::size_t i = 0; i < size; ++i)
    values[i] = end_.cartesian(0)[i], values[size + i] = end_.tangent[i], values[2 * size + i] = bend_[i];
  values += 3 * size;
  double factor = 1;
  for (int k = 0; k <= degree; factor /= ++k) {
    for (std::size_t c = 0; c < width; ++c) values[k * width + c] = end_.lifted(k)[c] * factor;
  }
  const double kept = trusted * trusted, turning = squared_curvature * end_.speed * end_.speed;
  const double circle_share = degree == 3 && width == size ? (1 - kept) * end_.speed / 6 : 0;
  for (std::size_t c = 0; c < width; ++c) {
    double& highest = values[degree * width + c];
    highest *= kept;
    if (circle_share > 0) highest += circle_share * (3 * end_.acceleration * bend_[c] - turning * end_.tangent[c]);
  }
  // The spans double in width at least every `degree`, and the speed falls by less than half.
  return std::size_t(degree * (std::ilogb(even) - std::ilogb(first) + 2) + 2 * even_spans);
}

/// Returns true if the end is bent about as the last `length` of the bundle is, or less. Otherwise sets `bend_` to that
/// stretch's.
bool SmoothRunouts::find_usual_bend(const Curve& lines, double length) {
  // In radians over the extension, and as a factor.
  constexpr double most_extra_turn = 0.25, most_factor = 1.5;
  const double turn = end_.length(end_.bend) * length;
  if (turn <= most_extra_turn) return true;
  const std::size_t width = lines.dim, size = end_.size();
  std::size_t first = lines.size() - 1;
  for (double left = length * end_.weight(0) * std::sqrt(double(end_.lines)); first > 0 && left > 0; --first)
    left -= distance(&lines.control_points[first * width], &lines.control_points[(first - 1) * width], width);
  const double from =
      std::accumulate(&lines.knots[first + 1], &lines.knots[first + lines.degree] + 1, 0.0) / lines.degree;
  stretch_.resize(2 * size);
  const std::span a(stretch_.data(), size), b(stretch_.data() + size, size);
  bundle_position(lines, end_.columns, from, a.data());
  bundle_position(lines, end_.columns, (from + lines.knots.back()) / 2, b.data());
  // The circle through the three points, by the ways from the middle one.
  for (std::size_t i = 0; i < size; ++i) a[i] -= b[i], b[i] = end_.cartesian(0)[i] - b[i];
  const double aa = end_.inner(a, a), bb = end_.inner(b, b), ab = end_.inner(a, b),
               sides = aa * bb * (aa + bb - 2 * ab);
  const double usual_turn = sides > 0 ? 2 * length * std::sqrt(std::max(aa * bb - ab * ab, 0.0) / sides) : 0;
  if (turn <= most_factor * usual_turn + most_extra_turn) return true;
  for (double& value : bend_) value *= usual_turn / turn;
  return false;
}

/// Returns false, and leaves the bundle as it was, if a weight or a radius would fall below zero.
bool SmoothRunouts::take_result(const Runout& runout, std::size_t lane) {
  Curve& lines = runout.bundle->curve;
  const std::size_t count = lines.size(), spans = std::size_t(lanes_.spans[lane]), width = lines.dim;
  const double joint = lines.knots.back();
  knots_.resize(spans);
  for (std::size_t i = 0; i < spans; ++i) knots_[i] = joint + lanes_.knots[(i + 1) * lane_count_ + lane];
  expect_distinct_knots(joint, knots_);
  const bool has_scalars = runout.columns.width() > runout.columns.dim;
  const std::size_t first = count - lines.degree;
  if (has_scalars) clamped_points_.assign(lines.control_points.begin() + first * width, lines.control_points.end());
  add_spans(lines, knots_);
  double* const points = &lines.control_points[count * width];
  for (std::size_t i = 0; i < spans * width; ++i) points[i] = lanes_.points[i * lane_count_ + lane];
  if (!has_scalars || has_sound_scalars(lines, runout.columns, first)) return true;
  lines.control_points.resize(count * width);
  std::ranges::copy(clamped_points_, lines.control_points.begin() + first * width);
  lines.knots.resize(count);
  lines.knots.resize(count + lines.degree + 1, joint);
  return false;
}

}  // namespace batten::engine::extend
