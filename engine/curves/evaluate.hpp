#pragma once

#include <cstddef>
#include <vector>

#include "batten/toolkit.hpp"
#include "engine/curves/homogeneous.hpp"

namespace batten {

/// Evaluates one curve many times without allocating. The curve must outlive it.
class Evaluator {
 public:
  Evaluator(const Curve& curve, int derivatives);

  /// The point and its derivatives as [derivatives + 1, width()], until the next call.
  /// A row holds the coordinates, then the radius if any, then the weight if any.
  const double* at(double t, Side side = Side::right);

  std::size_t width() const { return columns_.width(); }

 private:
  const Curve& curve_;
  Columns columns_;
  int derivatives_;
  std::vector<double> scratch_;
};

}  // namespace batten
