#include <fmt/core.h>

#include "engine/blend/bridge.hpp"
#include "engine/blend/setback.hpp"
#include "engine/core/batches.hpp"
#include "engine/curves/split_join.hpp"
#include "engine/curves/validate.hpp"
#include "engine/geometry/vectors.hpp"
#include "engine/pipeline/parts.hpp"

namespace batten::engine::blend {
namespace {

/// Enough to keep the lanes full, though the gaps differ much in their work and their numbers of spans.
constexpr std::size_t pairs_per_block = 256;

/// The unit tangent and the curvature vector, as [2, dim].
std::vector<double> tangent_and_bend(const Curve& curve, double t) {
  const std::size_t dim = curve.dim;
  std::vector<double> values = evaluate(curve, t, 2);
  values.erase(values.begin(), values.begin() + curve.dim);
  const double speed = norm(values.data(), dim);
  for (double& value : values) value /= speed;
  const double along = dot(values.data(), &values[dim], dim);
  for (std::size_t c = 0; c < dim; ++c) values[dim + c] = (values[dim + c] - along * values[c]) / speed;
  return values;
}

/// A 2D curve that is paired with a 3D one lies in the plane z = 0.
Curve in_dimensions(Curve curve, int dim) {
  if (curve.dim == dim) return curve;
  std::vector<double> points(3 * curve.size());
  for (std::size_t i = 0; i < curve.size(); ++i) std::copy_n(&curve.control_points[2 * i], 2, &points[3 * i]);
  curve.dim = dim;
  curve.control_points = std::move(points);
  return curve;
}

void check_pair(const Curve& first, const Curve& second) {
  if (first.closed) throw Failure(Status::invalid_curve, "the first is closed, and has no end to extend");
  if (first.radii.empty() != second.radii.empty())
    throw Failure(Status::invalid_curve, "only one of the two has radii");
}

/// What must run backwards for the nearest ends to be the first's end and the second's start.
Mirrored nearest_ends(const Curve& first, const Curve& second) {
  const Interval a = domain(first), b = domain(second);
  const auto apart = [&](Mirrored turned) {
    return distance(evaluate(first, turned.first ? a.start : a.end).data(),
                    evaluate(second, turned.second ? b.end : b.start).data(), first.dim);
  };
  const Mirrored other = std::min({Mirrored{false, true}, Mirrored{true, false}, Mirrored{true, true}},
                                  [&](Mirrored one, Mirrored another) { return apart(one) < apart(another); });
  return apart(other) < nearer_share * apart({}) ? other : Mirrored();
}

/// Two curves, turned and cut so that the first's end is to be joined to the second's start.
class CurvePair : public BundlePair {
 public:
  void prepare(Curve from, Curve to, const BlendOptions& options, Report& report) {
    check_pair(from, to);
    if (options.setback) {
      turned_ = cut_back(from, to, *options.setback, options.ends);
    } else if (options.ends == BlendEnds::nearest) {
      turned_ = nearest_ends(from, to);
      if (turned_.first) from = mirrored(std::move(from));
      if (turned_.second) to = mirrored(std::move(to));
    } else if (const Mirrored nearer = nearest_ends(from, to); nearer.first || nearer.second) {
      ++report.warnings[nearer_ends_warning];
    }
    to_ = to;
    if (!from.weights.empty() || !to.weights.empty()) {
      from.weights.resize(from.size(), 1);
      to.weights.resize(to.size(), 1);
    }
    columns = columns_of(from);
    first = lift(from);
    second = lift(to);
  }

  Curve finish(const BlendOptions& options, Bridge joined, Measures& measures) {
    Curve result = project(std::move(joined.lines), columns);
    if (std::any_of(result.radii.begin() + std::min(result.radii.size(), first.size() - 1), result.radii.end(),
                    [](double radius) { return radius < 0; })) {
      throw Failure(Status::no_solution, "the blend would have a negative radius");
    }
    const std::size_t dim = result.dim;
    std::copy_n(evaluate(to_, domain(to_).start).begin(), dim, result.control_points.end() - result.dim);
    const std::vector<double> before = tangent_and_bend(result, result.knots.back());
    const std::vector<double> after = tangent_and_bend(to_, domain(to_).start);
    measures = {joined.beta, joined.energy,
                2 * std::asin(std::min(distance(before.data(), after.data(), dim) / 2, 1.0)),
                distance(&before[dim], &after[dim], dim)};
    measures.check();
    if (options.keep == BlendKeep::second) return turned_.second ? mirrored(std::move(to_)) : to_;
    if (options.keep == BlendKeep::both) {
      for (double& knot : to_.knots) knot /= measures.beta;
      result = join(result, to_, HUGE_VAL);
    }
    return turned_.first ? mirrored(std::move(result)) : result;
  }

 private:
  Curve to_;  ///< The second, not lifted.
  Mirrored turned_;
};

}  // namespace

CurveBatch blend_curves(const CurveBatch& first, const CurveBatch& second, const BlendOptions& options) {
  validate(options);
  check_layout(first);
  check_layout(second);
  expect_paired("FIRST", first.size(), "SECOND", second.size());
  const auto [low, high] = std::minmax(first.dim, second.dim);
  if (low != high && low != 0 && (low != 2 || high != 3)) {
    throw Error(fmt::format("curves in {}D cannot be blended with curves in {}D", first.dim, second.dim));
  }
  CurveBatch result{.dim = high};
  blend_pairs<CurvePair>(first, options, pairs_per_block, result, [&](std::size_t i, CurvePair& pair) {
    Curve from = one_of_pair("first", [&] { return valid_curve(first, i); });
    Curve to = one_of_pair("second", [&] { return valid_curve(second, i); });
    pair.prepare(in_dimensions(std::move(from), result.dim), in_dimensions(std::move(to), result.dim), options,
                 result.report);
  });
  return result;
}

}  // namespace batten::engine::blend

namespace batten {

CurveBatch blend(const CurveBatch& first, const CurveBatch& second, const BlendOptions& options) {
  return on_all_cores(engine::blend::blend_curves, options, first, second);
}

}  // namespace batten
