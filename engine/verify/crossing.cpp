// The check that a curve does not cross itself where its samples do not.
//
// Pairs of arcs are halved until a line parts them or both are straight to within the slack, and straight ones are
// intersected as segments. So it reports only a crossing that it has found.
#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <complex>
#include <span>

#include "engine/verify/checks.hpp"

namespace batten::engine::verify {
namespace {

using Flat = std::complex<double>;

/// In tolerances: the height of flat samples, and the gap at which a polyline counts as touching itself.
constexpr double contact = 1e-3;
/// Rounding in the plane, where the samples are at most about 4 from the origin.
constexpr double flat_rounding = 16 * std::numeric_limits<double>::epsilon();

double inner(Flat a, Flat b) { return a.real() * b.real() + a.imag() * b.imag(); }
double wedge(Flat a, Flat b) { return a.real() * b.imag() - a.imag() * b.real(); }

/// Where the foot of `point` lies on the segment from `start` to `end`, from 0 to 1.
double foot_share(Flat point, Flat start, Flat end) {
  return start == end ? 0 : std::clamp(inner(point - start, end - start) / std::norm(end - start), 0.0, 1.0);
}

/// True if two segments that are not parallel share a point, or miss that by no more than `rounding` at an end.
bool segments_meet(Flat a, Flat b, Flat c, Flat d, double rounding) {
  const double first = std::abs(b - a), second = std::abs(d - c), area = wedge(b - a, d - c);
  if (!(std::abs(area) > 16 * rounding * (first + second))) return false;
  const auto within = [&](double share, double length) {
    return std::abs(share - 0.5) * length <= length / 2 + rounding;
  };
  return within(wedge(c - a, d - c) / area, first) && within(wedge(c - a, b - a) / area, second);
}

/// The plane through the first sample, the one farthest from it, and the one farthest from the line of those two.
/// Samples on a line lie in many planes. Then it is the curve's own, if the curve has one.
class Projection {
 public:
  Projection(const Subject& subject, const Path& path) : dim_(subject.space.dim) {
    std::vector<Point> points;
    for (std::size_t i = 0; i < subject.count; ++i) points.push_back(subject.sample(i));
    double most_height = contact * subject.tol + flat_rounding;
    aim(axes_[0], points);
    if (dim_ > 2 && length(farthest_outside(points)) <= most_height) {
      for (std::size_t span = 0; span < path.spans(); ++span) {
        const Arc arc = path.arc(span);
        for (int k = 0; k <= arc.degree(); ++k) points.push_back(arc.point(k));
      }
      most_height = subject.slack;
    }
    aim(axes_[1], points);
    is_flat = dim_ == 2 || length(farthest_outside(points)) <= most_height;
  }

  Flat operator()(const Point& point) const { return {product(point, axes_[0]), product(point, axes_[1])}; }

  bool is_flat = false;

 private:
  double product(const Point& a, const Point& b) const {
    double sum = 0;
    for (int d = 0; d < dim_; ++d) sum += a[d] * b[d];
    return sum;
  }
  double length(const Point& a) const { return std::sqrt(product(a, a)); }

  Point outside(Point point) const {
    for (const Point& axis : axes_) {
      const double along = product(point, axis);
      for (int d = 0; d < dim_; ++d) point[d] -= along * axis[d];
    }
    return point;
  }

  Point farthest_outside(std::span<const Point> points) const {
    Point farthest{};
    for (const Point& point : points) {
      if (const Point rest = outside(point); length(rest) > length(farthest)) farthest = rest;
    }
    return outside(farthest);
  }

  void aim(Point& axis, std::span<const Point> points) const {
    const Point farthest = farthest_outside(points);
    const double size = length(farthest);
    for (int d = 0; d < dim_ && size > 0; ++d) axis[d] = farthest[d] / size;
  }

  int dim_;
  Point axes_[2] = {};
};

/// The extents of some points along four directions, 45 degrees apart.
struct Octagon {
  std::array<double, 4> low{HUGE_VAL, HUGE_VAL, HUGE_VAL, HUGE_VAL};
  std::array<double, 4> high{-HUGE_VAL, -HUGE_VAL, -HUGE_VAL, -HUGE_VAL};

  void add(Flat point, double margin) {
    const std::array places{point.real(), point.imag(), (point.real() + point.imag()) / 2,
                            (point.real() - point.imag()) / 2};
    for (int k = 0; k < 4; ++k) {
      low[k] = std::min(low[k], places[k] - margin);
      high[k] = std::max(high[k], places[k] + margin);
    }
  }
  bool meets(const Octagon& other) const {
    for (int k = 0; k < 4; ++k) {
      if (!(low[k] <= other.high[k] && other.low[k] <= high[k])) return false;
    }
    return true;
  }
};

/// A tree of octagons round the links of a chain.
class Chain {
 public:
  explicit Chain(std::size_t links) : first_leaf_(std::bit_ceil(links)), nodes_(2 * first_leaf_) {}

