#include "engine/blend/family.hpp"

#include <algorithm>
#include <cmath>

#include "engine/curves/basis.hpp"
#include "engine/curves/minimise.hpp"
#include "engine/curves/quadrature.hpp"
#include "engine/geometry/vectors.hpp"

namespace batten::engine::blend {
namespace {

/// `first` unclamped onto `spans` equal new spans, with room for their control points.
Curve with_new_spans(const Curve& first, std::size_t spans, double length) {
  const double joint = first.knots.back();
  std::vector<double> knots(first.degree, joint + length);
  for (std::size_t i = 1; i < spans; ++i)
    knots[i - 1] = joint + length * static_cast<double>(i) / static_cast<double>(spans);
  Curve curve = unclamp(first, End::end, knots);
  curve.knots.insert(curve.knots.end(), spans, joint + length);
  curve.control_points.resize(curve.control_points.size() + spans * first.dim);
  return curve;
}

/// Sums rows of coefficients, lowest power first, into `result`.
void sum_powers(const std::vector<double>& coefficients, double x, std::span<double> result) {
  std::fill(result.begin(), result.end(), 0.0);
  for (std::size_t first = coefficients.size(); first > 0; first -= result.size()) {
    for (std::size_t c = 0; c < result.size(); ++c) result[c] = result[c] * x + coefficients[first - result.size() + c];
  }
}

double polynomial_at(const std::vector<double>& coefficients, double x) {
  double value = 0;
  sum_powers(coefficients, x, {&value, 1});
  return value;
}

/// The ends of `range`, and between them every place where a polynomial turns. Its slope is monotonic between the turns
/// of the slope, so bisection finds each of them to the last digit.
std::vector<double> turning_points(const std::vector<double>& coefficients, Interval range) {
  if (coefficients.size() <= 2) return {range.start, range.end};
  std::vector<double> slope;
  for (std::size_t i = 1; i < coefficients.size(); ++i) slope.push_back(static_cast<double>(i) * coefficients[i]);
  const std::vector<double> fences = turning_points(slope, range);
  std::vector<double> turns{range.start};
  for (std::size_t i = 1; i < fences.size(); ++i) {
    Interval part{fences[i - 1], fences[i]};
    const bool falls = polynomial_at(slope, part.start) < 0;
    if (falls == (polynomial_at(slope, part.end) < 0)) continue;
    for (int step = 0; step < 60; ++step) {
      const double middle = (part.start + part.end) / 2;
      (falls == (polynomial_at(slope, middle) < 0) ? part.start : part.end) = middle;
    }
    turns.push_back(part.start);
  }
  turns.push_back(range.end);
  return turns;
}

}  // namespace

Family::Family(const Curve& first, const std::vector<double>& arrival, Columns columns, double length)
    : columns_(columns),
      width_(first.dim),
      powers_(arrival.size() / width_),
      curve_(with_new_spans(first, powers_, length)),
      acting_(powers_ + first.degree),
      terms_(powers_ * acting_ * width_) {
  solve_arrival(arrival);
  place_nodes();
}

/// Derivative k at a clamped end involves the last k + 1 control points, so they follow one by one.
void Family::solve_arrival(const std::vector<double>& arrival) {
  double* constant = &curve_.control_points[(curve_.size() - acting_) * width_];
  for (std::size_t i = acting_ - powers_; i < acting_; ++i) std::copy_n(arrival.data(), width_, constant + i * width_);
  std::copy_n(constant, acting_ * width_, terms_.begin());

  const std::size_t order = curve_.degree + 1;
  std::vector<double> basis(powers_ * order);
  basis_functions(curve_.knots, curve_.degree, curve_.size() - 1, curve_.knots.back(), static_cast<int>(powers_) - 1,
                  basis.data());
  for (std::size_t power = 1; power < powers_; ++power) {
    const auto from_end = [&](std::size_t k) { return &terms_[((power + 1) * acting_ - 1 - k) * width_]; };
    for (std::size_t k = power; k < powers_; ++k) {
      const double* shares = &basis[(k + 1) * order - 1];
      for (std::size_t c = 0; c < width_; ++c) {
        double rest = k == power ? arrival[k * width_ + c] : 0;
        for (std::size_t j = power; j < k; ++j) rest -= *(shares - j) * from_end(j)[c];
        from_end(k)[c] = rest / *(shares - k);
      }
    }
  }
}

void Family::place_nodes() {
  const std::size_t order = curve_.degree + 1;
  std::vector<double> basis(3 * order);
  for (std::size_t added = 0; added < powers_; ++added) {
    const std::size_t span = curve_.size() - powers_ + added;
    const double size = curve_.knots[span + 1] - curve_.knots[span];
    for (const GaussNode& gauss : gauss_rule(columns_.weight ? std::max(20, curve_.degree + 7) : curve_.degree)) {
      basis_functions(curve_.knots, curve_.degree, span, curve_.knots[span] + gauss.at * size, 2, basis.data());
      Node& node = nodes_.emplace_back(Node{gauss.weight * size, std::vector<double>(powers_ * 3 * width_)});
      for (std::size_t row = 0; row < 3 * powers_; ++row) {
        combine_rows(&basis[row % 3 * order], order, &terms_[(row / 3 * acting_ + added) * width_], width_,
                     &node.values[row * width_]);
      }
    }
  }
}

Curve Family::at(double beta) const {
  Curve curve = curve_;
  sum_powers(terms_, beta, std::span(curve.control_points).last(acting_ * width_));
  return curve;
}

bool Family::has_positive_weights(double beta) const {
  std::vector<double> points(acting_ * width_);
  sum_powers(terms_, beta, points);
  const std::size_t step = columns_.width();
  for (std::size_t i = step - 1; i < points.size(); i += step) {
    if (!(points[i] > 0)) return false;
  }
  return true;
}

double Family::energy(double beta) const {
  if (columns_.weight && !has_positive_weights(beta)) return HUGE_VAL;
  const std::size_t step = columns_.width();
  std::vector<double> values(3 * width_);
  std::vector<double> line(3 * step);
  double sum = 0;
  for (const Node& node : nodes_) {
    sum_powers(node.values, beta, values);
    for (std::size_t first = 0; first < width_; first += step) {
      for (std::size_t k = 0; k < 3; ++k) std::copy_n(&values[k * width_ + first], step, &line[k * step]);
      if (columns_.weight) divide_by_weight(line.data(), 2, step);
      sum += node.weight * dot(&line[2 * step], &line[2 * step], columns_.dim);
    }
  }
  return sum * static_cast<double>(step) / static_cast<double>(width_);
}

/// Equation 15 of Liu et al., for any continuity, and up to a factor.
std::vector<double> Family::energy_polynomial() const {
  std::vector<double> coefficients(2 * powers_ - 1);
  for (const Node& node : nodes_) {
    for (std::size_t first = 0; first < width_; first += columns_.width()) {
      const auto bend = [&](std::size_t power) { return &node.values[(3 * power + 2) * width_ + first]; };
      for (std::size_t a = 0; a < powers_; ++a) {
        for (std::size_t b = 0; b < powers_; ++b)
          coefficients[a + b] += node.weight * dot(bend(a), bend(b), columns_.dim);
      }
    }
  }
  return coefficients;
}

double Family::fairest(Interval range) const {
  if (columns_.weight) {
    const auto by_logarithm = [&](double x) { return energy(range.start * std::exp(x)); };
    return range.start * std::exp(minimise(by_logarithm, 0, std::log(range.end / range.start)).at);
  }
  const std::vector<double> coefficients = energy_polynomial();
  const std::vector<double> candidates = turning_points(coefficients, range);
  return *std::min_element(candidates.begin(), candidates.end(), [&](double a, double b) {
    return polynomial_at(coefficients, a) < polynomial_at(coefficients, b);
  });
}

}  // namespace batten::engine::blend
