#include "engine/sketch/adjust.hpp"

#include <algorithm>
#include <array>
#include <span>

#include "engine/geometry/banded.hpp"
#include "engine/geometry/vectors.hpp"
#include "engine/sketch/joints.hpp"

namespace batten::engine::sketch {
namespace {

/// The steps that follow the vertices, and the most in all. The later ones only close the joints, which is quicker.
constexpr int fitting_steps = 5, most_steps = 14;
/// In tolerances. A step that moves no circle by more ends the fitting.
constexpr double least_move = 1e-3;
/// The weight that holds each unknown of a circle where it is, beside that of 1 on each vertex.
constexpr double damping = 1e-4;
/// A slide by this share of the segment's length costs as much as an error of one tolerance at a vertex.
constexpr double slide_scale = 0.1, longest_slide_scale = 1e4;
/// One step shortens a segment by at most this share at each end.
constexpr double most_slide = 0.35;
/// Keeps the system regular where constraints repeat each other, relative to its diagonal.
constexpr double regularisation = 1e-13;

/// How one constraint changes with the unknowns of one segment. A circle's move is a sum of 1, x and r^2 / 2, where x
/// is the way along its tangent from its origin, and r the distance from there.
struct Derivative {
  std::size_t row;
  bool at_tail;
  Vec3 inward, aside;
  double slide;
};

/// A segment as a part of the system.
struct Member {
  Segment* segment;
  bool is_free;        ///< Otherwise its circle is held.
  Symmetric inverse;   ///< Of the normal matrix.
  Vec3 inward, aside;  ///< The step.
  double slide_variance;
  std::array<Derivative, 10> derivatives;
  std::size_t derivative_count;
};

/// The scale of a segment's unknowns.
double extent_of(const Segment& segment) { return std::max(std::abs(segment.length()), 1e-3); }

/// The inverse normal matrix, and the step that the vertices alone ask for.
void prepare(Member& member, bool follows_vertices) {
  const Segment& segment = *member.segment;
  const Circle& circle = segment.circle;
  const double extent = extent_of(segment);
  member.slide_variance = std::pow(std::min(slide_scale * extent, longest_slide_scale), 2);
  member.inward = member.aside = {};
  member.derivative_count = 0;
  if (!member.is_free) return;
  const Moments moments(segment.sums);
  const Vec3 way = moments.mean() - circle.origin;
  const auto along = [&](Vec3 axis) { return Quadratic{0, axis, dot(way, axis)}; };
  const Quadratic one{0, {}, 1}, x = along(circle.tangent), half_square{0.5, way, dot(way, way) / 2};
  const auto products = [&](const Quadratic& f) {
    return Vec3{moments.product(one, f), moments.product(x, f), moments.product(half_square, f)};
  };
  const Vec3 a = products(one), b = products(x), c = products(half_square);
  const double half = std::min(extent / 2, 2 / std::max(circle.curvature, 1e-300)), square = half * half;
  Symmetric normal{a.x + damping, a.y, a.z, b.y + damping * square, b.z, c.z + damping * square * square / 4};
  if (segment.kind == SegmentKind::line) normal.xz = normal.yz = 0, normal.zz = 1;
  const Symmetric m = normal.adjugate();
  const double scale = 1 / (normal.xx * m.xx + normal.xy * m.xy + normal.xz * m.xz);
  member.inverse = {scale * m.xx, scale * m.xy, scale * m.xz,
                    scale * m.yy, scale * m.yz, segment.kind == SegmentKind::line ? 0 : scale * m.zz};
  if (!follows_vertices) return;
  member.inward = member.inverse * (products(along(circle.normal)) - circle.curvature * c);
  member.aside = member.inverse * products(along(circle.binormal()));
}

/// Moves the circle by its step. The ends go to the feet of where the step would put them.
void take_step(const Member& member, double head_slide, double tail_slide) {
  Segment& segment = *member.segment;
  Circle& circle = segment.circle;
  const double most = most_slide * extent_of(segment);
  segment.head.param += std::clamp(head_slide, -2 * most, most);
  segment.tail.param += std::clamp(tail_slide, -most, 2 * most);
  if (!member.is_free) return;
  const Vec3 head = circle.at(segment.head.param), tail = circle.at(segment.tail.param), n = circle.normal,
             b = circle.binormal();
  const Vec3 &in = member.inward, &out = member.aside;
  const double k = circle.curvature;
  const Vec3 tangent = unit(circle.tangent + in.y * n + out.y * b), bend = (k + in.z + k * k * in.x) * n + out.z * b;
  circle = circle_through(circle.origin + in.x * n + out.x * b, tangent, bend - dot(bend, tangent) * circle.tangent);
  segment.head.param = circle.foot(head, segment.head.param);
  segment.tail.param = circle.foot(tail, segment.tail.param);
}

/// The parameter at which a segment best passes an outer vertex, where noise has put the vertices out of order.
double outer_param(const Vertices& vertices, const Segment& segment, bool at_tail, double near) {
  constexpr double reach = 3;
  const Index start = at_tail ? segment.last : segment.first, step = at_tail ? -1 : 1;
  const double own = segment.circle.foot(vertices.point(start), near);
  double most_back = 0;
  for (Index k = 1; k < segment.count(); ++k) {
    const double back = double(step) * (own - segment.circle.foot(vertices.point(start + k * step), own));
    if (back < -reach || back > reach) break;
    most_back = std::max(most_back, back);
  }
  return own - double(step) * most_back / 2;
}

/// Puts the origin at the middle vertex, and the ends at the feet of their points.
void start_params(const Vertices& vertices, Segment& segment) {
  constexpr int stations = 4;
  const Index middle = segment.first + (segment.last - segment.first) / 2;
  Circle& circle = segment.circle;
  circle = circle.moved(circle.foot(
      segment.count() > 2 ? vertices.point(middle) : mix(vertices.point(middle), vertices.point(middle + 1), 0.5)));
  const auto walk = [&](const SegmentEnd& end, Index vertex) {
    double param = 0;
    for (int k = 1; k <= stations && circle.curvature > 0; ++k)
      param = circle.foot(vertices.point(middle + (vertex - middle) * k / stations), param);
    return circle.foot(end.point, param);
  };
  segment.head.param = walk(segment.head, segment.first);
  segment.tail.param = walk(segment.tail, segment.last);
}

class Adjustment {
 public:
  Adjustment(Chain& chain, std::size_t first, std::size_t count)
      : vertices_(*chain.vertices), is_ring_(chain.is_ring() && count == chain.size()), is_circle_(chain.is_circle()) {
    const auto add = [&](Segment* segment, bool is_free) {
      if (segment != nullptr && !segment->is_spline()) members_.push_back({segment, is_free});
    };
    members_.reserve(count + 2);
    if (!is_ring_) add(chain.before(first), false);
    for (std::size_t k = 0; k < count; ++k) add(&chain.segments[(first + k) % chain.size()], true);
    if (!is_ring_) add(chain.after((first + count - 1) % chain.size()), false);
  }

