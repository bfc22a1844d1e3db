#include "engine/geometry/banded.hpp"

#include <algorithm>
#include <cmath>

namespace batten {

BandedMatrix::BandedMatrix(std::size_t size, std::size_t lower, std::size_t upper)
    : size_(size),
      lower_(lower),
      filled_upper_(lower + upper),
      entries_(size * (lower + filled_upper_ + 1)),
      pivots_(size) {}

bool BandedMatrix::factor() {
  BandedMatrix& a = *this;
  for (std::size_t k = 0; k < size_; ++k) {
    const std::size_t last_row = std::min(k + lower_, size_ - 1);
    const std::size_t columns = std::min(filled_upper_, size_ - 1 - k) + 1;
    std::size_t pivot = k;
    for (std::size_t i = k + 1; i <= last_row; ++i) {
      if (std::abs(a(i, k)) > std::abs(a(pivot, k))) pivot = i;
    }
    if (a(pivot, k) == 0 || !std::isfinite(a(pivot, k))) return false;
    pivots_[k] = pivot;
    double* top = &a(k, k);
    if (pivot != k) std::swap_ranges(top, top + columns, &a(pivot, k));
    for (std::size_t i = k + 1; i <= last_row; ++i) {
      double* row = &a(i, k);
      if (row[0] == 0) continue;
      const double multiple = row[0] /= top[0];
      for (std::size_t j = 1; j < columns; ++j) row[j] -= multiple * top[j];
    }
  }
  return true;
}

void BandedMatrix::solve(double* values, std::size_t width) const {
  const auto subtract = [&](std::size_t row, std::size_t column) {
    const double multiple = entries_[index(row, column)];
    if (multiple == 0) return;
    for (std::size_t c = 0; c < width; ++c) values[row * width + c] -= multiple * values[column * width + c];
  };
  for (std::size_t k = 0; k < size_; ++k) {
    if (pivots_[k] != k) std::swap_ranges(values + k * width, values + (k + 1) * width, values + pivots_[k] * width);
    for (std::size_t i = k + 1; i < std::min(k + lower_ + 1, size_); ++i) subtract(i, k);
  }
  for (std::size_t k = size_; k-- > 0;) {
    for (std::size_t j = k + 1; j < std::min(k + filled_upper_ + 1, size_); ++j) subtract(k, j);
    for (std::size_t c = 0; c < width; ++c) values[k * width + c] /= entries_[index(k, k)];
  }
}

bool SymmetricBandedMatrix::solve(std::vector<double>& values) {
  SymmetricBandedMatrix& a = *this;
  for (std::size_t k = 0; k < size_; ++k) {
    const double* top = &a(k, k);
    if (!(top[0] > 0)) return false;
    const std::size_t reach = std::min(upper_, size_ - 1 - k);
    for (std::size_t i = 1; i <= reach; ++i) {
      const double multiple = top[i] / top[0];
      double* row = &a(k + i, k + i);
      for (std::size_t j = i; j <= reach; ++j) row[j - i] -= multiple * top[j];
      values[k + i] -= multiple * values[k];
    }
  }
  for (std::size_t k = size_; k-- > 0;) {
    for (std::size_t j = k + 1; j < std::min(k + upper_ + 1, size_); ++j) values[k] -= a(k, j) * values[j];
    values[k] /= a(k, k);
  }
  return true;
}

}  // namespace batten
