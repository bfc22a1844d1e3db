#include "engine/verify/path.hpp"

namespace batten::engine::verify {

/// Sets a row to the blend of the row `first` and the one after it.
void Arc::blend(int row, int first, double share) {
  double* const result = rows_ + row * width_;
  const double* const pair = rows_ + first * width_;
  for (int d = 0; d < width_; ++d) result[d] = (1 - share) * pair[d] + share * pair[width_ + d];
}

void Arc::assign(const Curve& curve, std::size_t knot, const Space& space) {
  const std::size_t first = knot - degree_;
  for (int k = 0; k <= degree_; ++k) {
    const std::size_t i = first + k;
    const Point point = space.place(&curve.control_points[i * curve.dim], space.has_radius ? curve.radii[i] : 0);
    const double weight = width_ > axes_ ? curve.weights[i] / curve.weights[first] : 1;
    for (int d = 0; d < width_; ++d) rows_[k * width_ + d] = d < axes_ ? point[d] * weight : weight;
  }
  // De Boor's algorithm at the span's start, and then at its end, repeats those knots in full.
  const double* const t = &curve.knots[knot];
  for (int level = 1; level < degree_; ++level) {
    for (int k = 0; k < degree_ - level; ++k) {
      const double low = t[k + level - degree_];
      blend(k, k, (t[0] - low) / (t[k + 1] - low));
    }
  }
  for (int level = 1; level < degree_; ++level) {
    for (int k = degree_; k > level; --k) blend(k, k - 1, (t[1] - t[0]) / (t[k - level + 1] - t[0]));
  }
}

Point Arc::point(int k) const {
  Point point{};
  const double* const row = rows_ + k * width_;
  for (int d = 0; d < axes_; ++d) point[d] = width_ > axes_ ? row[d] / row[axes_] : row[d];
  return point;
}

void Arc::keep_before(double share) {
  for (int level = 0; level < degree_; ++level) {
    for (int k = degree_; k > level; --k) blend(k, k - 1, share);
  }
  to_ = std::min(to_, from_ + share * (to_ - from_));
}

void Arc::keep_after(double share) {
  for (int level = 0; level < degree_; ++level) {
    for (int k = 0; k < degree_ - level; ++k) blend(k, k, share);
  }
  from_ = std::min(to_, from_ + share * (to_ - from_));
}

Arc Arc::take_first_half() {
  Arc first = *this;
  first.keep_before(0.5);
  keep_after(0.5);
  return first;
}

Path::Path(const Curve& curve, const Space& space)
    : curve_(curve), space_(space), cached_(curve.degree, space.axes(), !curve.weights.empty()) {
  for (std::size_t knot = curve.degree; knot < curve.size(); ++knot) {
    if (curve.knots[knot] < curve.knots[knot + 1]) knots_.push_back(knot);
  }
}

std::size_t Path::multiplicity(std::size_t span) const {
  const std::size_t knot = knots_[span];
  std::size_t count = 1;
  while (count <= knot && curve_.knots[knot - count] == curve_.knots[knot]) ++count;
  return count;
}

Position Path::locate(double parameter) const {
  const std::vector<double>& t = curve_.knots;
  const auto knot =
      std::partition_point(knots_.begin(), knots_.end() - 1, [&](auto i) { return t[i + 1] <= parameter; });
  return {static_cast<std::size_t>(knot - knots_.begin()), (parameter - t[*knot]) / (t[*knot + 1] - t[*knot])};
}

Arc Path::arc(std::size_t span, double from, double to) const {
  if (span != cached_span_) cached_.assign(curve_, knots_[span % spans()], space_);
  cached_span_ = span;
  Arc part = cached_;
  if (to < 1) part.keep_before(to);
  if (from > 0) part.keep_after(from / to);
  return part;
}

}  // namespace batten::engine::verify