  Octagon& link(std::size_t i) { return nodes_[first_leaf_ + i]; }

  /// True if `test(i, j)` holds for two links with i < j whose octagons meet.
  template <class Test>
  bool any_pair(const Test& test) {
    for (std::size_t node = first_leaf_; node-- > 1;) {
      for (int k = 0; k < 4; ++k) {
        nodes_[node].low[k] = std::min(nodes_[2 * node].low[k], nodes_[2 * node + 1].low[k]);
        nodes_[node].high[k] = std::max(nodes_[2 * node].high[k], nodes_[2 * node + 1].high[k]);
      }
    }
    return descend(1, 1, test);
  }

 private:
  template <class Test>
  bool descend(std::size_t a, std::size_t b, const Test& test) const {
    if (a > b || !nodes_[a].meets(nodes_[b])) return false;
    if (a >= first_leaf_) return a < b && test(a - first_leaf_, b - first_leaf_);
    for (std::size_t k = 0; k < 4; ++k) {
      if (descend(2 * a + k / 2, 2 * b + k % 2, test)) return true;
    }
    return false;
  }

  std::size_t first_leaf_;
  std::vector<Octagon> nodes_;
};

/// True if the polyline crosses itself, or turns back to within the contact of a part that it has left.
bool polyline_touches(const Subject& subject, const Projection& project, bool is_ring) {
  std::vector<Flat> points{project(subject.sample(0))};
  std::vector<double> ways{0};
  for (std::size_t i = 1; i <= subject.chords(); ++i) {
    const Flat point = project(subject.sample(i));
    if (point == points.back()) continue;
    ways.push_back(ways.back() + std::abs(point - points.back()));
    points.push_back(point);
  }
  const std::size_t chords = points.size() - 1;
  // A given tangent that points against its chord makes the curve retrace itself.
  const auto is_reversed = [&](std::size_t sample, std::size_t chord) {
    const std::optional<Point> tangent = subject.tangent(sample);
    return tangent && std::abs(std::arg(-project(*tangent) / (points[chord + 1] - points[chord]))) <= 2 * contact;
  };
  // An open polyline that ends on its start touches itself, and a tangent there may lead across its other end.
  if (is_ring && !subject.closed && (subject.tangent(0) || subject.tangent(subject.count - 1))) return true;
  if (chords < (is_ring ? 3 : 1) || is_reversed(0, 0) || is_reversed(subject.count - 1, chords - 1)) return true;

  const double gap = 1.001 * contact * subject.tol + 64 * subject.rounding;
  const auto is_near = [&](std::size_t vertex, std::size_t chord) {
    const double share = foot_share(points[vertex], points[chord], points[chord + 1]);
    const double apart = std::abs(points[chord] + share * (points[chord + 1] - points[chord]) - points[vertex]);
    const double way = std::abs(std::lerp(ways[chord], ways[chord + 1], share) - ways[vertex]);
    return apart <= gap &&
           (is_ring ? std::min(way, ways.back() - way) : way) > 1.99 * apart + flat_rounding * ways.back();
  };
  Chain chain(chords);
  for (std::size_t i = 0; i < chords; ++i) {
    for (const Flat end : {points[i], points[i + 1]}) chain.link(i).add(end, gap);
  }
  return chain.any_pair([&](std::size_t i, std::size_t j) {
    if (is_near(i, j) || is_near(i + 1, j) || is_near(j, i) || is_near(j + 1, i)) return true;
    const bool are_neighbours = j == i + 1 || (is_ring && j - i + 1 == chords);
    return !are_neighbours && segments_meet(points[i], points[i + 1], points[j], points[j + 1], 0);
  });
}

class CurveCrossings {
 public:
  CurveCrossings(const Subject& subject, const Path& path, const Projection& project, bool is_ring)
      : path_(path), project_(project), slack_(subject.slack), is_ring_(is_ring) {}

  /// Two spans that cross, or one twice.
  std::optional<std::pair<std::size_t, std::size_t>> find() const {
    const std::size_t spans = path_.spans();
    Chain chain(spans);
    for (std::size_t span = 0; span < spans; ++span) {
      const Arc arc = path_.arc(span);
      if (loops(arc, is_ring_ && spans == 1)) return std::pair(span, span);
      for (int k = 0; k <= arc.degree(); ++k) chain.link(span).add(project_(arc.point(k)), slack_);
    }
    std::pair<std::size_t, std::size_t> found;
    const bool any = chain.any_pair([&](std::size_t i, std::size_t j) {
      found = {i, j};
      return cross(path_.arc(i), path_.arc(j), j == i + 1, is_ring_ && j - i + 1 == spans);
    });
    return any ? std::optional(found) : std::nullopt;
  }

