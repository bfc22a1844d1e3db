// The part of the banded normal equations that the current span touches: degree + 1 control points.
//
// As in the frontal method (Irons 1970), a control point is eliminated as soon as no later row touches it, so the
// matrix stays in registers. There is no pivoting, since the equations are positive definite.
#pragma once

#include "kernels/fit/arithmetic.hpp"
#include "kernels/fit/table.hpp"

namespace batten::kernels::BATTEN_ISA {

/// What a row asks of the curve: to pass `point`, and for its velocity there to be `velocity_target` /
/// `velocity_weight`. In a coupled fit the weight of the first is the matrix `weight` * (I - `tangent` * `tangent`^T).
template <class Real, class Size>
struct RowEquations {
  Vec<Real> value[Size::most_degree + 1];  ///< The basis functions.
  Vec<Real> rate[Size::most_degree + 1];   ///< Their derivatives.
  Vec<Real> point[Size::most_dim];
  Vec<Real> tangent[Size::most_dim];
  Vec<Real> velocity_target[Size::most_dim];
  Vec<Real> weight;
  Vec<Real> velocity_weight;
};

template <class Real, class Size>
class FrontalMatrix {
 public:
  using V = Vec<Real>;

  BATTEN_INLINE explicit FrontalMatrix(const Size& size) : size_(size) {
    const int n = size_.unknowns(), p = size_.degree(), dim = size_.dim();
    BATTEN_EACH (int j = 0; j < n; ++j) {
      BATTEN_EACH (int k = j; k < n; ++k) matrix_[j][k] = V(0);
    }
    BATTEN_EACH (int j = 0; j <= p; ++j) {
      BATTEN_EACH (int d = 0; d < dim; ++d) right_[j * size_.dim() + d] = V(0);
    }
  }

  BATTEN_INLINE void add(const RowEquations<Real, Size>& equations) {
    const auto& [value, rate, point, tangent, velocity_target, weight, velocity_weight] = equations;
    const int p = size_.degree(), dim = size_.dim(), block = Size::block;
    V metric[Size::block][Size::block], target[Size::most_dim];
    if constexpr (Size::coupled) {
      const V along = dot(tangent, point, dim);
      BATTEN_EACH (int a = 0; a < dim; ++a) {
        const V scaled = weight * tangent[a];
        BATTEN_EACH (int b = a; b < dim; ++b) {
          metric[a][b] = metric[b][a] = neg_mul_add(scaled, tangent[b], a == b ? weight : V(0));
        }
        target[a] = neg_mul_add(scaled, along, weight * point[a]);
      }
    } else {
      BATTEN_EACH (int d = 0; d < dim; ++d) target[d] = weight * point[d];
    }
    BATTEN_EACH (int j = 0; j <= p; ++j) {
      const V rate_weight = velocity_weight * rate[j], weighted = weight * value[j];
      BATTEN_EACH (int k = j; k <= p; ++k) {
        const V product = value[j] * value[k];
        BATTEN_EACH (int a = 0; a < block; ++a) {
          BATTEN_EACH (int b = k == j ? a : 0; b < block; ++b) {
            V& entry = matrix_[j * block + a][k * block + b];
            entry = Size::coupled ? mul_add(product, metric[a][b], entry) : mul_add(weighted, value[k], entry);
            if (a == b) entry = mul_add(rate_weight, rate[k], entry);
          }
        }
        if (k == 0) invert_pivot();
      }
      BATTEN_EACH (int d = 0; d < dim; ++d) {
        right_[j * dim + d] = mul_add(rate[j], velocity_target[d], mul_add(value[j], target[d], right_[j * dim + d]));
      }
    }
  }

  /// Asks for a cubic's third derivative to be 0. `legs` are from `third_derivative_weights`.
  BATTEN_INLINE void add_fairness(const V* legs, V weight) {
    const int block = Size::block;
    const V share[] = {legs[0], legs[0] + legs[1], legs[1] + legs[2], legs[2]};  // Their signs alternate.
    BATTEN_EACH (int j = 0; j < 4; ++j) {
      const V weighted = weight * share[j];
      BATTEN_EACH (int k = j; k < 4; ++k) {
        BATTEN_EACH (int a = 0; a < block; ++a) {
          V& entry = matrix_[j * block + a][k * block + a];
          entry = (k - j) % 2 == 0 ? mul_add(weighted, share[k], entry) : neg_mul_add(weighted, share[k], entry);
        }
      }
    }
  }

  /// Must come between any change and `advance`. `add` calls it early, so that the rest of it hides the division.
  BATTEN_INLINE void invert_pivot() { inverse_pivot_ = invert(matrix_[0][0]); }

