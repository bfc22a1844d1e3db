#include "engine/loft/solids.hpp"

#include <map>
#include <set>

#include "engine/curves/knots.hpp"
#include "engine/geometry/polylines.hpp"
#include "engine/loft/crossings.hpp"
#include "engine/slice/groups.hpp"
#include "engine/surfaces/net.hpp"

namespace batten::engine::loft {
namespace {

double bottom_of(const Face& face) { return face.surface.control_points[2]; }
double top_of(const Face& face) { return face.surface.control_points.back(); }
bool is_wall(const Face& face) { return face.role == Face::Role::tube || face.role == Face::Role::hole; }

double param_at_height(const Face& face, double height) {
  const Curve profile = iso_curve(face.surface, Direction::u, 0);
  double low = 0, high = 1;
  for (int halving = 0; halving < 55; ++halving)
    (evaluate(profile, (low + high) / 2)[2] < height ? low : high) = (low + high) / 2;
  // Right beside a knot, a cut would leave a span too short for CAD.
  for (const double knot : profile.knots) {
    if (std::abs(knot - low) < 1e-7 && knot > 0 && knot < 1) return knot;
  }
  return low;
}

/// The part of a wall below or above a height, with v from 0 to 1 again.
Face part_beside(Face face, double height, bool is_above) {
  const double at = param_at_height(face, height);
  const Interval range = is_above ? Interval{at, 1} : Interval{0, at};
  Curve lines = segment(lines_along(face.surface, Direction::v), range);
  for (double& v : lines.knots) v = (v - range.start) / (range.end - range.start);
  Surface& surface = face.surface = with_lines(face.surface, Direction::v, lines);
  for (std::size_t i = 0; i < surface.nu; ++i)
    surface.control_points[3 * (i * surface.nv + (is_above ? 0 : surface.nv - 1)) + 2] = height;
  return face;
}

/// A wall at one height.
struct Rim {
  enum class Side { below, above, both };

  std::size_t face;
  Side side;
  bool is_hole;
  Curve curve;
  std::vector<Vec3> outline;
  double area = 0;
};

Rim rim_of(const std::vector<Face>& faces, std::size_t index, double height) {
  const Face& face = faces[index];
  const auto side = top_of(face) == height      ? Rim::Side::below
                    : bottom_of(face) == height ? Rim::Side::above
                                                : Rim::Side::both;
  const double v = side == Rim::Side::both ? param_at_height(face, height) : side == Rim::Side::below ? 1 : 0;
  Rim rim{index, side, face.role == Face::Role::hole, iso_curve(face.surface, Direction::v, v)};
  for (const double u : subdivided(breakpoints(rim.curve), 12))
    rim.outline.push_back(Vec3::at(evaluate(rim.curve, u).data()));
  rim.outline.back() = rim.outline.front();
  rim.area = std::abs(signed_area(rim.outline));
  return rim;
}

bool surrounds(const Rim& outer, const Rim& inner) {
  return outer.area > inner.area && encloses(outer.outline, inner.outline);
}

class Closer {
 public:
  Closer(std::vector<Face>& faces, double margin) : faces_(faces), margin_(margin) {}

  int run() {
    std::set<double> heights;
    for (const Face& face : faces_) {
      if (is_wall(face)) heights.insert({bottom_of(face), top_of(face)});
    }
    for (const double height : heights) close_at(height);
    return number_solids();
  }

 private:
  struct Cap {
    Surface surface;
    std::vector<std::size_t> walls;
    double height;
    bool faces_up;
  };

  std::vector<Rim> rims_at(double height) const {
    std::vector<Rim> rims;
    for (std::size_t i = 0; i < faces_.size(); ++i) {
      if (is_wall(faces_[i]) && bottom_of(faces_[i]) <= height && height <= top_of(faces_[i]))
        rims.push_back(rim_of(faces_, i, height));
    }
    return rims;
  }

  void close_at(double height) {
    const std::vector<Rim> rims = rims_at(height);
    slice::Groups nests(rims.size());
    std::vector<std::uint32_t> touching;
    for (std::uint32_t i = 0; i < rims.size(); ++i) {
      for (std::uint32_t k = 0; k < i; ++k) {
        const bool both_end = rims[i].side != Rim::Side::both && rims[k].side != Rim::Side::both;
        const bool touch = both_end && curves_touch(rims[i].curve, rims[k].curve, margin_);
        if (touch) touching.push_back(i);
        if (touch || surrounds(rims[i], rims[k]) || surrounds(rims[k], rims[i])) nests.unite(i, k);
      }
    }
    std::vector<Rim> apart, below, above;
    for (std::uint32_t i = 0; i < rims.size(); ++i) {
      const Rim& rim = rims[i];
      if (rim.area <= margin_ * margin_) continue;  // A tip.
      if (std::ranges::none_of(touching, [&](std::uint32_t k) { return nests.root(k) == nests.root(i); })) {
        if (rim.side != Rim::Side::both) apart.push_back(rim);
      } else if (rim.side != Rim::Side::both) {
        (rim.side == Rim::Side::below ? below : above).push_back(rim);
      } else {
        faces_.push_back(part_beside(faces_[rim.face], height, true));
        faces_[rim.face] = part_beside(faces_[rim.face], height, false);
        below.push_back(rim_of(faces_, rim.face, height));
        above.push_back(rim_of(faces_, faces_.size() - 1, height));
      }
    }
    add_caps(apart, height, [&](const Rim& rim) {
      return std::ranges::count_if(apart, [&](const Rim& other) { return surrounds(other, rim); }) % 2 == 0;
    });
    for (const std::vector<Rim>* side : {&below, &above})
      add_caps(*side, height, [](const Rim& rim) { return !rim.is_hole; });
  }

