// The errors of a surface, patch by patch, and the spans to halve for them.
#pragma once

#include <array>
#include <vector>

#include "engine/loft/section_curve.hpp"

namespace batten::engine::loft {

class CellErrors {
 public:
  CellErrors(std::size_t spans_u, std::size_t spans_v) : spans_{spans_u, spans_v}, cells_(spans_u * spans_v) {}

  /// `error` is in allowances, and has the sign of the side that the point is on. `sides` is the size of the cell
  /// there.
  void add(SharedKnots::Place u, SharedKnots::Place v, double error, std::array<double, 2> sides);

  double worst() const { return worst_; }
  /// The span in v that has the worst error.
  std::size_t worst_span() const { return worst_span_; }

  /// Few spans of u and of v whose halving should cure the worst of the cells that are above `limit`. A cell is not
  /// halved along a side that is far below `tol`, nor in a span of v that is not `divisible`.
  std::array<std::vector<std::size_t>, 2> spans_to_split(double limit, double tol,
                                                         const std::vector<bool>& divisible) const;

 private:
  struct Mean {
    float sum = 0;
    float count = 0;
  };
  struct Cell {
    float worst = 0;
    float squares = 0;
    std::array<float, 2> sides{};
    std::array<std::array<Mean, 3>, 2> thirds{};  ///< Along u, and along v.
  };

  static double blame_on_u(const Cell& cell, double tol);
  double worst_beside(std::size_t i, std::size_t j) const;

  std::array<std::size_t, 2> spans_;
  std::vector<Cell> cells_;  ///< [v, u]
  double worst_ = 0;
  std::size_t worst_span_ = 0;
};

}  // namespace batten::engine::loft
