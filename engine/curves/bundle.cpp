#include "engine/curves/bundle.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "engine/core/failure.hpp"
#include "engine/curves/basis.hpp"

namespace batten {
namespace {

using BundleRows = double[(max_degree + 1) * (max_dimensions + 2)];

}  // namespace

/// At a clamped end, each derivative is the last of the differences of that order.
void BundlePoint::differentiate_end(const Curve& curve, std::size_t rows) {
  const std::size_t degree = curve.degree, count = std::min(rows, degree + 1);
  const double *const end = &curve.knots.end()[-1 - curve.degree], *last = &curve.control_points.end()[-curve.dim];
  double scales[max_degree + 1];
  for (std::size_t j = 1; j < count; ++j) scales[j] = 1 / (*end - end[-std::ptrdiff_t(j)]);
  for (std::size_t c = 0; c < width_; ++c, ++last) {
    double values[max_degree + 1];
    for (std::size_t j = 0; j < count; ++j) values[j] = *(last - j * width_);
    for (std::size_t k = 0; k < count; ++k) {
      lifted_[k * width_ + c] = values[0];
      for (std::size_t j = 1; j + k < count; ++j)
        values[j - 1] = (values[j - 1] - values[j]) * (scales[j] * double(int(degree - k)));
    }
    for (std::size_t k = count; k < rows; ++k) lifted_[k * width_ + c] = 0;
  }
}

void BundlePoint::differentiate(const Curve& curve, double t, std::size_t rows) {
  const std::size_t count = curve.degree + 1, span = find_span(curve.knots, curve.degree, t);
  double basis[(max_degree + 1) * (max_degree + 1)];
  basis_functions(curve.knots, curve.degree, span, t, int(std::min(rows, count)) - 1, basis);
  // Taken from the last control point, so that the derivatives lose no digits to the position.
  const double* const points = &curve.control_points[(span + 1 - count) * width_];
  const double* const last = points + (count - 1) * width_;
  for (std::size_t k = 0; k < rows; ++k) {
    for (std::size_t c = 0; c < width_; ++c) {
      double sum = 0;
      for (std::size_t j = 0; k < count && j + 1 < count; ++j)
        sum += basis[k * count + j] * (points[j * width_ + c] - last[c]);
      lifted_[k * width_ + c] = k == 0 ? last[c] + sum : sum;
    }
  }
}

void BundlePoint::measure(const Curve& curve, Columns own_columns, double t, int order) {
  order = std::max(order, 2);
  columns = own_columns;
  width_ = curve.dim;
  const std::size_t step = columns.width(), dim = columns.dim, rows = order + 1;
  lines = width_ / step;
  lifted_.resize(rows * width_);
  cartesian_.resize(step > dim ? rows * size() : 0);
  t == curve.knots.back() ? differentiate_end(curve, rows) : differentiate(curve, t, rows);
  for (std::size_t line = 0; line < lines && step > dim; ++line) {
    BundleRows own;
    for (std::size_t k = 0; k < rows; ++k) std::copy_n(&lifted_[k * width_ + line * step], step, &own[k * step]);
    if (columns.weight) divide_by_weight(own, order, step);
    for (std::size_t k = 0; k < rows; ++k) std::copy_n(&own[k * step], dim, &cartesian_[k * size() + line * dim]);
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
  // In radians, and as shares of the speed, the weight or the radius. A change of the speed or the weight along a bend
  // ripples the curvature by about a third as much.
  constexpr double most_turn = 0.03, most_change = 0.15, most_speed_change = 0.08;
  double fastest = 0;  // One over the step.
  const auto limit = [&](double rate, double most, int power) {
    if (rate > 0) fastest = std::max(fastest, power == 1 ? rate * (1 / most) : std::pow(rate / most, 1.0 / power));
  };
  if (order >= 2) {
    limit(std::sqrt(squared_distance(bend.data(), kept_bend.data(), size()) / double(lines)) * speed, most_turn, 1);
    limit(std::abs(acceleration) / speed, most_speed_change, 1);
  }
  for (int k = 3; k <= order; ++k) limit(length(cartesian(k)) / speed, most_change, k - 1);
  for (std::size_t line = 0; line < lines && columns.width() > columns.dim; ++line) {
    const std::size_t radius = line * columns.width() + columns.dim;
    for (int k = 1; k <= order; ++k) {
      if (columns.weight) limit(std::abs(weight(line, k)) / weight(line), k == 1 ? most_speed_change : most_change, k);
      if (columns.radius && lifted(0)[radius] > 0) limit(-lifted(k)[radius] / lifted(0)[radius], most_change, k);
    }
  }
  return 1 / fastest;
}

void bundle_position(const Curve& lines, Columns columns, double t, double* points) {
  const std::size_t span = find_span(lines.knots, lines.degree, t), width = lines.dim, step = columns.width();
  double shares[max_degree + 1];
  basis_functions(lines.knots, lines.degree, span, t, 0, shares);
  const auto column = [&](std::size_t c) {
    double sum = 0;
    for (int j = 0; j <= lines.degree; ++j)
      sum += shares[j] * lines.control_points[(span - lines.degree + j) * width + c];
    return sum;
  };
  for (std::size_t first = 0; first < width; first += step) {
    const double scale = columns.weight ? 1 / column(first + step - 1) : 1;
    for (int c = 0; c < columns.dim; ++c) *points++ = scale * column(first + c);
  }
}

void expect_distinct_knots(double joint, std::span<const double> knots, double roundings) {
  const auto is_clear = [&](double knot) {
    return knot - std::exchange(joint, knot) > roundings * double_epsilon * std::abs(knot);
  };
  if (knots.empty() || !std::ranges::all_of(knots, is_clear))
    throw Failure(Status::unstable, "the new spans are lost in the rounding of the knots");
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
  // Measured from the end, so that long new spans do not amplify the rounding of the position.
  double* const points = &lines.control_points[(count - degree) * width];
  double stretches[max_degree * max_degree / 2], *stretch = stretches;
  for (std::size_t i = 0; i + 1 < degree; ++i) {
    for (std::size_t index = count - 1 - i; index < count; ++index)
      *stretch++ = (t[index + 2 + i] - t[index]) / (t[count] - t[index]);
  }
  for (std::size_t c = 0; c < width; ++c) {
    const double end = points[(degree - 1) * width + c];
    double ways[max_degree];
    for (std::size_t j = 0; j < degree; ++j) ways[j] = points[j * width + c] - end;
    stretch = stretches;
    for (std::size_t i = 0; i + 1 < degree; ++i) {
      for (std::size_t j = degree - 1 - i; j < degree; ++j)
        ways[j] = ways[j - 1] + *stretch++ * (ways[j] - ways[j - 1]);
    }
    for (std::size_t j = 1; j < degree; ++j) points[j * width + c] = end + ways[j];
  }
  lines.control_points.resize((count + knots.size()) * width);
}

}  // namespace batten