  /// One for each outer rim, with the others that it is the smallest to surround as its holes.
  template <class IsOuter>
  void add_caps(const std::vector<Rim>& rims, double height, const IsOuter& is_outer) {
    std::map<const Rim*, std::vector<const Rim*>> members;
    for (const Rim& rim : rims) {
      if (is_outer(rim)) members[&rim].push_back(&rim);
    }
    for (const Rim& rim : rims) {
      if (members.contains(&rim)) continue;
      const Rim* owner = nullptr;
      for (const auto& [outer, own] : members) {
        if (surrounds(*outer, rim) && (owner == nullptr || outer->area < owner->area)) owner = outer;
      }
      const auto touches = [&](const Rim* other) { return curves_touch(rim.curve, other->curve, margin_ / 100); };
      if (owner == nullptr || std::ranges::any_of(members[owner], touches)) {
        leaking_.push_back(rim.face);
        if (owner != nullptr) leaking_.push_back(owner->face);
      } else {
        members[owner].push_back(&rim);
      }
    }
    for (const auto& [outer, own] : members) {
      Cap cap{.height = height, .faces_up = (outer->side == Rim::Side::below) != outer->is_hole};
      std::vector<Curve> curves;
      for (const Rim* rim : own) curves.push_back(rim->curve), cap.walls.push_back(rim->face);
      cap.surface = flat_face(curves, {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, height, cap.faces_up);
      caps_.push_back(std::move(cap));
    }
  }

  /// A shell whose lowest cap faces up is a cavity, and belongs to the solid round it.
  void join_cavities(slice::Groups& shells) {
    std::set<std::uint32_t> seen;
    std::vector<std::pair<std::size_t, std::size_t>> joins;
    for (const Cap& cap : caps_) {
      const std::size_t wall = cap.walls[0];
      if (!seen.insert(shells.root(wall)).second || !cap.faces_up || faces_[wall].role != Face::Role::hole) continue;
      const Rim own = rim_of(faces_, wall, cap.height);
      std::pair<double, std::size_t> owner{HUGE_VAL, wall};
      for (const Rim& rim : rims_at(cap.height)) {
        if (!rim.is_hole && rim.side != Rim::Side::below && surrounds(rim, own))
          owner = std::min(owner, {rim.area, rim.face});
      }
      if (owner.second == wall) leaking_.push_back(wall);
      joins.emplace_back(wall, owner.second);
    }
    for (const auto& [cavity, owner] : joins) shells.unite(cavity, owner);
  }

  int number_solids() {
    slice::Groups shells(faces_.size());
    for (const Cap& cap : caps_) {
      for (const std::size_t wall : cap.walls) shells.unite(wall, cap.walls[0]);
    }
    join_cavities(shells);
    std::map<std::uint32_t, int> numbers;
    for (const std::size_t wall : leaking_) numbers[shells.root(wall)] = -1;
    int count = 0;
    for (std::uint32_t i = 0; i < faces_.size(); ++i) {
      if (!is_wall(faces_[i])) continue;
      const auto [entry, is_new] = numbers.try_emplace(shells.root(i), count);
      count += is_new ? 1 : 0;
      faces_[i].solid = entry->second;
    }
    for (Cap& cap : caps_) {
      const int solid = faces_[cap.walls[0]].solid;
      if (solid >= 0) faces_.push_back({std::move(cap.surface), Face::Role::cap, NAN, solid});
    }
    return count;
  }

  std::vector<Face>& faces_;
  double margin_;
  std::vector<Cap> caps_;             ///< From the lowest.
  std::vector<std::size_t> leaking_;  ///< Walls that have an open end.
};

}  // namespace

Surface flat_face(const std::vector<Curve>& rims, const slice::Frame& frame, double height, bool faces_up) {
  Surface face{.degree_u = 1, .degree_v = 1, .nu = 2, .nv = 2};
  Box3 box;
  for (const Curve& rim : rims) {
    Curve flat = clamp(rim);
    const std::vector<double> points = std::exchange(flat.control_points, {});
    for (std::size_t i = 0; i < points.size(); i += 3) {
      const Vec3 param{points[i + (faces_up ? 0 : 1)], points[i + (faces_up ? 1 : 0)]};
      flat.control_points.insert(flat.control_points.end(), {param.x, param.y});
      box.add(param);
    }
    flat.dim = 2;
    std::copy_n(flat.control_points.begin(), 2, flat.control_points.end() - 2);
    face.trims.push_back({std::move(flat)});
  }
  const Vec3 margin = 0.01 * (box.high - box.low), low = box.low - margin, high = box.high + margin;
  face.knots_u = {low.x, low.x, high.x, high.x};
  face.knots_v = {low.y, low.y, high.y, high.y};
  for (const double u : {low.x, high.x}) {
    for (const double v : {low.y, high.y}) {
      const Vec3 corner = frame.to_world(faces_up ? Vec3{u, v, height} : Vec3{v, u, height});
      face.control_points.insert(face.control_points.end(), {corner.x, corner.y, corner.z});
    }
  }
  return face;
}

int close_tubes(std::vector<Face>& faces, double margin) { return Closer(faces, margin).run(); }

}  // namespace batten::engine::loft
