#include "engine/fit/count/refine.hpp"
#include "engine/fit/split/sample_params.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "engine/curves/basis.hpp"
#include "engine/fit/split/pins.hpp"
#include "engine/geometry/chain_equations.hpp"

namespace batten::engine::fit {
namespace {

/// Chords get extra rows until a span has about this many, so that every control point is determined.
constexpr double rows_per_span = 4;
constexpr double pinned_weight = 1e6;
/// Weights are relative to the largest. The floor keeps the rows that are well within the error in the fit.
constexpr double least_weight = 1e-3;
/// A row on a chord starts this light where the curve may bulge, so that the samples come first.
constexpr double chord_weight = 1e-2;
/// The first passes leave the weights alone, while the parameters move most.
constexpr int passes_per_plain_pass = 4;

struct FitRow {
  VecN point;
  double param;
  double allowance = 0;  ///< The part of its distance from the curve that is no error.
  double weight = 1;
  bool is_sample = false;
  bool is_pinned = false;
  bool is_locked = false;  ///< Its parameter stays.
};

class Refiner {
 public:
  Refiner(const Polyline& polyline, std::vector<double> knots, std::span<const double> params)
      : polyline_(polyline),
        degree_(polyline.degree),
        dim_(polyline.frame.dim),
        knots_(std::move(knots)),
        count_(knots_.size() - degree_ - 1),
        is_periodic_(knots_[0] < knots_[degree_]) {
    make_rows(params);
    basis_.resize(rows_.size() * 2 * (degree_ + 1));
    firsts_.resize(rows_.size());
  }

  Refined run(RefineOptions options) {
    double least = HUGE_VAL;
    std::vector<double> best_control, best_params(polyline_.samples.count), errors(rows_.size()), feet(rows_.size());
    for (int pass = 0; pass < options.passes; ++pass) {
      solve(options.stiffness);
      const double worst = measure(errors, feet);
      if (worst < least || pass == 0) {
        least = worst;
        best_control = control_;
        auto next = best_params.begin();
        for (const FitRow& row : rows_) {
          if (row.is_sample && next != best_params.end()) *next++ = row.param;
        }
      }
      if (!(worst > 0)) break;
      if (pass * passes_per_plain_pass >= options.passes) reweigh(errors, worst);
      if (polyline_.against != Against::params) move_params(feet);
    }
    return {stored(best_control, best_params), least * polyline_.frame.unit};
  }

 private:
  void make_rows(std::span<const double> params) {
    const SampleView& samples = polyline_.samples;
    const std::size_t count = samples.count + (samples.closed ? 1 : 0);
    const double end = knots_[count_], spacing = (end - knots_[degree_]) / (rows_per_span * double(count_));
    const auto param = [&](std::size_t i) { return i < samples.count ? params[i] : end; };
    for (std::size_t i = 0; i < count; ++i) {
      rows_.push_back({.point = polyline_.sample_point(i),
                       .param = param(i),
                       .is_sample = true,
                       .is_pinned = samples.pinned != nullptr && samples.pinned[i % samples.count] != 0,
                       .is_locked = i == 0 || i + 1 == count});
      if (i + 1 == count) break;
      const double width = param(i + 1) - param(i);
      const auto spans = std::ranges::lower_bound(knots_, param(i + 1)) - std::ranges::upper_bound(knots_, param(i));
      const double between = std::max(std::floor(width / spacing + 0.5), double(2 * spans));
      const VecN from = polyline_.sample_point(i), to = polyline_.sample_point(i + 1);
      for (int k = 1; k <= between; ++k) {
        FitRow& row = rows_.emplace_back(FitRow{from, param(i) + width * k / (between + 1)});
        for (int d = 0; d < dim_; ++d) row.point[d] += (to[d] - from[d]) * k / (between + 1);
        row.allowance = polyline_.against == Against::params ? HUGE_VAL : polyline_.bulges[0][i];
        if (polyline_.against != Against::polyline) row.weight = chord_weight;
      }
    }
    for (std::size_t j = 0; j < count_ && !is_periodic_; ++j) {
      const bool is_end = j == 0 || j + 1 == count_;
      if (!is_end && (degree_ == 1 || knots_[j + 1] != knots_[j + degree_])) continue;
      const std::size_t corner = std::ranges::lower_bound(params, knots_[j + 1]) - params.begin();
      held_.emplace_back(j, j + 1 == count_ ? count - 1 : std::min(corner, samples.count - 1));
      for (auto row = std::ranges::lower_bound(rows_, knots_[j + 1], {}, &FitRow::param);
           row != rows_.end() && row->param == knots_[j + 1]; ++row)
        row->is_locked = true;
    }
  }

  const double* shares(std::size_t row) const { return &basis_[row * 2 * (degree_ + 1)]; }

  void solve(double stiffness) {
    // Second differences reach two control points on, even at degree 1.
    const std::size_t distinct = is_periodic_ ? count_ - degree_ : count_;
    ChainEquations equations(distinct, std::max(degree_, 2), dim_, is_periodic_);
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      const FitRow& row = rows_[i];
      const std::size_t span = find_span(knots_, degree_, row.param);
      basis_functions(knots_, degree_, span, row.param, 1, &basis_[i * 2 * (degree_ + 1)]);
      firsts_[i] = span - degree_;
      equations.minimise(firsts_[i], {shares(i), std::size_t(degree_ + 1)}, row.point.data(),
                         row.is_pinned ? pinned_weight : row.weight);
    }
    for (std::size_t j = 0; j + (is_periodic_ ? 0 : 2) < distinct; ++j)
      equations.minimise(j, std::array{1.0, -2.0, 1.0}, nullptr, stiffness);
    const auto hold = [&](std::size_t j, const VecN& point) { equations.require(j, j, std::array{1.0}, point.data()); };
    for (const auto& [j, sample] : held_) hold(j, polyline_.sample_point(sample));
    control_ = equations.solve();
    const Frame& frame = polyline_.frame;
    if (degree_ == 1 || !(frame.start_tangent || frame.end_tangent)) return;
    if (frame.start_tangent) hold(1, along_tangent(0, 1, *frame.start_tangent, 1));
    if (frame.end_tangent) hold(count_ - 2, along_tangent(count_ - 1, count_ - 2, *frame.end_tangent, -1));
    control_ = equations.solve();
  }

