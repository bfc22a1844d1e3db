#include "engine/curves/bundle.hpp"

#include <algorithm>
#include <cmath>

#include "engine/curves/basis.hpp"

namespace batten {
namespace {

using BundleRows = double[(max_degree + 1) * (max_dimensions + 2)];

}  // namespace

void BundlePoint::measure(const Curve& curve, Columns own_columns, double t, int order) {
  order = std::max(order, 2);
  columns = own_columns;
  width_ = curve.dim;
  const std::size_t step = columns.width(), dim = columns.dim, count = curve.degree + 1, rows = order + 1;
  lines = width_ / step;
  lifted_.assign(rows * width_, 0);
  cartesian_.resize(rows * size());
  const std::size_t span = t == curve.knots.back() ? curve.size() - 1 : find_span(curve.knots, curve.degree, t);
  double basis[(max_degree + 1) * (max_degree + 1)];
  basis_functions(curve.knots, curve.degree, span, t, std::min(order, curve.degree), basis);
  // Taken from the last control point, so that the derivatives lose no digits to the position.
  const double *const points = &curve.control_points[(span + 1 - count) * width_], *const last =
                                                                                       points + (count - 1) * width_;
  for (std::size_t k = 0; k < std::min(rows, count); ++k) {
    for (std::size_t c = 0; c < width_; ++c) {
      double sum = 0;
      for (std::size_t j = 0; j + 1 < count; ++j) sum += basis[k * count + j] * (points[j * width_ + c] - last[c]);
      lifted_[k * width_ + c] = k == 0 ? last[c] + sum : sum;
    }
  }
  for (std::size_t line = 0; line < lines; ++line) {
    BundleRows own;
    for (std::size_t k = 0; k < rows && columns.weight; ++k)
      std::copy_n(&lifted_[k * width_ + line * step], step, &own[k * step]);
    if (columns.weight) divide_by_weight(own, order, step);
    for (std::size_t k = 0; k < rows; ++k) {
      const double* const row = columns.weight ? &own[k * step] : &lifted_[k * width_ + line * step];
      for (std::size_t c = 0; c < dim; ++c) cartesian_[k * size() + line * dim + c] = row[c];
    }
  }
  speed = length(cartesian(1));
  const double per_speed = speed > 0 ? 1 / speed : 0;
  acceleration = inner(cartesian(1), cartesian(2)) * per_speed;
  tangent.resize(size());
  bend.resize(size());
  for (std::size_t i = 0; i < size(); ++i) {
    tangent[i] = cartesian(1)[i] * per_speed;
    bend[i] = (cartesian(2)[i] - acceleration * tangent[i]) * per_speed * per_speed;
  }
}

double BundlePoint::tame_step(int order, std::span<const double> kept_bend) const {
  // In radians, and as shares of the speed and of the weight.
  constexpr double most_turn = 0.03, most_change = 0.15;
  double step = HUGE_VAL;
  const auto limit = [&](double rate, double most, int power) {
    if (rate > 0) step = std::min(step, std::pow(most / rate, 1.0 / power));
  };
  if (order >= 2) {
    limit(distance(bend.data(), kept_bend.data(), size()) / std::sqrt(double(lines)) * speed, most_turn, 1);
    limit(std::abs(acceleration) / speed, most_change, 1);
  }
  for (int k = 3; k <= order; ++k) limit(length(cartesian(k)) / speed, most_change, k - 1);
  for (std::size_t line = 0; line < lines && columns.weight; ++line) {
    for (int k = 1; k <= order; ++k) limit(std::abs(weight(line, k)) / weight(line), most_change, k);
  }
  return step;
}

bool has_sound_scalars(const Curve& lines, Columns columns, std::size_t first) {
  for (std::size_t i = first * lines.dim; i < lines.control_points.size(); i += columns.width()) {
    const double* const row = &lines.control_points[i];
    if ((columns.weight && !(row[columns.width() - 1] > 0)) || (columns.radius && row[columns.dim] < 0)) return false;
  }
  return true;
}

/// De Boor's algorithm run backwards, as in Piegl and Tiller (1997), A12.1.
void add_spans(Curve& lines, std::span<const double> knots) {
  const std::size_t count = lines.size(), degree = lines.degree, width = lines.dim;
  std::vector<double>& t = lines.knots;
  t.resize(count + 1);
  t.insert(t.end(), knots.begin(), knots.end());
  t.insert(t.end(), degree, knots.back());
  for (std::size_t i = 0; i + 1 < degree; ++i) {
    for (std::size_t j = i + 1; j-- > 0;) {
      const std::size_t index = count - 1 - j;
      const double stretch = (t[count + 1 + i - j] - t[index]) / (t[count] - t[index]);
      double* const point = &lines.control_points[index * width];
      for (std::size_t c = 0; c < width; ++c) point[c] = (point - width)[c] + stretch * (point[c] - (point - width)[c]);
    }
  }
  lines.control_points.resize((count + knots.size()) * width);
}

}  // namespace batten
