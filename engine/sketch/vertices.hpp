// The first stage of a sketch: the samples as distinct vertices, in units of the tolerance, with what the contract
// allows at each.
//
// Samples that lie near one plane are moved into it, so that the sketch is exactly flat. What that moves them by is
// taken off what is allowed.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "engine/fit/certify/plane.hpp"
#include "engine/fit/prepare/polyline.hpp"
#include "engine/sketch/moments.hpp"

namespace batten::engine::sketch {

/// Indices of a closed curve may lie outside its range, and wrap round.
using Index = std::ptrdiff_t;

struct Vertex {
  Vec3 point;
  double allowed_miss;
  double allowed_stray;  ///< From the chord after it.
  std::uint32_t sample;
  /// The samples round that chord look like those of a smooth curve, and not like the corners of a polygon.
  bool may_bulge;
  bool is_pinned;  ///< The curve passes exactly through it.
};

class Vertices {
 public:
  /// With `thins`, vertices on the straight line between their neighbours are left out of a polyline. They would pull a
  /// circle in, since they lie on its facets.
  Vertices(const fit::Polyline& polyline, bool thins);

  Index size() const { return size_; }
  const Vertex& operator[](Index i) const { return all_[wrapped(i)]; }
  Vec3 point(Index i) const { return (*this)[i].point; }

  Index wrapped(Index i) const {
    while (i >= size_) i -= size_;
    while (i < 0) i += size_;
    return i;
  }

  /// Up to `most` vertices before `end`, as far as they lie together in memory.
  std::span<const Vertex> stored_before(Index end, Index most) const {
    const Index stored = wrapped(end - 1) + 1;
    return std::span(all_).first(stored).last(std::min(most, stored));
  }

  Sums sums(Index first, Index last) const;

  /// These bring the sums of a run up to date after one of its ends has moved.
  void move_last(Sums& sums, Index from, Index to) const {
    add(sums, std::min(from, to) + 1, std::max(from, to) + 1, to > from ? 1 : -1);
  }
  void move_first(Sums& sums, Index from, Index to) const {
    add(sums, std::min(from, to), std::max(from, to), to < from ? 1 : -1);
  }

  /// False if flattening may have moved the vertex by more than rounding.
  bool is_on_sample(Index i) const { return (*this)[i].is_pinned || height_ <= resolution; }

  /// A point in the frame of the polyline.
  Vec3 to_frame(Vec3 point) const { return origin_ + point.x * x_axis_ + point.y * y_axis_ + Vec3{0, 0, point.z}; }

  /// The plane in that frame in which the curve must not cross itself, if there is one.
  std::optional<fit::Plane> plane() const;

  const fit::Polyline& polyline() const { return *polyline_; }

  /// Writes a point in the user's coordinates.
  void to_user(Vec3 point, double* coordinates) const;

  /// A bound on a distance from the samples, in the user's units, from one that is measured from the vertices.
  double to_user(double distance) const {
    return (std::hypot(distance + thinned_, height_) + 2 * (resolution + polyline_->frame.rounding)) *
           polyline_->frame.unit;
  }

  bool closed;
  bool is_polyline;
  bool is_flat = true;  ///< Every z is 0.
  /// Two ends that are this near count as one point. The allowances leave room for it.
  double resolution;

 private:
  void flatten(const fit::Frame& frame);
  void thin();
  void mark_smooth_chords();
  void add(Sums& sums, Index first, Index end, double weight) const;

  const fit::Polyline* polyline_;
  std::vector<Vertex> all_;
  Index size_ = 0;
  double height_ = 0, thinned_ = 0;                  ///< The most that flattening and thinning have moved the polyline.
  Vec3 origin_, x_axis_{1, 0, 0}, y_axis_{0, 1, 0};  ///< Of the plane, in the frame of the polyline.
};

}  // namespace batten::engine::sketch
