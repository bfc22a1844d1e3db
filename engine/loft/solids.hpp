// Flat faces that close tubes into solids.
#pragma once

#include <string>
#include <vector>

#include "batten/splines.hpp"
#include "engine/slice/planes.hpp"

namespace batten::engine::loft {

/// The name of the measure that says which solid a surface is a face of.
inline constexpr const char* solid_measure = "solid";

/// One surface of a loft. Its normal points out of the material.
struct Face {
  enum class Role { sheet, tube, hole, cap };

  Surface surface;
  Role role = Role::sheet;
  double error = 0;
  int solid = -1;
  std::string failure;                            ///< Why there is no surface, if there is none.
  Status status = Status::tolerance_unreachable;  ///< What it then has.
};

/// A flat face in the xy plane of `frame`, at `height`, facing up or down. The closed curves are given in that frame.
Surface flat_face(const std::vector<Curve>& rims, const slice::Frame& frame, double height, bool faces_up);

/// Adds the caps of tubes and holes whose z depends on v alone, and rises with it, and numbers the solids. Where the
/// ends at one height cross or come within `margin`, no face fits between them. There one solid ends and the next
/// starts, and the tubes that pass through are cut in two. Returns the number of solids.
int close_tubes(std::vector<Face>& faces, double margin);

}  // namespace batten::engine::loft
