#include "engine/curves/cubics.hpp"

#include <algorithm>

#include "engine/curves/knots.hpp"
#include "engine/geometry/vectors.hpp"

namespace batten {
namespace {

class CubicFollower {
 public:
  CubicFollower(const PathFunction& path, double tol) : path_(path), tol_(tol) {}

  Curve follow(std::span<const double> breaks) {
    Node from{breaks.front(), path_(breaks.front(), Side::right)};
    dim_ = from.values.size() / 2;
    curve_ = {.degree = 3, .dim = static_cast<int>(dim_), .knots = {from.t, from.t}};
    add_corner(from);
    curve_.knots.push_back(from.t);
    for (const double t : breaks.subspan(1)) {
      const Node to{t, path_(t, Side::left)};
      halvings_left_ = most_halvings;
      add_spans(from, to, 0);
      from = {t, path_(t, Side::right)};
      const double jump = distance(&from.values[dim_], &to.values[dim_], dim_);
      if (t == breaks.back() || jump > 1e-10 * norm(&to.values[dim_], dim_)) add_corner(to);
    }
    curve_.knots.push_back(breaks.back());
    return std::move(curve_);
  }

 private:
  /// These two bound the work where rounding keeps the tolerance out of reach.
  static constexpr int deepest = 30;
  static constexpr int most_halvings = 20'000;

  struct Node {
    double t;
    std::vector<double> values;
  };

  double handle(const Node& node, const Node& other, std::size_t c) const {
    return node.values[c] + (other.t - node.t) / 3 * node.values[dim_ + c];
  }

  bool is_close(const Node& from, const Node& to) const {
    const double tol = std::max(tol_, 64 * double_epsilon * largest_magnitude({from.values.data(), dim_}));
    for (const double s : {0.5, 0.3, 0.7, 0.1, 0.9}) {
      std::vector<double> miss = path_(from.t + s * (to.t - from.t), Side::right);
      const double r = 1 - s;
      for (std::size_t c = 0; c < dim_; ++c) {
        miss[c] -= r * r * (r * from.values[c] + 3 * s * handle(from, to, c)) +
                   s * s * (s * to.values[c] + 3 * r * handle(to, from, c));
      }
      if (norm(miss.data(), dim_) > tol) return false;
    }
    return true;
  }

  void add_spans(const Node& from, const Node& to, int depth) {
    const double t = from.t + (to.t - from.t) / 2;
    if (depth < deepest && halvings_left_ > 0 && from.t < t && t < to.t && !is_close(from, to)) {
      --halvings_left_;
      const Node middle{t, path_(t, Side::right)};
      add_spans(from, middle, depth + 1);
      add_spans(middle, to, depth + 1);
      return;
    }
    for (std::size_t c = 0; c < dim_; ++c) curve_.control_points.push_back(handle(from, to, c));
    for (std::size_t c = 0; c < dim_; ++c) curve_.control_points.push_back(handle(to, from, c));
    curve_.knots.insert(curve_.knots.end(), 2, to.t);
  }

  /// Between two spans that meet smoothly, the handles imply the point. Elsewhere it needs a knot of its own.
  void add_corner(const Node& node) {
    curve_.control_points.insert(curve_.control_points.end(), node.values.data(), node.values.data() + dim_);
    curve_.knots.push_back(node.t);
  }

  const PathFunction& path_;
  double tol_;
  std::size_t dim_ = 0;
  int halvings_left_ = 0;
  Curve curve_;
};

}  // namespace

Curve follow_with_cubics(const PathFunction& path, std::span<const double> breaks, double tol) {
  return CubicFollower(path, tol).follow(breaks);
}

Curve follow_with_cubics(const Curve& curve, double tol) {
  return follow_with_cubics([&](double t, Side side) { return evaluate(curve, t, 1, side); }, breakpoints(curve), tol);
}

}  // namespace batten
