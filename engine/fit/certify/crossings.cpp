#include "engine/fit/certify/crossings.hpp"

#include <algorithm>
#include <cmath>
#include <type_traits>
#include <utility>

#include "engine/fit/certify/box_tree.hpp"
#include "engine/geometry/bezier.hpp"

namespace batten::engine::fit {
namespace {

/// After this many halvings, an arc is a billionth of its span.
constexpr int most_halvings = 30;

struct Range {
  double low, high;
};

/// The tests on pairs of plane arcs. `margin` is the rounding of their coordinates.
template <class Arc>
class ArcTests {
 public:
  explicit ArcTests(double margin) : margin_(margin) {}

  bool is_simple(const Arc& arc, int halvings = 0) const {
    const Vec2 along = chord(arc);
    double least = HUGE_VAL;
    for (int k = 0; k < arc.degree(); ++k) least = std::min(least, step(arc[k], arc[k + 1], along));
    if (least > 0 || is_point(arc)) return true;
    if (halvings == most_halvings) return false;
    Arc second = arc;
    const Arc first = second.take_before(0.5);
    return is_simple(first, halvings + 1) && is_simple(second, halvings + 1) && only_join(first, second);
  }

  /// True if two arcs have no point in common but the end of `a`, which is the start of `b`.
  bool only_join(const Arc& a, const Arc& b, int halvings = 0) const {
    if (is_divided(a, b, {b[1][0] - b[0][0], b[1][1] - b[0][1]})) return true;
    if (is_point(a) || is_point(b)) return true;
    const Vec2 in = direction(a), out = direction(b);
    if (is_divided(a, b, {in[0] + out[0], in[1] + out[1]})) return true;
    if (halvings == most_halvings) return false;
    Arc near_a = a, far_b = b;
    const Arc far_a = near_a.take_before(0.5), near_b = far_b.take_before(0.5);
    return only_join(near_a, near_b, halvings + 1) && are_apart(far_a, b) && are_apart(near_a, far_b);
  }

  bool are_apart(const Arc& a, const Arc& b, int halvings = 0) const {
    const Vec2 along_a = direction(a), across_a{-along_a[1], along_a[0]};
    const Range strip_a = extent(a, across_a);
    if (has_gap(strip_a, extent(b, across_a))) return true;
    const Vec2 along_b = direction(b), across_b{-along_b[1], along_b[0]};
    const Range strip_b = extent(b, across_b);
    if (has_gap(strip_b, extent(a, across_b))) return true;
    const Range length_a = extent(a, along_a), length_b = extent(b, along_b);
    if (has_gap(length_a, extent(b, along_a)) || has_gap(length_b, extent(a, along_b))) return true;
    if (runs_through(b, strip_a, across_a) && runs_through(a, strip_b, across_b)) return false;
    const double size_a = std::max(length_a.high - length_a.low, strip_a.high - strip_a.low);
    const double size_b = std::max(length_b.high - length_b.low, strip_b.high - strip_b.low);
    if (std::max(size_a, size_b) <= margin_ || halvings == 4 * most_halvings) return false;
    Arc second = size_a >= size_b ? a : b;
    const Arc first = second.take_before(0.5);
    const Arc& other = size_a >= size_b ? b : a;
    return are_apart(first, other, halvings + 1) && are_apart(second, other, halvings + 1);
  }

  /// True if the whole arc is within rounding of its start.
  bool is_point(const Arc& arc) const {
    double size = 0;
    for (int k = 1; k <= arc.degree(); ++k)
      size = std::max({size, std::abs(arc[k][0] - arc[0][0]), std::abs(arc[k][1] - arc[0][1])});
    return size <= point_size * margin_;
  }

 private:
  /// In margins. The neighbours of a longer arc are far enough apart to be told from each other.
  static constexpr double point_size = 16;

  static double step(const double* from, const double* to, Vec2 along) {
    return (to[0] - from[0]) * along[0] + (to[1] - from[1]) * along[1];
  }

