// All the rows of one tube, in the order of their v.
#pragma once

#include <optional>
#include <vector>

#include "engine/loft/mesh/mesh_distance.hpp"
#include "engine/loft/mesh/rows.hpp"

namespace batten::engine::loft {

class TubeRows {
 public:
  /// `mesh` must outlive this.
  TubeRows(const Tube& tube, const MeshDistance& mesh, double tol);

  std::vector<Row>& all() { return rows_; }

  /// The first row at or above `v`, but not the very first.
  std::size_t above(double v) const;
  /// The same among the tube's loops.
  std::size_t loop_above(double v) const;

  /// Where the tube jumps a dent, adds rows between those to either side. If they cross themselves or leave the mesh,
  /// and the tube can be cut there, returns that v.
  std::optional<double> bridge_jumps(const Tube& tube);

  /// Sees to it that a few rows are used in each span, and blends new ones where there are none.
  void use_in_every_span(const std::vector<double>& breaks);

  /// Whether there are loops enough to tell the two halves of a span apart.
  bool can_halve(Interval span) const;

  /// Makes a datum of a place at which the surface has left the mesh. False if the rows have left it too.
  bool watch(double u, double v);

 private:
  std::size_t first_from(double v) const;
  std::size_t insert_row(double v);

  const MeshDistance& mesh_;
  double tol_;
  bool closed_;
  std::vector<Row> rows_;
  std::vector<double> loop_params_;  ///< The v of each loop.
};

}  // namespace batten::engine::loft