  /// Control point `next`, turned about the one at the end to lie on the tangent.
  VecN along_tangent(std::size_t end, std::size_t next, const VecN& tangent, double sign) const {
    constexpr double shortest_leg = 1e-6;
    VecN point = to_vec(&control_[next * dim_], dim_);
    const int dim = polyline_.centre_dim();
    const double leg = std::max(distance(&control_[end * dim_], point.data(), dim), shortest_leg);
    for (int d = 0; d < dim; ++d) point[d] = control_[end * dim_ + d] + sign * leg * tangent[d];
    return point;
  }

  /// Fills each row's error and the parameter of its foot point, and returns the largest error.
  double measure(std::vector<double>& errors, std::vector<double>& feet) const {
    double worst = 0;
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      const FitRow& row = rows_[i];
      VecN position{};
      double along = 0, squared_speed = 0;
      for (int d = 0; d < dim_; ++d) {
        double velocity = 0;
        for (int k = 0; k <= degree_; ++k) {
          position[d] += shares(i)[k] * control_[(firsts_[i] + k) * dim_ + d];
          velocity += shares(i)[degree_ + 1 + k] * control_[(firsts_[i] + k) * dim_ + d];
        }
        along += (row.point[d] - position[d]) * velocity;
        squared_speed += velocity * velocity;
      }
      errors[i] = std::max(
          disk_distance(row.point.data(), position.data(), dim_, polyline_.frame.has_radius) - row.allowance, 0.0);
      worst = errors[i] > worst ? errors[i] : worst;
      const double most_step = (knots_[firsts_[i] + degree_ + 1] - knots_[firsts_[i] + degree_]) / 4;
      feet[i] = row.param + (squared_speed > 0 ? std::clamp(along / squared_speed, -most_step, most_step) : 0);
    }
    return worst;
  }

  void reweigh(const std::vector<double>& errors, double worst) {
    double largest = 0;
    for (std::size_t i = 0; i < rows_.size(); ++i)
      largest = std::max(largest, rows_[i].weight *= 1 + errors[i] / worst);
    for (FitRow& row : rows_)
      row.weight = std::max(row.weight / largest, row.is_sample ? least_weight : least_weight * chord_weight);
  }

  /// Rows that would overtake each other get the mean of the running maximum and the running minimum.
  void move_params(const std::vector<double>& feet) {
    std::vector<double> lowest(rows_.size()), ceiling(rows_.size());
    for (std::size_t i = rows_.size(); i-- > 0;) {
      ceiling[i] = rows_[i].is_locked ? rows_[i].param : ceiling[i + 1];
      lowest[i] = rows_[i].is_locked ? rows_[i].param : std::min(feet[i], lowest[i + 1]);
    }
    double highest = 0, floor = 0;
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      FitRow& row = rows_[i];
      if (row.is_locked) highest = floor = row.param;
      highest = row.is_locked ? highest : std::max(highest, feet[i]);
      row.param = std::clamp((highest + lowest[i]) / 2, floor, ceiling[i]);
    }
  }

  FittedCurve stored(const std::vector<double>& control, const std::vector<double>& params) const {
    const SampleView& samples = polyline_.samples;
    const Frame& frame = polyline_.frame;
    Curve curve{.degree = degree_, .dim = samples.dim, .knots = knots_, .closed = samples.closed};
    for (std::size_t j = 0; j < count_; ++j) {
      curve.control_points.insert(curve.control_points.end(), frame.origin.begin(), frame.origin.begin() + samples.dim);
      for (int d = 0; d < frame.axis_count; ++d)
        curve.control_points[j * samples.dim + frame.axes[d]] += control[j * dim_ + d] * frame.unit;
      if (frame.has_radius) curve.radii.push_back(std::max(control[j * dim_ + dim_ - 1], 0.0) * frame.unit);
    }
    for (const auto& [j, sample] : held_) {
      std::copy_n(samples.point(sample % samples.count), samples.dim, &curve.control_points[j * samples.dim]);
      if (frame.has_radius) curve.radii[j] = samples.radii[sample % samples.count];
    }
    FittedCurve fitted{std::move(curve), padded_params(polyline_, params)};
    if (!polyline_.pins.empty()) move_onto_pins(polyline_, fitted);
    return fitted;
  }

  const Polyline& polyline_;
  int degree_;
  int dim_;
  std::vector<double> knots_;
  std::size_t count_;  ///< Of the control points as they are stored.
  bool is_periodic_;
  std::vector<FitRow> rows_;
  std::vector<std::pair<std::size_t, std::size_t>> held_;  ///< Control points, and the samples that they lie on.
  std::vector<double> basis_;        ///< [rows, 2, degree + 1]: the basis functions and their derivatives.
  std::vector<std::size_t> firsts_;  ///< The first control point that acts on each row.
  std::vector<double> control_;      ///< In local coordinates.
};

}  // namespace

Refined refine(const Polyline& polyline, std::vector<double> knots, std::span<const double> params,
               RefineOptions options) {
  return Refiner(polyline, std::move(knots), params).run(options);
}

}  // namespace batten::engine::fit