  static Vec2 chord(const Arc& arc) { return {arc[arc.degree()][0] - arc[0][0], arc[arc.degree()][1] - arc[0][1]}; }

  static Vec2 direction(const Arc& arc) {
    const Vec2 along = chord(arc);
    const double length = norm(along.data(), 2);
    return length > 0 ? Vec2{along[0] / length, along[1] / length} : Vec2{1, 0};
  }

  static Range extent(const Arc& arc, Vec2 along) {
    Range range{HUGE_VAL, -HUGE_VAL};
    for (int k = 0; k <= arc.degree(); ++k) {
      const double place = dot(arc[k], along.data(), 2);
      range = {std::min(range.low, place), std::max(range.high, place)};
    }
    return range;
  }

  bool has_gap(Range a, Range b) const { return std::max(a.low - b.high, b.low - a.high) > margin_; }

  /// True if the arc has an end on each side of a strip. Two arcs that run through each other's strips cross.
  static bool runs_through(const Arc& arc, Range strip, Vec2 across) {
    const double start = dot(arc[0], across.data(), 2), end = dot(arc[arc.degree()], across.data(), 2);
    return std::min(start, end) < strip.low && std::max(start, end) > strip.high;
  }

  /// True if `a` lies behind the joint in this direction, and `b` ahead of it.
  static bool is_divided(const Arc& a, const Arc& b, Vec2 along) {
    double least = HUGE_VAL;
    for (int k = 0; k < a.degree(); ++k)
      least = std::min({least, step(a[k], a[a.degree()], along), step(b[0], b[k + 1], along)});
    return least > 0;
  }

  double margin_;
};

/// A ring needs three arcs, so that no two are neighbours at both ends.
template <class Arc>
class CrossingSearch {
 public:
  /// `weights` are laid out as the chain's coordinates are. Only a rational `Arc` reads them.
  CrossingSearch(const kernels::ArcChain& chain, bool ring, double margin, const double* weights = nullptr)
      : ring_(ring), margin_(margin), tests_(margin), chain_(chain), weights_(weights) {}

  /// The arcs that cross, in no order.
  std::vector<std::size_t> run(bool first_only) const {
    std::vector<std::size_t> found;
    const auto stops_at = [&](bool is_clear, std::size_t i, std::size_t j) {
      if (!is_clear) found.insert(found.end(), {i, j});
      return !is_clear && first_only;
    };
    const auto stops_after = [&](std::size_t i) {
      const std::size_t next = i + 1 < chain_.count ? i + 1 : 0;
      return stops_at(tests_.is_simple(arc(i)), i, i) ||
             ((next > 0 || ring_) && stops_at(tests_.only_join(arc(i), arc(next)), i, next));
    };
    const BoxTree tree(chain_, margin_);
    if (std::ranges::any_of(tree.turning_arcs(), stops_after) || stops_after(chain_.count - 1)) return found;
    tree.any_pair([&](std::size_t i, std::size_t j) {
      return !(ring_ && j - i + 1 == chain_.count) && stops_at(is_clear(i, j), i, j);
    });
    return found;
  }

 private:
  Arc arc(std::size_t i) const {
    Arc result(chain_.degree, 2);
    for (int k = 0; k <= result.degree(); ++k) {
      result[k][0] = chain_.x[i + k * chain_.stride];
      result[k][1] = chain_.y[i + k * chain_.stride];
      if constexpr (std::is_same_v<Arc, RationalCubic>) result[k][2] = weights_[i + k * chain_.stride];
    }
    return result;
  }

  /// Two arcs with nothing but points between them are neighbours.
  bool is_clear(std::size_t i, std::size_t j) const {
    const Arc first = arc(i), second = arc(j);
    if (tests_.are_apart(first, second)) return true;
    const auto are_points = [&](std::size_t from, std::size_t end) {
      while (from < end && tests_.is_point(arc(from))) ++from;
      return from == end;
    };
    if (are_points(i + 1, j)) return tests_.only_join(first, second);
    return ring_ && are_points(0, i) && are_points(j + 1, chain_.count) && tests_.only_join(second, first);
  }

