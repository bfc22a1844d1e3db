// A spline as a chain of Bézier arcs in a Space.
#pragma once

#include <algorithm>
#include <compare>
#include <cstdint>
#include <vector>

#include "batten/splines.hpp"
#include "engine/verify/space.hpp"

namespace batten::engine::verify {

/// A part of one span in Bézier form. It lies in the convex hull of its points.
class Arc {
 public:
  Arc(int degree, int axes, bool rational) : degree_(degree), axes_(axes), width_(axes + (rational ? 1 : 0)) {}
  Arc(const Arc& other)
      : degree_(other.degree_), axes_(other.axes_), width_(other.width_), from_(other.from_), to_(other.to_) {
    std::copy_n(other.rows_, (degree_ + 1) * width_, rows_);
  }
  Arc& operator=(const Arc&) = delete;

  /// Becomes the whole span that starts at knot `knot`.
  void assign(const Curve& curve, std::size_t knot, const Space& space);

  int degree() const { return degree_; }
  Point point(int k) const;
  double weight(int k) const { return width_ > axes_ ? rows_[k * width_ + axes_] : 1; }

  /// Where it starts and ends in its span, from 0 to 1.
  double from() const { return from_; }
  double to() const { return to_; }

  /// These cut at a share of the arc as it is.
  void keep_before(double share);
  void keep_after(double share);

  /// Keeps the second half, and returns the first.
  Arc take_first_half();

 private:
  void blend(int row, int first, double share);

  int degree_;
  int axes_;
  int width_;
  double from_ = 0;
  double to_ = 1;
  double rows_[(max_degree + 1) * (max_dimensions + 2)];  ///< Each point times its weight, then that weight.
};

/// A place on a path. Spans count on past the last, into further laps of a closed curve.
struct Position {
  std::size_t span = 0;
  double share = 0;

  auto operator<=>(const Position&) const = default;
};

class Path {
 public:
  /// The curve must be valid, and outlive the path.
  Path(const Curve& curve, const Space& space);

  /// The number of spans that are not empty.
  std::size_t spans() const { return knots_.size(); }

  /// How often the knot at the start of a span is repeated.
  std::size_t multiplicity(std::size_t span) const;

  /// The place of a parameter of the domain.
  Position locate(double parameter) const;

  /// The part of a span between two shares of it.
  Arc arc(std::size_t span, double from = 0, double to = 1) const;

  Point point(Position at) const { return arc(at.span, at.share).point(0); }

 private:
  const Curve& curve_;
  const Space& space_;
  std::vector<std::size_t> knots_;  ///< The index of the knot that starts each span.
  mutable Arc cached_;
  mutable std::size_t cached_span_ = SIZE_MAX;
};

}  // namespace batten::engine::verify
