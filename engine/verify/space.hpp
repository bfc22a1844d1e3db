// The space in which one curve is judged: near its samples and scaled to their size, with the radius as a last axis.
#pragma once

#include <array>
#include <cmath>

#include "batten/samples.hpp"

namespace batten::engine::verify {

using Point = std::array<double, max_dimensions + 1>;

struct Space {
  int dim = 0;  ///< Without the radius.
  bool has_radius = false;
  const double* origin = nullptr;
  double scale = 1;  ///< A power of two.

  int axes() const { return dim + (has_radius ? 1 : 0); }

  Point place(const double* point, double radius) const;

  /// The distance between centres.
  double separation(const Point& a, const Point& b) const;

  /// The contract's distance: between centres, plus the difference of radii.
  double distance(const Point& a, const Point& b) const {
    return separation(a, b) + (has_radius ? std::abs(a[dim] - b[dim]) : 0);
  }

  /// The gradient of `distance(point, from)` by `point`.
  Point direction(const Point& point, const Point& from) const;
};

/// The segment between two neighbouring samples.
class Chord {
 public:
  Chord(const Space& space, const Point& start, const Point& end)
      : space_(space), start_(start), end_(end), length_(space.separation(start, end)) {}

  const Point& end() const { return end_; }
  double length() const { return length_; }

  /// How far along the chord's line the point's centre lies.
  double along(const Point& point) const;

  /// The least Space::distance to the chord. It is convex in `point`.
  double distance(const Point& point) const;

 private:
  Point at(double share) const;

  const Space& space_;
  Point start_;
  Point end_;
  double length_;
};

}  // namespace batten::engine::verify