  bool ring_;
  double margin_;
  ArcTests<Arc> tests_;
  kernels::ArcChain chain_;
  const double* weights_;
};

std::vector<std::size_t> in_order(std::vector<std::size_t> found) {
  std::ranges::sort(found);
  found.erase(std::unique(found.begin(), found.end()), found.end());
  return found;
}

template <class Arc>
std::vector<std::size_t> find_crossing_spans(const Polyline& polyline, const Plane& plane,
                                             const kernels::CurveBounds& curve, bool first_only) {
  const int degree = curve.shape.degree;
  const kernels::ArcChain own{degree, curve.spans, curve.work, curve.work + curve.control_stride,
                              curve.shape.dim * curve.control_stride};
  const bool ring = is_ring(polyline.samples), in_thirds = ring && double(curve.spans) - curve.empty_spans < 3;
  const double margin = 8 * double_epsilon * polyline.frame.half_diagonal;
  if (plane.dim == 2 && plane.x[0] == 1 && curve.empty_spans == 0 && !in_thirds)
    return in_order(CrossingSearch<Arc>(own, ring, margin).run(first_only));

  PaddedColumns copies(2 * (degree + 1), curve.spans + 4);
  PoolVector<std::size_t> spans;  // Of each copy.
  for (std::size_t span = 0; span < curve.spans; ++span) {
    if (curve.knots[span + degree] == curve.knots[span + degree + 1]) continue;
    Arc rest(degree, 2);
    for (int k = 0; k <= degree; ++k)
      std::ranges::copy(plane.project(own.x + k * own.stride + span, curve.control_stride), rest[k]);
    for (int parts = in_thirds ? 3 : 1; parts > 0; --parts) {
      const Arc part = parts > 1 ? rest.take_before(1.0 / parts) : rest;
      for (int k = 0; k < 2 * (degree + 1); ++k) copies[k][spans.size()] = part[k / 2][k % 2];
      spans.push_back(span);
    }
  }
  std::vector<std::size_t> found =
      CrossingSearch<Arc>({degree, spans.size(), copies[0], copies[1], 2 * copies.stride()}, ring, margin)
          .run(first_only);
  for (std::size_t& arc : found) arc = spans[arc];
  return in_order(std::move(found));
}

}  // namespace

std::vector<std::size_t> crossing_spans(const Polyline& polyline, const Plane& plane, const kernels::CurveBounds& curve,
                                        bool first_only) {
  if (curve.shape.degree == 2) return find_crossing_spans<BezierArc<2, 2>>(polyline, plane, curve, first_only);
  if (curve.shape.degree == 3) return find_crossing_spans<BezierArc<3, 2>>(polyline, plane, curve, first_only);
  return find_crossing_spans<BezierArc<0, 2>>(polyline, plane, curve, first_only);
}

std::vector<std::size_t> crossing_arcs(std::span<const RationalCubic> arcs, bool ring, double margin) {
  const std::size_t parts = ring && arcs.size() < 3 ? 3 : 1, count = parts * arcs.size();
  PaddedColumns columns(12, count);
  for (std::size_t i = 0; i < arcs.size(); ++i) {
    RationalCubic rest = arcs[i];
    for (std::size_t j = 0; j < parts; ++j) {
      const RationalCubic part = j + 1 < parts ? rest.take_before(1.0 / double(parts - j)) : rest;
      for (int k = 0; k < 12; ++k) columns[k][i * parts + j] = part[k / 3][k % 3];
    }
  }
  for (int k = 0; k < 12; ++k) columns.pad(k, count, 0, 0);
  std::vector<std::size_t> found =
      CrossingSearch<RationalCubic>({3, count, columns[0], columns[1], 3 * columns.stride()}, ring, margin, columns[2])
          .run(false);
  for (std::size_t& arc : found) arc /= parts;
  return in_order(std::move(found));
}

}  // namespace batten::engine::fit
