// A surface's trimming loops, checked, with how they nest and which side of each is kept.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "engine/trim/arcs.hpp"

namespace batten::engine::trim {

/// How far, as a share of the domain, pieces may be from meeting and loops from staying inside.
inline constexpr double new_loop_slack = 1e-6;
/// The same for loops that a surface already has. Those from CAD files are often this loose.
inline constexpr double stored_loop_slack = 1e-3;

class Outline {
 public:
  struct Loop {
    double area = 0;                    ///< Of its polygon, and negative if it runs clockwise.
    std::size_t depth = 0;              ///< How many loops enclose it.
    std::optional<std::size_t> parent;  ///< The innermost of them.
  };

  /// Throws Failure if the loops bound no region. Messages call them by `names`, or else by their numbers.
  explicit Outline(const Surface& surface, std::vector<std::string> names = {}, double slack = stored_loop_slack);

  const Frame& frame() const { return frame_; }
  const std::vector<Arc>& arcs() const { return arcs_; }
  const std::vector<Loop>& loops() const { return loops_; }

  /// Whether the region holds what lies outside every loop.
  bool keeps_outside() const { return keeps_outside_; }
  bool keeps_inside_of(std::size_t loop) const { return (loops_[loop].depth % 2 == 0) != keeps_outside_; }
  bool keeps_left_of(std::size_t loop) const { return keeps_inside_of(loop) == (loops_[loop].area > 0); }

  /// Whether a point of the unit square is kept.
  bool contains(Vec3 p) const { return keeps(p, 50); }
  /// The same, with each arc taken as its chord.
  bool polygons_contain(Vec3 p) const { return keeps(p, 0); }

  /// Halves arcs until each is within `bulge` of its chord. The chords still do not cross.
  void flatten(double bulge);

 private:
  void add_loop(const TrimLoop& pieces, std::size_t index, double slack);
  void check_domain(double slack);
  void find_nesting();
  void check_handedness();
  /// The loops round `p`, in order of their numbers.
  std::vector<std::size_t> enclosing(Vec3 p, int halvings) const;
  bool keeps(Vec3 p, int halvings) const;

  Frame frame_;
  std::vector<std::string> names_;
  std::vector<Arc> arcs_;
  ArcTree tree_;
  std::vector<Loop> loops_;
  bool keeps_outside_;
};

/// The area of the part of `surface` that `outline` keeps.
double kept_area(const Surface& surface, const Outline& outline);

/// The loop run the other way.
TrimLoop reversed_loop(const TrimLoop& loop);

/// The edge of the domain as four lines, counter-clockwise.
TrimLoop domain_loop(const Frame& frame);

}  // namespace batten::engine::trim
