// The second half of a least-squares fit: substitutes for the control points, on the way back along the rows.
#pragma once

#include "kernels/fit/stray.hpp"

namespace batten::kernels::BATTEN_ISA {

/// The control points of the current span.
template <class Real, class Size>
class BackSubstitution {
 public:
  using V = Vec<Real>;

  BATTEN_INLINE BackSubstitution(const Table<Real>& table, const Size size) {
    const int p = size.degree(), dim = size.dim();
    BATTEN_EACH (int k = 0; k <= p; ++k) {
      BATTEN_EACH (int d = 0; d < dim; ++d) points_[k][d] = V(0);
    }
#pragma GCC unroll 1
    for (int k = size.degree(); k >= 0; --k) step_back(V(1) > V(0), table, size, table.rows + k);
  }

  BATTEN_INLINE void evaluate(const Table<Real>& table, const Size size, int row,
                              CurvePoint<V, Size::most_dim>& result) const {
    const int dim = size.dim(), p = size.degree();
    const auto basis = table[size.basis()], slope = table[size.slope()];
    BATTEN_EACH (int d = 0; d < dim; ++d) {
      V position = points_[0][d], velocity(0);
      BATTEN_EACH (int k = 0; k < p; ++k) {
        const V leg = points_[k + 1][d] - points_[k][d];
        position = mul_add(basis(row, k), leg, position);
        velocity = mul_add(slope(row, k), leg, velocity);
      }
      result.position[d] = position;
      result.velocity[d] = velocity;
    }
  }

  /// Where `enters` is set, solves for the control point that `row` eliminated, and moves the span back by one.
  BATTEN_INLINE void step_back(Mask<Real> enters, const Table<Real>& table, const Size size, int row) {
    const int p = size.degree(), dim = size.dim();
    const auto control = table[size.control()];
    V solved[Size::most_dim];
    BATTEN_EACH (int d = dim - 1; d >= 0; --d) {
      V value = table[size.reduced_side()](row, d);
      if constexpr (Size::coupled) {
        BATTEN_EACH (int k = size.unknowns() - 1; k > d; --k) {
          value = neg_mul_add(table.all(row, size.multiplier(d, k)),
                              k < dim ? solved[k] : points_[k / dim - 1][k % dim], value);
        }
      } else {
        BATTEN_EACH (int k = p; k > 0; --k)
          value = neg_mul_add(table.all(row, size.multiplier(0, k)), points_[k - 1][d], value);
      }
      solved[d] = size.has_radius() && d == dim - 1 ? greater(value, V(0)) : value;
    }
    BATTEN_EACH (int d = 0; d < dim; ++d) {
      control.set(row, solved[d], d);
      BATTEN_EACH (int k = p; k > 0; --k) points_[k][d] = select(enters, points_[k - 1][d], points_[k][d]);
      points_[0][d] = select(enters, solved[d], points_[0][d]);
    }
  }

 private:
  V points_[Size::most_degree + 1][Size::most_dim];
};

}  // namespace batten::kernels::BATTEN_ISA
