#pragma once

#include <initializer_list>
#include <string_view>
#include <vector>

#include "batten/splines.hpp"
#include "engine/geometry/vec3.hpp"

namespace batten {

/// Draws with SVG's commands. Each subpath that has a length becomes one exact curve in 2D.
class SvgPen {
 public:
  void move_to(Vec3 point);
  /// A line, or a Bézier arc with these control points after the present point.
  void draw(std::initializer_list<Vec3> points);
  /// `angle` turns the ellipse's axes, in degrees.
  void arc_to(Vec3 radii, double angle, bool is_large, bool is_positive, Vec3 end);
  void close();

  /// Follows the text of a `d` attribute. Throws Error, without a place, if it is not valid.
  void follow(std::string_view data);

  /// Throws Failure if a number has overflowed.
  std::vector<Curve> take_curves();

 private:
  Vec3 start_;
  Vec3 at_;
  std::vector<Curve> arcs_;  ///< Of the open subpath.
  std::vector<Curve> curves_;
};

}  // namespace batten
