// Knot removal with a bound on how far the curve moves.
//
// Removing a knot leaves one equation more than unknown control points. They are solved inward from both sides, each
// side only for as long as it damps errors (Lyche and Mørken 1988). The residual of the equation left over bounds the
// move, and those bounds add up span by span.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <numeric>

#include "batten/toolkit.hpp"
#include "engine/curves/homogeneous.hpp"
#include "engine/curves/knots.hpp"
#include "engine/geometry/vectors.hpp"

namespace batten {
namespace {

/// A curve as a linked list, which is a ring if it is periodic. Node i holds knot i, control point i, and the bound on
/// the move so far over the span that starts at that knot.
class KnotList {
 public:
  explicit KnotList(const Curve& curve)
      : periodic_(is_periodic(curve)),
        columns_(columns_of(curve)),
        curve_(lift(periodic_ ? insert_knots(curve, {}) : clamp(curve))),
        range_(domain(curve)),
        degree_(curve.degree),
        width_(curve_.dim),
        count_(curve_.size() - degree_),
        next_(curve_.knots.size()),
        previous_(next_.size()),
        moved_(next_.size()),
        fresh_((degree_ + 2) * width_),
        residual_(width_) {
    std::iota(next_.begin(), next_.end(), 1);
    std::iota(previous_.begin(), previous_.end(), static_cast<std::size_t>(-1));
    if (periodic_) {
      next_[curve_.size() - 1] = degree_;
      previous_[degree_] = curve_.size() - 1;
    }
  }

  /// Removes one copy of the knot `t` if the curve stays within `tol`.
  bool remove(double t, double tol) {
    const auto after = std::upper_bound(curve_.knots.begin(), curve_.knots.end(), t);
    return try_node(after - curve_.knots.begin() - 1, tol, tol);
  }

  /// Tries each knot once, and returns how many went. `step` limits each move and `tol` their sum. With `spread`, the
  /// knot after a removal is left alone, so that spans grow evenly.
  std::size_t sweep(double step, double tol, bool spread) {
    const std::size_t before = count_;
    std::size_t node = degree_;
    bool rest = false;
    for (std::size_t left = count_ - 1; left > 0; --left) {
      node = next_[node];
      if (curve_.knots[node] == curve_.knots[next_[node]]) continue;
      const std::size_t count = count_;
      const double t = curve_.knots[node];
      while (!rest && node != static_cast<std::size_t>(degree_) && curve_.knots[node] == t &&
             try_node(node, step, tol)) {
        node = previous_[node];
      }
      rest = spread && count_ < count;
    }
    return before - count_;
  }

  double moved() const { return largest_magnitude(moved_); }

  Curve curve() const {
    Curve result{.degree = degree_, .dim = curve_.dim, .closed = curve_.closed};
    std::vector<double> knots;
    std::size_t node = degree_;
    for (std::size_t i = 0; i < count_; ++i, node = next_[node]) knots.push_back(curve_.knots[node]);
    result.knots = periodic_ ? periodic_knots(knots, range_.end, degree_)
                             : clamped_knots(std::span(knots).subspan(1), range_, degree_);
    node = degree_;
    for (int i = 0; i < degree_; ++i) node = previous_[node];
    for (std::size_t i = 0; i < count_ + degree_; ++i, node = next_[node]) {
      result.control_points.insert(result.control_points.end(), point(node), point(node) + width_);
    }
    return project(std::move(result), columns_);
  }

 private:
  /// The nodes round a knot, which is entry degree + 1, with their knots unwrapped.
  struct Neighbourhood {
    std::array<std::size_t, 2 * max_degree + 4> nodes;
    std::array<double, 2 * max_degree + 4> knots;
  };

  const double* point(std::size_t node) const { return &curve_.control_points[node * width_]; }

  Neighbourhood neighbourhood_of(std::size_t node) const {
    Neighbourhood around;
    const int middle = degree_ + 1;
    const double period = range_.end - range_.start;
    around.nodes[middle] = node;
    around.knots[middle] = curve_.knots[node];
    double behind = 0;
    double ahead = 0;
    for (int i = 1; i <= middle; ++i) {
      const std::size_t left = around.nodes[middle - i] = previous_[around.nodes[middle - i + 1]];
      const std::size_t right = around.nodes[middle + i] = next_[around.nodes[middle + i - 1]];
      if (left > around.nodes[middle - i + 1]) behind += period;
      if (right < around.nodes[middle + i - 1]) ahead += period;
      around.knots[middle - i] = curve_.knots[left] - behind;
      around.knots[middle + i] = curve_.knots[right] + ahead;
    }
    return around;
  }

  /// Solves old[i] = share(i) fresh[i] + (1 - share(i)) fresh[i - 1] for i = 1 to `last`, but for one equation.
  /// Returns its index, and leaves its residual. The first and last of `fresh_` are old points.
  int solve(const Neighbourhood& around, int last) {
    const double t = around.knots[degree_ + 1];
    const auto share = [&](int i) { return (t - around.knots[i]) / (around.knots[i + degree_ + 1] - around.knots[i]); };
    const auto fresh = [&](int i) { return &fresh_[i * width_]; };
    const auto extrapolate = [&](const double* from, int through, double part, double* to) {
      for (std::size_t c = 0; c < width_; ++c) to[c] = from[c] + (point(around.nodes[through])[c] - from[c]) / part;
    };
    std::copy_n(point(around.nodes[0]), width_, fresh(0));
    std::copy_n(point(around.nodes[last + 1]), width_, fresh(last));
    int spare = 1;
    for (; spare < last && share(spare) >= 0.5; ++spare)
      extrapolate(fresh(spare - 1), spare, share(spare), fresh(spare));
    for (int i = last; i > spare; --i) extrapolate(fresh(i), i, 1 - share(i), fresh(i - 1));
    for (std::size_t c = 0; c < width_; ++c) {
      const double from = fresh(spare - 1)[c];
      residual_[c] = (point(around.nodes[spare])[c] - from) - share(spare) * (fresh(spare)[c] - from);
    }
    return spare;
  }

