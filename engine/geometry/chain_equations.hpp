#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace batten {

/// Linear equations in a chain or a ring of unknowns, each a row of `width` numbers. An equation ties together at most
/// `half_band` + 1 neighbours. In a ring, indices may run up to `half_band` past the last unknown, and wrap round.
class ChainEquations {
 public:
  ChainEquations(std::size_t count, std::size_t half_band, std::size_t width, bool ring);

  /// Adds weight * |sum of shares[i] x[first + i] - target|^2 to what the solution minimises. A null target is zero.
  void minimise(std::size_t first, std::span<const double> shares, const double* target, double weight = 1);

  /// Replaces all that was said of the unknown `row` with the equation: sum of shares[i] x[first + i] = target.
  void require(std::size_t row, std::size_t first, std::span<const double> shares, const double* target);

  /// Fixes both ends of a chain. Call it last.
  void hold_ends(const double* first, const double* last);

  /// The unknowns, as [count, width]. Those of a ring are followed by the first `half_band` again.
  /// Throws Failure if the equations do not determine them.
  std::vector<double> solve() const;

 private:
  std::size_t entry(std::size_t row, std::size_t column) const { return 2 * half_band_ * row + half_band_ + column; }
  std::size_t place(std::size_t index) const;

  std::size_t count_;
  std::size_t half_band_;
  std::size_t width_;
  std::size_t rows_;  ///< The unknowns, and in a ring those that wrap round.
  bool ends_held_ = false;
  std::vector<double> band_;
  std::vector<double> targets_;
};

}  // namespace batten