 private:
  static constexpr int most_halvings = 100;

  /// An arc's control points in the frame of a chord: their range along it, and across it.
  struct Extent {
    double first = HUGE_VAL, last = -HUGE_VAL, right = HUGE_VAL, left = -HUGE_VAL;

    double size() const { return std::max(last - first, left - right); }
    bool is_clear_of(const Extent& other) const {
      return std::max({first - other.last, other.first - last, right - other.left, other.right - left}) > flat_rounding;
    }
  };

  Flat start(const Arc& arc) const { return project_(arc.point(0)); }
  Flat end(const Arc& arc) const { return project_(arc.point(arc.degree())); }

  Extent extent(const Arc& arc, const Arc& frame) const {
    const Flat chord = end(frame) - start(frame), along = chord != Flat() ? chord / std::abs(chord) : Flat(1);
    Extent result;
    for (int k = 0; k <= arc.degree(); ++k) {
      const Flat point = project_(arc.point(k));
      result = {std::min(result.first, inner(along, point)), std::max(result.last, inner(along, point)),
                std::min(result.right, wedge(along, point)), std::max(result.left, wedge(along, point))};
    }
    return result;
  }

  /// True if an arc has an end on each side of the strip round another.
  bool runs_through(const Arc& arc, const Arc& other) const {
    const Flat chord = end(other) - start(other), along = chord / std::abs(chord);
    const Extent strip = extent(other, other);
    const double from = wedge(along, start(arc)), to = wedge(along, end(arc));
    return std::min(from, to) < strip.right && std::max(from, to) > strip.left;
  }

  /// True if every leg of the control polygon goes forward in this direction.
  bool advances(const Arc& arc, Flat direction) const {
    for (int k = 0; k < arc.degree(); ++k) {
      if (!(inner(project_(arc.point(k + 1)) - project_(arc.point(k)), direction) > 0)) return false;
    }
    return true;
  }

  bool loops(const Arc& arc, bool is_closed, int halvings = 0) const {
    if (advances(arc, end(arc) - start(arc)) || extent(arc, arc).size() <= slack_ || halvings == most_halvings)
      return false;
    Arc second = arc;
    const Arc first = second.take_first_half();
    return cross(first, second, true, is_closed) || loops(first, false, halvings + 1) ||
           loops(second, false, halvings + 1);
  }

  /// A joint is no crossing: `a` may end where `b` starts, and `b` may end where `a` starts.
  bool cross(const Arc& a, const Arc& b, bool a_joins_b, bool b_joins_a, int halvings = 0) const {
    if (a_joins_b != b_joins_a) {
      const Flat onward = a_joins_b ? end(b) - start(a) : end(a) - start(b);
      if (advances(a, onward) && advances(b, onward)) return false;
    }
    const Extent own_a = extent(a, a), own_b = extent(b, b);
    if (own_a.is_clear_of(extent(b, a)) || own_b.is_clear_of(extent(a, b)) || halvings == most_halvings) return false;
    const double bend_a = own_a.left - own_a.right, bend_b = own_b.left - own_b.right;
    if (!(std::max(bend_a, bend_b) > slack_)) {
      if (a_joins_b || b_joins_a || std::min(own_a.size(), own_b.size()) <= slack_) return false;
      if (std::abs(end(a) - start(b)) <= slack_ || std::abs(end(b) - start(a)) <= slack_) return false;
      if (!segments_meet(start(a), end(a), start(b), end(b), flat_rounding)) return false;
      // The chords of arcs that lie side by side can meet although the arcs do not.
      if (std::max(bend_a, bend_b) <= flat_rounding || (runs_through(b, a) && runs_through(a, b))) return true;
    }
    if (bend_a < bend_b) return cross(b, a, b_joins_a, a_joins_b, halvings);
    Arc second = a;
    const Arc first = second.take_first_half();
    return cross(first, b, false, b_joins_a, halvings + 1) || cross(second, b, a_joins_b, false, halvings + 1);
  }

  const Path& path_;
  const Projection& project_;
  double slack_;
  bool is_ring_;
};

}  // namespace

Verdict check_crossings(const Subject& subject, const Path& path) {
  if (subject.space.dim < 2) return {};
  const Projection project(subject, path);
  if (!project.is_flat) return {};
  const bool is_ring = subject.space.separation(subject.sample(0), subject.sample(subject.chords())) == 0;
  const auto spans = CurveCrossings(subject, path, project, is_ring).find();
  if (!spans || polyline_touches(subject, project, is_ring)) return {};
  const auto [first, second] = *spans;
  return {Breach::crossing, first == second
                                ? fmt::format("it crosses itself in span {}, and its samples do not", first)
                                : fmt::format("its spans {} and {} cross, and its samples do not", first, second)};
}

}  // namespace batten::engine::verify