  /// At a break the two control points on it become one. The second goes.
  int solve_break(const Neighbourhood& around) {
    std::copy_n(point(around.nodes[0]), width_, fresh_.begin());
    for (std::size_t c = 0; c < width_; ++c) residual_[c] = point(around.nodes[1])[c] - fresh_[c];
    return 1;
  }

  /// The length of a row's coordinates plus the size of its radius.
  double disk_norm(const double* row) const {
    return norm(row, columns_.dim) + (columns_.radius ? std::abs(row[columns_.dim]) : 0);
  }

  /// How far the residual can move a rational curve. The move is (dA - C dw) / w, with C in the hull of the old points.
  double rational_move(const Neighbourhood& around, int spare, int last) const {
    double lightest = fresh_[width_ - 1];
    for (int i = 1; i <= last; ++i) lightest = std::min(lightest, fresh_[i * width_ + width_ - 1]);
    double worst = 0;
    std::vector<double> row(width_);
    std::size_t node = around.nodes[spare];
    for (int i = 0; i < degree_ && (periodic_ || node > 0); ++i) node = previous_[node];
    for (int i = 0; i <= 2 * degree_ && node < curve_.size(); ++i, node = next_[node]) {
      const double weight = point(node)[width_ - 1];
      for (std::size_t c = 0; c < width_; ++c) row[c] = residual_[c] - point(node)[c] / weight * residual_.back();
      worst = std::max(worst, disk_norm(row.data()));
      lightest = std::min(lightest, weight);
    }
    return lightest > 0 ? worst / lightest : std::numeric_limits<double>::infinity();
  }

  /// Removes `node`, the last copy of its knot, if the limits allow.
  bool try_node(std::size_t node, double step, double tol) {
    const int middle = degree_ + 1;
    if (periodic_ && count_ < static_cast<std::size_t>(degree_) + 2) return false;
    const Neighbourhood around = neighbourhood_of(node);
    int last = middle;
    while (last > 0 && around.knots[last] == around.knots[middle]) --last;
    const int spare = last > 0 ? solve(around, last) : solve_break(around);
    const double move = columns_.weight ? rational_move(around, spare, last) : disk_norm(residual_.data());
    if (!(move <= step)) return false;
    for (int i = spare; i <= spare + degree_; ++i) {
      if (!(moved_[around.nodes[i]] + move <= tol)) return false;
    }
    for (int i = spare; i <= spare + degree_; ++i) moved_[around.nodes[i]] += move;
    for (int i = 1; i < middle; ++i) {
      const double* from = i < last ? &fresh_[i * width_] : point(around.nodes[i + 1]);
      std::copy_n(from, width_, &curve_.control_points[around.nodes[i] * width_]);
    }
    moved_[previous_[node]] = std::max(moved_[previous_[node]], moved_[node]);
    next_[previous_[node]] = next_[node];
    previous_[next_[node]] = previous_[node];
    --count_;
    return true;
  }

  bool periodic_;
  Columns columns_;
  Curve curve_;
  Interval range_;
  int degree_;
  std::size_t width_;
  std::size_t count_;  ///< The nodes from the start of the domain up to its end.
  std::vector<std::size_t> next_;
  std::vector<std::size_t> previous_;
  std::vector<double> moved_;
  std::vector<double> fresh_;
  std::vector<double> residual_;
};

void check_removal_tolerance(double tol) {
  if (!(tol >= 0 && std::isfinite(tol))) throw OptionError(fmt::format("tol must be 0 or more, not {}", tol));
}

}  // namespace

std::optional<Curve> remove_knot(const Curve& curve, double t, double tol) {
  validate(curve);
  check_removal_tolerance(tol);
  const std::span<const double> inner = knots_inside(curve, domain(curve));
  if (std::find(inner.begin(), inner.end(), t) == inner.end()) {
    throw OptionError(fmt::format("{} is not an inner knot of the curve", t));
  }
  KnotList list(curve);
  if (!list.remove(t, tol)) return std::nullopt;
  return list.curve();
}

Curve simplify(const Curve& curve, double tol, double* moved) {
  validate(curve);
  check_removal_tolerance(tol);
  KnotList list(curve);
  // Knots that only rounding holds in place go first, and then the cheap ones before the dear.
  const double rounding = 256 * double_epsilon * largest_magnitude(curve.control_points);
  std::size_t removed = list.sweep(std::min(rounding, tol), tol, false);
  constexpr int most_sweeps = 32;
  for (const double share : {1.0 / 4096, 1.0 / 256, 1.0 / 64, 1.0 / 16, 1.0 / 8, 1.0 / 4, 1.0 / 2, 1.0}) {
    for (int round = 0; round < most_sweeps; ++round) {
      const std::size_t gone = list.sweep(share * tol, tol, true);
      removed += gone;
      if (gone == 0) break;
    }
  }
  if (moved != nullptr) *moved = list.moved();
  return removed > 0 ? list.curve() : curve;
}

}  // namespace batten