  void run() {
    for (const Member& member : members_) {
      if (member.is_free) start_params(vertices_, *member.segment);
    }
    bool follows_vertices = true;
    for (int step = 0; step < most_steps; ++step) {
      for (Member& member : members_) prepare(member, follows_vertices);
      set_constraints();
      if ((!follows_vertices && is_closed_) || !solve()) break;
      follows_vertices = follows_vertices && step + 1 < fitting_steps && largest_move_ > least_move;
    }
    set_points();
  }

 private:
  /// The joints are taken from both ends of a ring in turn, which keeps its system banded.
  void set_constraints() {
    errors_.clear();
    is_closed_ = true;
    const std::size_t count = members_.size();
    if (!is_ring_ && members_[0].is_free) hold(members_[0], false);
    for (std::size_t i = 0; i + (is_ring_ ? 0 : 1) < count; ++i) {
      const std::size_t k = !is_ring_ ? i : i % 2 == 0 ? i / 2 : count - 1 - i / 2;
      join(members_[k], members_[(k + 1) % count]);
    }
    if (!is_ring_ && members_.back().is_free && !is_circle_) hold(members_.back(), true);
  }

  /// A segment at one of its ends.
  struct Side {
    Member& member;
    bool at_tail;
    Circle here;
    Vec3 value, slope;  ///< Of the three parts of a move.

    Side(Member& own, bool is_tail) : member(own), at_tail(is_tail) {
      const Circle& circle = own.segment->circle;
      here = circle.moved(at_tail ? own.segment->tail.param : own.segment->head.param);
      const Vec3 way = here.origin - circle.origin;
      value = {1, dot(way, circle.tangent), dot(way, way) / 2};
      slope = {0, dot(here.tangent, circle.tangent), value.y};
    }

    /// `moved` is what a slide changes, and `parts` what a move across the circle does.
    void add(std::size_t row, Vec3 axis, Vec3 moved, Vec3 parts) const {
      member.derivatives[member.derivative_count++] = {row, at_tail, dot(axis, here.normal) * parts,
                                                       dot(axis, here.binormal()) * parts, dot(axis, moved)};
    }
    void add_position(std::size_t row, Vec3 axis) const { add(row, axis, here.tangent, value); }
    void add_direction(std::size_t row, Vec3 axis) const { add(row, axis, here.curvature * here.normal, slope); }
  };

  /// The first two lie in the plane of a flat sketch.
  std::span<const Vec3> axes_of(const Circle& circle) {
    axes_ = {circle.tangent, circle.normal, circle.binormal()};
    return std::span(axes_).first(vertices_.is_flat ? 2 : 3);
  }

  std::size_t add_row(double error, double allowed) {
    errors_.push_back(error);
    is_closed_ = is_closed_ && std::abs(error) <= allowed;
    return errors_.size() - 1;
  }

  void hold(Member& member, bool at_tail) {
    const SegmentEnd& end = at_tail ? member.segment->tail : member.segment->head;
    if (!end.is_fixed || !member.is_free) return;
    const Side side(member, at_tail);
    for (const Vec3 axis : axes_of(side.here))
      side.add_position(add_row(dot(axis, side.here.origin - end.point), vertices_.resolution / 4), axis);
  }

