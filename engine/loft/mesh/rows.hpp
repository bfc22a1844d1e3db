// The loops of a tube as rows of data: where on the surface each point belongs, and how near it has to come.
#pragma once

#include <vector>

#include "engine/loft/mesh/tube.hpp"

namespace batten::engine::loft {

/// How near the surface has to come to one point.
struct Allowance {
  double normal = 0;  ///< In space.
  /// In the point's own plane. It is infinite unless another surface, or another part of this one, comes close.
  double in_plane = HUGE_VAL;
  /// How far the surface may slide past the point for the same cost. This shapes the fit, and is not checked.
  double slide = 0;
};

inline Allowance stricter(Allowance a, Allowance b) {
  return {std::min(a.normal, b.normal), std::min(a.in_plane, b.in_plane), std::min(a.slide, b.slide)};
}

/// How hard a point or a line draws the surface.
struct Grip {
  double weight = 1;
  /// The share of its miss that counts. It is below 1 where other parts of the surface and the mesh are near enough.
  double relevance = 1;
};

struct Row {
  std::vector<Vec3> points;
  std::vector<double> params;  ///< The u of each point. They rise by 1 in all, from 0 if the row is open.
  double v = 0;
  std::vector<Allowance> allowances;
  std::vector<Grip> grips;  ///< Of each point, and then of the line after it.
  bool used = false;        ///< Whether the surface is fitted to it. The other rows only check the result.
  bool is_tangled = false;  ///< Whether the mesh crosses or touches itself here.

  Vec3 at(double u, bool closed) const;
  /// Adds a point on the line that passes `u`, and returns its index.
  std::size_t add_point(double u, bool closed);
};

/// The rows of a tube, of which only the first and the last are used. Corners keep their u from row to row where they
/// can.
std::vector<Row> rows_of(const Tube& tube, double tol);

bool crosses_itself(const Row& row, bool closed, double tol);

/// The row that is a share of the way from one to another.
Row row_between(const Row& first, const Row& second, double share, bool closed);

/// Gives the rows their parameters.
void assign_params(std::vector<Row>& rows, const std::vector<double>& steps, bool closed, double tol);

}  // namespace batten::engine::loft
