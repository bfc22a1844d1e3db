#include "engine/geometry/chain_equations.hpp"

#include <algorithm>

#include "engine/core/failure.hpp"
#include "engine/geometry/banded.hpp"

namespace batten {

ChainEquations::ChainEquations(std::size_t count, std::size_t half_band, std::size_t width, bool ring)
    : count_(count),
      half_band_(half_band),
      width_(width),
      rows_(ring ? count + half_band : count),
      band_(rows_ * (2 * half_band + 1)),
      targets_(rows_ * width) {}

void ChainEquations::minimise(std::size_t first, std::span<const double> shares, const double* target, double weight) {
  for (std::size_t i = 0; i < shares.size(); ++i) {
    const double share = weight * shares[i];
    double* row = &band_[entry(first + i, first)];
    for (std::size_t j = 0; j < shares.size(); ++j) row[j] += share * shares[j];
    if (target == nullptr) continue;
    double* sum = &targets_[(first + i) * width_];
    for (std::size_t c = 0; c < width_; ++c) sum[c] += share * target[c];
  }
}

void ChainEquations::require(std::size_t row, std::size_t first, std::span<const double> shares, const double* target) {
  std::fill_n(&band_[row * (2 * half_band_ + 1)], 2 * half_band_ + 1, 0.0);
  std::copy(shares.begin(), shares.end(), &band_[entry(row, first)]);
  std::copy_n(target, width_, &targets_[row * width_]);
}

void ChainEquations::hold_ends(const double* first, const double* last) {
  const double whole[] = {1};
  require(0, 0, whole, first);
  require(count_ - 1, count_ - 1, whole, last);
  ends_held_ = true;
}

/// A ring is numbered from both ends in turn, which makes its matrix a plain band of twice the width.
std::size_t ChainEquations::place(std::size_t index) const {
  if (rows_ == count_) return index;
  if (index >= count_) index -= count_;
  return 2 * index < count_ ? 2 * index : 2 * (count_ - index) - 1;
}

std::vector<double> ChainEquations::solve() const {
  const std::size_t band = rows_ == count_ ? half_band_ : 2 * half_band_;
  BandedMatrix matrix(count_, band, band);
  std::vector<double> values(count_ * width_);
  for (std::size_t row = 0; row < rows_; ++row) {
    const std::size_t to = place(row);
    for (std::size_t column = row - std::min(row, half_band_); column < std::min(row + half_band_ + 1, rows_);
         ++column) {
      matrix(to, place(column)) += band_[entry(row, column)];
    }
    for (std::size_t c = 0; c < width_; ++c) values[to * width_ + c] += targets_[row * width_ + c];
  }
  if (!matrix.factor()) throw Failure(Status::unstable, "the points do not determine a surface");
  matrix.solve(values.data(), width_);
  std::vector<double> unknowns(rows_ * width_);
  for (std::size_t row = 0; row < rows_; ++row) {
    const bool held = ends_held_ && (row == 0 || row + 1 == rows_);
    std::copy_n(held ? &targets_[row * width_] : &values[place(row) * width_], width_, &unknowns[row * width_]);
  }
  return unknowns;
}

}  // namespace batten
