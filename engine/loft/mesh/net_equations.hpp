// The normal equations for moving the control points of a bicubic net in x and y.
#pragma once

#include <array>
#include <span>
#include <vector>

namespace batten::engine::loft {

/// A spring at one place of a surface: the symmetric matrix that resists a move in x and y, and the present force.
struct Spring {
  double xx = 0;
  double xy = 0;
  double yy = 0;
  double x = 0;
  double y = 0;
};

/// The springs along one curve of constant v.
class RowEquations {
 public:
  explicit RowEquations(std::size_t columns) : couplings_(4 * columns), forces_(columns) {}

  /// Adds a spring at the point that has these shares of the control points from `first` on.
  void add(std::size_t first, std::span<const double> shares, const Spring& spring);

 private:
  friend class NetEquations;
  std::vector<std::array<double, 3>> couplings_;  ///< [columns, 4]: with itself and the next three.
  std::vector<std::array<double, 2>> forces_;
};

class NetEquations {
 public:
  /// If `closed`, the last three columns repeat the first three.
  NetEquations(std::size_t columns, std::size_t rows, bool closed);

  /// Adds the springs along the curve that has these shares of the rows from `first` on.
  void add(std::size_t first, std::span<const double> shares, const RowEquations& row);

  /// Adds one spring, at the point that has these shares of the columns and the rows.
  void add(std::size_t column, std::span<const double> along, std::size_t row, std::span<const double> across,
           const Spring& spring);

  /// The moves as [2, rows, columns], by up to `steps` steps of conjugate gradients.
  std::vector<double> solve(int steps) const;

 private:
  /// Where the couplings of a row with the one `up` rows further, and `over` columns further, start.
  std::size_t place(std::size_t row, std::size_t up, std::size_t over) const {
    return ((row * 4 + up) * 4 + over) * 3 * columns_;
  }
  void multiply(const std::vector<double>& moves, std::vector<double>& forces) const;
  void gather_repeats(std::vector<double>& values) const;

  std::size_t columns_;
  std::size_t rows_;
  bool closed_;
  std::vector<double> couplings_;
  std::vector<double> forces_;  ///< [2, rows, columns]
};

}  // namespace batten::engine::loft
