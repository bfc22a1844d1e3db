#include "engine/extend/approximate.hpp"

#include <algorithm>
#include <map>
#include <span>
#include <utility>

#include "engine/core/batches.hpp"
#include "engine/curves/basis.hpp"
#include "engine/curves/bundle.hpp"
#include "engine/curves/outcome.hpp"
#include "engine/curves/split_join.hpp"
#include "engine/extend/tail.hpp"
#include "engine/extend/targets.hpp"
#include "engine/fit/fit.hpp"

namespace batten::engine::extend {
namespace {

/// The fit leaves this share of the tolerance for the rounding of the joint.
constexpr double joint_margin = 1e-4;
/// A rational curve first runs on by at most this share of the tolerance, while its weight levels off.
constexpr double levelling_share = 5e-3;

/// The targets of curves that can share a fit, each led by its curve's end.
struct FitGroup {
  SampleBatch samples;
  std::vector<double> tolerances;
  std::vector<fit::StartDerivatives> starts;
  std::vector<std::size_t> curves;
};

struct Approximation {
  Outcome outcome;  ///< Lifted, until the fit is joined to it.
  Columns columns;
  double speed = 0;  ///< At the joint.
  double max_error = NAN, max_bulge = NAN;
  std::vector<double> params;
};

/// Returns the share of the tolerance that is left.
double end_on_polynomial(Curve& curve, double tol) {
  if (curve.weights.empty()) return 1 - joint_margin;
  const auto is_level = [&] {
    const auto last = std::span(curve.weights).last(curve.degree);
    return std::ranges::count(last, last.back()) == curve.degree;
  };
  if (is_level()) return 1 - joint_margin;
  level_off(curve, levelling_share * tol / end_speed(curve, End::end));
  if (!is_level()) throw Failure(Status::no_solution, "the weight changes too quickly at the end");
  return 1 - 4 * levelling_share;
}

void add_to_group(const Curve& curve, const SampleBatch& targets, std::size_t index, FitGroup& group) {
  const std::size_t first = targets.offsets[index], end = targets.offsets[index + 1], dim = curve.dim;
  SampleBatch& samples = group.samples;
  samples.dim = curve.dim;
  samples.points.insert(samples.points.end(), end_point(curve), end_point(curve) + dim);
  samples.points.insert(samples.points.end(), targets.points.begin() + first * dim, targets.points.begin() + end * dim);
  samples.offsets.push_back(samples.points.size() / dim);
  samples.against.push_back(against_for(targets, index, Against::automatic));
  if (!targets.pinned.empty()) {
    samples.pinned.push_back(0);
    samples.pinned.insert(samples.pinned.end(), targets.pinned.begin() + first, targets.pinned.begin() + end);
  }
  if (!curve.radii.empty()) {
    samples.radii.resize(samples.offsets.back(), curve.radii.back());
    if (!targets.radii.empty())
      std::copy_backward(targets.radii.begin() + first, targets.radii.begin() + end, samples.radii.end());
  }
}

/// Lifts the curve, and returns the derivatives at its end. They come from the numbers that the joint is made of, since
/// on a short last span any other rounding would give others.
fit::StartDerivatives lift_and_measure(Approximation& one, BundlePoint& end) {
  Curve& curve = one.outcome.curve;
  one.columns = columns_of(curve);
  if (one.columns.width() > one.columns.dim) curve = lift(curve);
  end.measure(curve, one.columns, curve.knots.back(), curve.degree - 1);
  fit::StartDerivatives start{};
  for (int k = 1; k < std::max(curve.degree, 2); ++k) {
    for (int c = 0; c < one.columns.dim + int(one.columns.radius); ++c)
      start[k - 1][c] = end.lifted(k)[c] / end.weight(0);
  }
  one.speed = norm(start[0].data(), one.columns.dim);
  return start;
}

void expect_suited(const Curve& curve, const SampleBatch& targets, std::size_t index) {
  pass_on_failure(targets.report, index);
  if (item_points(targets, index) == 0) throw Failure(Status::too_few_points, "the curve has no targets");
  if (curve.degree > kernels::max_fit_degree) throw Failure(Status::no_solution, "--tol takes curves of degree 1 to 7");
  const auto radii = targets.radii.empty()
                         ? std::span<const double>()
                         : std::span(targets.radii).subspan(targets.offsets[index], item_points(targets, index));
  if (curve.radii.empty() && largest_magnitude(radii) > 0)
    throw Failure(Status::invalid_curve, "the targets have radii, but the curve has none");
}

/// Throws Failure if the lifted curve's own end, from the span `first` on, gives other control points than the fit has.
void expect_same_start(const Curve& lifted, std::size_t first, const Curve& fitted, double weight, double most) {
  const int degree = lifted.degree;
  double arguments[max_degree], shares[max_degree + 1], point[max_dimensions + 2];
  std::fill_n(arguments, degree, lifted.knots[first]);
  for (int j = 1; j < degree; ++j) {
    arguments[j] = lifted.knots[first + j];
    // Any span of its support has this control point as a blossom, and the last needs no extrapolation.
    const std::size_t span = std::min(first + j, lifted.size() - 1);
    blossom_shares(lifted.knots, degree, span, arguments, shares);
    combine_rows(shares, degree + 1, &lifted.control_points[(span - degree) * lifted.dim], lifted.dim, point);
    for (int c = 0; c < lifted.dim; ++c) point[c] /= weight;
    const double apart = distance(point, &fitted.control_points[j * fitted.dim], fitted.dim) +
                         (fitted.radii.empty() ? 0 : std::abs(point[fitted.dim] - fitted.radii[j]));
    if (!(apart <= most)) throw Failure(Status::unstable, "the derivatives at the end are lost in rounding");
  }
}

/// The fit's first control points repeat what the curve's own end says, so those of the curve take their place.
void join_fit(Approximation& one, const Curve& fitted, std::span<const double> params, double margin) {
  Curve& curve = one.outcome.curve;
  const std::size_t degree = curve.degree, count = curve.size();
  const double joint = curve.knots.back();
  const double scale = end_speed(fitted, End::start) / one.speed;
  std::vector<double> knots(fitted.knots.begin() + degree + 1, fitted.knots.end() - degree);
  for (double& knot : knots) knot = joint + scale * knot;
  expect_distinct_knots(joint, knots, 1e4);
  const Columns columns = one.columns;
  const double weight = columns.weight ? curve.control_points.back() : 1;
  add_spans(curve, knots);
  for (std::size_t j = degree; j < fitted.size(); ++j) {
    double* const row = &curve.control_points[(count + j - degree) * columns.width()];
    for (int c = 0; c < columns.dim; ++c) row[c] = weight * fitted.control_points[j * columns.dim + c];
    if (columns.radius) row[columns.dim] = weight * fitted.radii[j];
    if (columns.weight) row[columns.width() - 1] = weight;
  }
  expect_same_start(curve, count, fitted, weight, margin);
  if (columns.width() > columns.dim) curve = project(std::move(curve), columns);
  std::copy_n(end_point(fitted), curve.dim, curve.control_points.end() - curve.dim);
  for (const double param : params) one.params.push_back(joint + scale * param);
}

void fit_group(const FitGroup& group, int degree, const ExtendOptions& options, std::span<Approximation> all) {
  const CurveBatch fitted =
      fit::fit_samples(group.samples, {.degree = degree, .closed = Closed::no, .keep_params = options.keep_params},
                       group.tolerances, group.starts);
  for (std::size_t i = 0; i < fitted.size(); ++i) {
    Approximation& one = all[group.curves[i]];
    const auto params =
        options.keep_params
            ? std::span(fitted.params).subspan(fitted.param_offsets[i] + 1, item_points(group.samples, i) - 1)
            : std::span<const double>();
    const bool is_done = one.outcome.attempt([&] {
      pass_on_failure(fitted.report, i);
      join_fit(one, fitted[i], params, joint_margin * options.tol.value_or(0));
    });
    const double margin = options.tol.value_or(0) - group.tolerances[i];
    one.max_error =
        is_done ? std::min(fitted.report.measures.at("max_error")[i] + margin, options.tol.value_or(0)) : NAN;
    one.max_bulge = is_done ? fitted.report.measures.at("max_bulge")[i] + margin : NAN;
  }
}

/// Appends the extensions of the curves from `first` up to `last`.
void approximate_block(const CurveBatch& curves, const SampleBatch& targets, std::size_t first, std::size_t last,
                       const ExtendOptions& options, CurveBatch& result) {
  const double tol = options.tol.value_or(0);
  std::vector<Approximation> all(last - first);
  BundlePoint end;
  std::map<std::pair<int, bool>, FitGroup> groups;  // By the degree, and by whether there are radii.
  for (std::size_t i = first; i < last; ++i) {
    Approximation& one = all[i - first];
    Curve& curve = one.outcome.curve;
    one.outcome.attempt([&] {
      load_open_curve(curves, i, options.end, curve);
      expect_suited(curve, targets, i);
      end_speed(curve, End::end);  // It refuses a zero tangent.
      const double share = end_on_polynomial(curve, tol);
      FitGroup& group = groups[{curve.degree, !curve.radii.empty()}];
      if (group.curves.empty())
        group.samples.points.reserve((targets.offsets[last] - targets.offsets[i] + last - i) * curve.dim);
      add_to_group(curve, targets, i, group);
      group.curves.push_back(i - first);
      group.starts.push_back(lift_and_measure(one, end));
      group.tolerances.push_back(share * tol);
    });
  }
  for (const auto& [kind, group] : groups) fit_group(group, kind.first, options, all);
  for (Approximation& one : all) {
    if (!one.outcome.failure && options.end == End::start) one.outcome.curve = mirrored(std::move(one.outcome.curve));
    for (const double param : one.params) result.params.push_back(options.end == End::start ? 0 - param : param);
    if (options.keep_params) result.param_offsets.push_back(result.params.size());
    result.report.measures["max_error"].push_back(one.max_error);
    result.report.measures["max_bulge"].push_back(one.max_bulge);
    one.outcome.append_to(result);
  }
}

}  // namespace

CurveBatch approximate_targets(const CurveBatch& curves, const SampleBatch& targets, const ExtendOptions& options) {
  // The targets are copied, so a block is small enough that its memory can be used again.
  constexpr std::size_t targets_per_block = 100'000;
  CurveBatch result{.dim = curves.dim, .names = curves.names};
  if (options.keep_params) result.param_offsets = {0};
  for (std::size_t first = 0, last = 0; first < curves.size(); first = last) {
    while (last < curves.size() && targets.offsets[last] - targets.offsets[first] < targets_per_block) ++last;
    approximate_block(curves, targets, first, last, options, result);
  }
  if (!targets.tangents.empty() || !targets.derivatives.empty() || !targets.weights.empty())
    result.report
        .warnings["the targets' tangents, derivatives and weights were ignored; extend follows them without --tol"] = 0;
  return result;
}

}  // namespace batten::engine::extend
