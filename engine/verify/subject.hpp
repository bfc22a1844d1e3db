#pragma once

#include <optional>
#include <vector>

#include "batten/verify.hpp"
#include "engine/verify/space.hpp"

namespace batten::engine::verify {

/// The samples of one curve, and what the contract asks of it. Lengths are in the units of `space`.
struct Subject {
  /// `options` must say what the curve is measured against, and by which contract. A sketch ignores radii and tangents.
  Subject(const SampleBatch& samples, std::size_t curve, const VerifyOptions& options, bool is_sketch);

  std::size_t count = 0;
  const double* points = nullptr;
  const double* radii = nullptr;
  const double* params = nullptr;  ///< Null unless the curve is judged against them.
  const double* tangents = nullptr;
  const std::uint8_t* pinned = nullptr;
  bool closed = false;
  const char* flaw = nullptr;  ///< Why the samples can have no curve. Then the members below are not set.

  Space space;
  double tol = 0;
  double slack = 0;            ///< How finely distances are decided.
  double rounding = 0;         ///< Of the coordinates as they are stored.
  std::vector<double> bulges;  ///< How far the curve may leave each chord, beyond `tol`.

  bool allows_corners_between = false;  ///< Of a sketch: they may be two chords' lengths from their chord.
  std::vector<std::size_t> corners;     ///< Of a sketch: the spans that start at one, in order.

  /// The number of chords. The last one of a closed curve returns to its start.
  std::size_t chords() const { return closed ? count : count - 1; }

  /// Sample `count` is the first again.
  Point sample(std::size_t i) const {
    if (i == count) i = 0;
    return space.place(points + i * space.dim, radii != nullptr ? radii[i] : 0);
  }

  Chord chord(std::size_t i) const { return {space, sample(i), sample(i + 1)}; }

  bool is_pinned(std::size_t i) const { return pinned != nullptr && pinned[i] != 0; }

  /// The direction that is given for an end of an open curve, scaled to about unit size.
  std::optional<Point> tangent(std::size_t i) const;

  /// True if two centres are the same but for rounding.
  bool coincide(const Point& a, const Point& b) const { return space.separation(a, b) <= exactness(); }
  double exactness() const { return slack + 16 * rounding; }

  double in_user_units(double length) const { return length / space.scale; }

 private:
  const char* find_flaw() const;
  void measure(const VerifyOptions& options);
  void limit_bulges_by_turns();
};

}  // namespace batten::engine::verify
