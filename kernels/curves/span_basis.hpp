#pragma once

#include "kernels/curves/spline.hpp"
#include "kernels/curves/vectors.hpp"

namespace batten::kernels::BATTEN_ISA::curves {

/// The basis functions of one span in every lane. It divides once, and then evaluates by multiplying.
class SpanBasis {
 public:
  explicit SpanBasis(const SplineLanes& splines) : knots_(vectors(splines.knots)), degree_(splines.degree) {}

  void move_to(std::size_t span) {
    if (at_ == knots_ + span) return;
    at_ = knots_ + span;
    V* inverse = inverses_;
    for (int k = 1; k <= degree_; ++k) {
      for (int i = 0; i < k; ++i) *inverse++ = V(1.0) / (at_[i + 1] - at_[i + 1 - k]);
    }
  }

  /// The degree + 1 derivatives of one order at `t`, until the next call.
  const V* evaluate(V t, int order) {
    values_[0] = V(1.0);
    const V* inverse = inverses_;
    for (int k = 1; k <= degree_; ++k) {
      const bool differentiate = k > degree_ - order;
      const V factor(static_cast<double>(k));
      V carried(0.0);
      for (int i = 0; i < k; ++i) {
        const V share = values_[i] * *inverse++;
        values_[i] = mul_add(share, differentiate ? -factor : at_[i + 1] - t, carried);
        carried = share * (differentiate ? factor : t - at_[i + 1 - k]);
      }
      values_[k] = carried;
    }
    return values_;
  }

 private:
  V inverses_[max_spline_degree * (max_spline_degree + 1) / 2];
  V values_[max_spline_degree + 1];
  const V* knots_;
  const V* at_ = nullptr;
  int degree_;
};

}  // namespace batten::kernels::BATTEN_ISA::curves
