// Trimming loops as chains of short Bézier arcs. Coordinates here are scaled so that the domain is the unit square.
#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "batten/toolkit.hpp"
#include "engine/geometry/box.hpp"

namespace batten::engine::trim {

/// Curves closer than this touch, and an arc this close to its chord is straight.
inline constexpr double contact = 1e-9;

/// The map between a surface's parameters and the unit square.
struct Frame {
  Interval u;
  Interval v;

  Vec3 to_unit(double at_u, double at_v) const {
    return {(at_u - u.start) / (u.end - u.start), (at_v - v.start) / (v.end - v.start)};
  }
  Vec3 to_params(Vec3 p) const { return {u.start + p.x * (u.end - u.start), v.start + p.y * (v.end - v.start)}; }

  /// A point of the unit square as a message gives it.
  std::string place(Vec3 p) const;
};

Frame frame_of(const Surface& surface);

/// A rational Bézier arc in the plane.
class Arc {
 public:
  /// Each control point holds its weight as z.
  Arc(std::vector<Vec3> controls, std::size_t loop);

  std::size_t loop() const { return loop_; }
  std::size_t size() const { return controls_.size(); }
  Vec3 control(std::size_t i) const { return {controls_[i].x, controls_[i].y}; }
  Vec3 start() const { return control(0); }
  Vec3 end() const { return control(size() - 1); }
  const Box3& box() const { return box_; }

  /// A bound on the distance from the arc to its chord.
  double bulge() const { return bulge_; }

  std::pair<Arc, Arc> halves() const;

  /// The point at `t` in [0, 1], and the derivative there.
  std::pair<Vec3, Vec3> at(double t) const;

  /// Whether the ray from `p` in the direction of x crosses the arc an odd number of times. The arc is halved at most
  /// `halvings` times on the way, so with none it stands for its chord.
  bool crosses_ray(Vec3 p, int halvings) const;

 private:
  std::vector<Vec3> controls_;
  std::size_t loop_;
  Box3 box_;
  double bulge_ = 0;
};

/// Halves arcs, in place and in order, until `too_coarse` holds for none that is not straight.
void refine(std::vector<Arc>& arcs, const std::function<bool(const Arc&)>& too_coarse);

/// Boxes round runs of consecutive arcs, which lie close together.
class ArcTree {
 public:
  ArcTree() = default;
  explicit ArcTree(const std::vector<Arc>& arcs);

  /// Calls `visit` with the index of each arc whose box comes within `margin` of `box`.
  void near(const Box3& box, double margin, const std::function<void(std::size_t)>& visit) const;

 private:
  std::vector<Box3> nodes_;  ///< A heap: the children of i are 2i and 2i + 1, and the second half are the arcs.
};

/// Halves arcs until their chords form polygons that cross just where the curves do. The arcs of each loop must be
/// consecutive. Throws Failure, naming the loops and the place, where they cross or touch.
void separate(std::vector<Arc>& arcs, const Frame& frame, const std::vector<std::string>& loop_names);

}  // namespace batten::engine::trim