  void join(Member& first, Member& second) {
    constexpr double direction_resolution = 1e-12;
    const SegmentEnd& end = first.segment->tail;
    hold(first, true);
    hold(second, false);
    const Side a(first, true), b(second, false);
    const std::span<const Vec3> axes = axes_of(a.here);
    for (const Vec3 axis : axes.first(end.is_fixed ? 0 : axes.size())) {
      const std::size_t row = add_row(dot(axis, a.here.origin - b.here.origin), vertices_.resolution / 4);
      a.add_position(row, axis);
      b.add_position(row, -1 * axis);
    }
    for (const Vec3 axis : axes.subspan(end.is_smooth ? 1 : axes.size())) {
      const std::size_t row = add_row(dot(axis, a.here.tangent - b.here.tangent), direction_resolution);
      a.add_direction(row, axis);
      b.add_direction(row, -1 * axis);
    }
  }

  static std::span<const Derivative> derivatives_of(const Member& member) {
    return std::span(member.derivatives).first(member.derivative_count);
  }

  /// How freely an end can slide.
  static double slide_variance(const Member& member, bool at_tail) {
    return !member.is_free && (at_tail ? member.segment->tail : member.segment->head).is_fixed ? 0
                                                                                               : member.slide_variance;
  }

  /// The multipliers that close the joints to first order, in `errors_`.
  bool find_multipliers() {
    std::size_t band = 0;
    for (const Member& member : members_) {
      if (member.derivative_count > 0)
        band = std::max(band, derivatives_of(member).back().row - member.derivatives[0].row);
    }
    BandedMatrix matrix(errors_.size(), band, band);
    for (const Member& member : members_) {
      for (const Derivative& a : derivatives_of(member)) {
        errors_[a.row] += dot(a.inward, member.inward) + dot(a.aside, member.aside);
        const Vec3 inward = member.inverse * a.inward, aside = member.inverse * a.aside;
        const double slide = a.slide * slide_variance(member, a.at_tail);
        for (const Derivative& b : derivatives_of(member))
          matrix(a.row, b.row) +=
              dot(inward, b.inward) + dot(aside, b.aside) + (a.at_tail == b.at_tail ? slide * b.slide : 0);
      }
    }
    for (std::size_t row = 0; row < errors_.size(); ++row)
      matrix(row, row) += regularisation * matrix(row, row) + 1e-100;
    if (!matrix.factor()) return false;
    matrix.solve(errors_.data(), 1);
    return all_finite(errors_);
  }

  bool solve() {
    if (!errors_.empty() && !find_multipliers()) return false;
    largest_move_ = 0;
    for (Member& member : members_) {
      double slides[2] = {};
      for (const Derivative& each : derivatives_of(member)) {
        const double multiplier = -errors_[each.row];
        member.inward += member.inverse * (multiplier * each.inward);
        member.aside += member.inverse * (multiplier * each.aside);
        slides[each.at_tail ? 1 : 0] += multiplier * each.slide * slide_variance(member, each.at_tail);
      }
      const double half = extent_of(*member.segment) / 2;
      for (const Vec3 move : {member.inward, member.aside})
        largest_move_ =
            std::max(largest_move_, std::abs(move.x) + half * (std::abs(move.y) + half * std::abs(move.z) / 2));
      take_step(member, slides[0], slides[1]);
    }
    return true;
  }

  void set_outer_point(const Member& member, bool at_tail) const {
    Segment& segment = *member.segment;
    SegmentEnd& end = at_tail ? segment.tail : segment.head;
    if (!member.is_free || end.is_fixed) return;
    end.param =
        end.is_shared ? outer_param(vertices_, segment, at_tail, end.param) : segment.circle.foot(end.point, end.param);
    end.point = segment.circle.at(end.param);
  }

  void set_points() {
    const std::size_t count = members_.size();
    for (std::size_t k = 0; k + (is_ring_ ? 0 : 1) < count; ++k) {
      Segment &first = *members_[k].segment, &second = *members_[(k + 1) % count].segment;
      if (!first.tail.is_fixed) first.tail.point = second.head.point = first.circle.at(first.tail.param);
      locate_joint(vertices_, first, second);
    }
    if (is_ring_) return;
    Segment &first = *members_[0].segment, &last = *members_.back().segment;
    set_outer_point(members_[0], false);
    set_outer_point(members_.back(), true);
    if (members_[0].is_free) locate_end(vertices_, first, false);
    if (members_.back().is_free) locate_end(vertices_, last, true);
    if (!is_circle_) return;
    first.tail.param = first.head.param + full_turn / first.circle.curvature;
    first.tail.point = first.head.point;
  }

  const Vertices& vertices_;
  bool is_ring_;
  bool is_circle_;
  std::vector<Member> members_;
  std::vector<double> errors_;  ///< Of each constraint.
  std::array<Vec3, 3> axes_;
  bool is_closed_ = false;  ///< Every constraint holds.
  double largest_move_ = 0;
};

}  // namespace

void adjust(Chain& chain, std::size_t first, std::size_t count) { Adjustment(chain, first, count).run(); }

}  // namespace batten::engine::sketch
