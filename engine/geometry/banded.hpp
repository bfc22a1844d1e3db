#pragma once

#include <cstddef>
#include <vector>

namespace batten {

/// A square banded matrix, and its LU factors with row pivoting.
class BandedMatrix {
 public:
  /// Zeros, with `lower` diagonals below the main one and `upper` above it.
  BandedMatrix(std::size_t size, std::size_t lower, std::size_t upper);

  /// An entry, which must lie within the band.
  double& operator()(std::size_t row, std::size_t column) { return entries_[index(row, column)]; }

  /// Factors the matrix in place. False if it is singular or not finite.
  [[nodiscard]] bool factor();

  /// Overwrites `values`, which is [size, width], with the solution for each column. Call `factor` first.
  void solve(double* values, std::size_t width) const;

 private:
  std::size_t index(std::size_t row, std::size_t column) const {
    return row * (lower_ + filled_upper_) + lower_ + column;
  }

  std::size_t size_;
  std::size_t lower_;
  std::size_t filled_upper_;  ///< The upper diagonals, with room for what pivoting fills in.
  std::vector<double> entries_;
  std::vector<std::size_t> pivots_;
};

/// The upper half of a positive definite banded matrix. It is solved four times as fast as a general one.
class SymmetricBandedMatrix {
 public:
  SymmetricBandedMatrix(std::size_t size, std::size_t upper)
      : size_(size), upper_(upper), entries_(size * (upper + 1)) {}

  /// An entry on the diagonal or above it, within the band.
  double& operator()(std::size_t row, std::size_t column) { return entries_[row * upper_ + column]; }

  /// Overwrites `values` with the solution, and the matrix with its factors. False if it is not positive definite.
  [[nodiscard]] bool solve(std::vector<double>& values);

 private:
  std::size_t size_;
  std::size_t upper_;
  std::vector<double> entries_;
};

}  // namespace batten