  /// Where `leaves` is set, eliminates the first control point and moves the front on by one.
  /// What substitution needs goes to `row` of the table.
  BATTEN_INLINE void advance(Mask<Real> leaves, const Table<Real>& table, int row) {
    const int n = size_.unknowns(), block = Size::block, sides = size_.sides();
    V factor[Size::block][Size::most_unknowns], top[Size::block][Size::most_unknowns];
    V top_right[Size::block][Size::most_dim];
    BATTEN_EACH (int b = 0; b < block; ++b) {
      BATTEN_EACH (int k = b; k < n; ++k) {
        top[b][k] = matrix_[b][k];
        BATTEN_EACH (int a = 0; a < b; ++a) top[b][k] = neg_mul_add(factor[a][b], top[a][k], top[b][k]);
      }
      const V inverse = b == 0 ? inverse_pivot_ : invert(top[b][b]);
      BATTEN_EACH (int k = b + 1; k < n; ++k) {
        factor[b][k] = top[b][k] * inverse;
        table.all.set(row, factor[b][k], size_.multiplier(b, k));
      }
      BATTEN_EACH (int s = 0; s < sides; ++s) {
        top_right[b][s] = right_[b + s];
        BATTEN_EACH (int a = 0; a < b; ++a)
          top_right[b][s] = neg_mul_add(factor[a][b], top_right[a][s], top_right[b][s]);
        table[size_.reduced_side()].set(row, top_right[b][s] * inverse, b + s);
      }
    }
    BATTEN_EACH (int j = block; j < n; ++j) {
      BATTEN_EACH (int k = j; k < n; ++k) {
        V entry = matrix_[j][k];
        BATTEN_EACH (int b = 0; b < block; ++b) entry = neg_mul_add(factor[b][j], top[b][k], entry);
        matrix_[j - block][k - block] = select(leaves, entry, matrix_[j - block][k - block]);
      }
      BATTEN_EACH (int s = 0; s < sides; ++s) {
        V entry = right_[j * sides + s];
        BATTEN_EACH (int b = 0; b < block; ++b) entry = neg_mul_add(factor[b][j], top_right[b][s], entry);
        right_[(j - block) * sides + s] = select(leaves, entry, right_[(j - block) * sides + s]);
        if (j >= n - block) right_[j * sides + s] = select(leaves, V(0), right_[j * sides + s]);
      }
    }
    BATTEN_EACH (int k = n - block; k < n; ++k) {
      BATTEN_EACH (int j = 0; j <= k; ++j) matrix_[j][k] = select(leaves, V(0), matrix_[j][k]);
    }
  }

  /// Holds the outer control points on what `ends` prescribes, by a weight that drowns all others.
  /// `offsets` are the knots next to the end, measured from it.
  BATTEN_INLINE void pin(const LaneEnds<Real>& ends, const V* offsets, bool at_tail) {
    const int p = size_.degree(), dim = size_.dim(), block = Size::block;
    V symmetric[Size::most_degree + 1];
    symmetric[0] = V(1);
    BATTEN_EACH (int j = 0; j < p; ++j) {
      const V weight = select(load(ends.order) > V(Real(j)), V(pin_weight), V(0));
      const int at = at_tail ? p - j : j;
      BATTEN_EACH (int b = at * block; b < (at + 1) * block; ++b) matrix_[b][b] = matrix_[b][b] + weight;
      BATTEN_EACH (int d = 0; d < dim; ++d) {
        V value(0);
        BATTEN_EACH (int k = 0; k <= j; ++k) value = mul_add(load(ends.terms[k][d]), symmetric[k], value);
        right_[at * dim + d] = mul_add(weight, value, right_[at * dim + d]);
      }
      symmetric[j + 1] = V(0);
      BATTEN_EACH (int k = j + 1; k > 0; --k) symmetric[k] = mul_add(offsets[j], symmetric[k - 1], symmetric[k]);
    }
  }

 private:
  /// Far above every other weight, and far below overflow.
  static constexpr Real pin_weight = Real(sizeof(Real) == 4 ? 0x1p60 : 0x1p120);
  /// Keeps a control point that no row determines from becoming infinite.
  static constexpr Real least_pivot = Real(1e-12);

  BATTEN_INLINE static V invert(V pivot) { return V(1) / greater(pivot, V(least_pivot)); }

  Size size_;
  V inverse_pivot_;
  V matrix_[Size::most_unknowns][Size::most_unknowns];  ///< The upper triangle.
  V right_[(Size::most_degree + 1) * Size::most_dim];   ///< By control point, then coordinate.
};

}  // namespace batten::kernels::BATTEN_ISA
