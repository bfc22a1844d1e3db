// The domain cut into rectangles, each with the parts of trimming loop that lie in it.
#pragma once

#include <span>
#include <vector>

#include "batten/samples.hpp"
#include "engine/tessellate/lattice.hpp"
#include "engine/tessellate/patch.hpp"
#include "engine/trim/outline.hpp"

namespace batten::engine::tessellate {

/// The lines that cut one direction of the domain from the start, and the map from ticks to parameters.
class Axis {
 public:
  explicit Axis(std::vector<double> params);

  std::size_t spans() const { return ticks_.size() - 1; }
  Tick tick(std::size_t line) const { return ticks_[line]; }

  /// Exact on the lines.
  double param(Tick tick) const;

 private:
  std::vector<double> params_;
  std::vector<Tick> ticks_;
};

struct Cell {
  Rectangle box;
  double stretch;           ///< The length in space of a tick of v over that of a tick of u.
  std::vector<Edge> edges;  ///< Empty if the whole cell is kept.
};

/// Cuts the domain along both axes, and leaves out cells that are trimmed away. `patches` is empty, or holds a patch
/// for each pair of spans, and then cells are halved until they are flat within `tol`.
std::vector<Cell> cut_into_cells(const std::array<Axis, 2>& axes, const trim::Outline& outline,
                                 std::span<const Patch> patches, double tol);

/// Triangulates the cells so that neighbours share every vertex on their common side. With `params`, it welds
/// nothing, and puts each vertex's parameters there.
Mesh mesh_cells(const Surface& surface, const std::array<Axis, 2>& axes, const std::vector<Cell>& cells,
                std::vector<double>* params = nullptr);

/// Vertices closer than this are one.
double weld_distance(const Surface& surface);

[[noreturn]] void refuse_cell_count();

}  // namespace batten::engine::tessellate
