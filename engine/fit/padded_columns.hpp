// Arrays along one curve, laid out as the kernels want them.
#pragma once

#include <algorithm>
#include <cstddef>

#include "engine/fit/pool.hpp"
#include "kernels/fit/polyline.hpp"

namespace batten::engine::fit {

/// Some columns of equal length. Each has a place before its start and `kernels::padding` past its end.
class PaddedColumns {
 public:
  PaddedColumns() = default;
  PaddedColumns(int columns, std::size_t length) : stride_(1 + length + kernels::padding), values_(columns * stride_) {}

  bool empty() const { return values_.empty(); }
  std::size_t stride() const { return stride_; }
  double* operator[](int column) { return values_.data() + column * stride_ + 1; }
  const double* operator[](int column) const { return values_.data() + column * stride_ + 1; }

  /// Fills the places round the first `length` values of a column.
  void pad(int column, std::size_t length, double before, double after) {
    (*this)[column][-1] = before;
    std::fill_n((*this)[column] + length, kernels::padding, after);
  }

 private:
  std::size_t stride_ = 0;
  PoolArray<double> values_;
};

}  // namespace batten::engine::fit
