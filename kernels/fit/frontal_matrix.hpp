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
  Vec<Real> third[4];  ///< The weights of the control points in a cubic's third derivative, at any scale.
  Vec<Real> fairness;
};

/// What a row asks for beside passing its point.
enum class Penalty { none, velocity, third_derivative };

template <class Real, class Size>
class FrontalMatrix {
 public:
  using V = Vec<Real>;

  BATTEN_INLINE explicit FrontalMatrix(const Size& size) : size_(size) {
    const int n = size_.unknowns(), sides = size_.sides();
    BATTEN_EACH (int j = 0; j < n; ++j) {
      BATTEN_EACH (int k = j; k < n; ++k) matrix_[j][k] = V(0);
    }
    BATTEN_EACH (int j = 0; j < n * sides; ++j) right_[j] = V(0);
  }

  /// Where `leaves` is set, eliminates the first control point and moves the front on by one. What substitution needs
  /// goes to `row` of the table. Then it adds a row's equations. Doing both at once stores each entry only once.
  template <Penalty Term = Penalty::velocity>
  BATTEN_INLINE void advance(Mask<Real> leaves, const Table<Real>& table, int row,
                             const RowEquations<Real, Size>& equations) {
    const int p = size_.degree(), dim = size_.dim(), block = Size::block;
    const int stride = size_.stride();
    const Pivots pivots = factorise(table, row);
    V metric[coordinates][coordinates], target[Size::most_dim];
    if constexpr (Size::coupled) {
      const V along = dot(equations.tangent, equations.point, dim);
      BATTEN_EACH (int a = 0; a < dim; ++a) {
        const V scaled = equations.weight * equations.tangent[a];
        BATTEN_EACH (int b = a; b < dim; ++b)
          metric[a][b] = metric[b][a] = neg_mul_add(scaled, equations.tangent[b], a == b ? equations.weight : V(0));
        target[a] = neg_mul_add(scaled, along, equations.weight * equations.point[a]);
      }
    } else {
      BATTEN_EACH (int d = 0; d < dim; ++d) target[d] = equations.weight * equations.point[d];
    }
    const V *const value = equations.value, *const rate = equations.rate;
    BATTEN_EACH (int j = 0; j <= p; ++j) {
      const V rate_weight = equations.velocity_weight * rate[j], weighted = equations.weight * value[j];
      BATTEN_EACH (int k = j; k <= p; ++k) {
        const V product = value[j] * value[k];
        BATTEN_EACH (int a = 0; a < block; ++a) {
          BATTEN_EACH (int b = k == j ? a : 0; b < block; ++b) {
            if (k * block + b >= size_.unknowns()) continue;
            V entry = moved_entry(leaves, pivots, j * block + a, k * block + b);
            if (a < coordinates && b < coordinates) {
              entry = Size::coupled ? mul_add(product, metric[a][b], entry) : mul_add(weighted, value[k], entry);
              if (Term == Penalty::velocity && a == b) entry = mul_add(rate_weight, rate[k], entry);
              if (Term == Penalty::third_derivative && a == b)
                entry = mul_add(equations.fairness * equations.third[j], equations.third[k], entry);
            }
            matrix_[j * block + a][k * block + b] = entry;
          }
        }
        if (k == 0) invert_pivot();
      }
      BATTEN_EACH (int d = 0; d < stride; ++d) {
        const int at = j * stride + d;
        if (at >= size_.unknowns() * size_.sides()) continue;
        V entry = moved_side(leaves, pivots, Size::coupled ? at : j, Size::coupled ? 0 : d);
        if (d < dim) entry = mul_add(value[j], target[d], entry);
        right_[at] =
            Term == Penalty::velocity && d < dim ? mul_add(rate[j], equations.velocity_target[d], entry) : entry;
      }
    }
  }

  /// Eliminates the control points that are left after the last row, into the rows after it.
  BATTEN_INLINE void finish(const Table<Real>& table) {
    const int n = size_.unknowns(), sides = size_.sides(), p = size_.degree();
#pragma GCC unroll 1
    for (int point = 0; point <= p; ++point) {
      invert_pivot();
      const Pivots pivots = factorise(table, table.rows + point);
      BATTEN_EACH (int j = 0; j < n; ++j) {
        BATTEN_EACH (int k = j; k < n; ++k) matrix_[j][k] = moved_entry(V(1) > V(0), pivots, j, k);
        BATTEN_EACH (int s = 0; s < sides; ++s) right_[j * sides + s] = moved_side(V(1) > V(0), pivots, j, s);
      }
    }
  }

  /// Adds a row's terms for the moves of the three knots that it depends on. Moving knot k changes the curve by
  /// `jumps[k]` times `shapes[k]`, whose derivative is `slopes[k]`.
  BATTEN_INLINE void add_knots(const RowEquations<Real, Size>& equations, const V (*jumps)[Size::most_dim],
                               const V* shapes, const V* slopes) {
    constexpr int dim = Size::most_dim, block = Size::block;
    BATTEN_EACH (int k = 0; k < 3; ++k) {
      const int own = k * block + dim;
      const V along = dot(equations.tangent, jumps[k], dim), weight = equations.weight * shapes[k];
      const V rate_weight = equations.velocity_weight * slopes[k];
      V pull[dim];
      BATTEN_EACH (int d = 0; d < dim; ++d) {
        pull[d] = neg_mul_add(along, equations.tangent[d], jumps[k][d]) * weight;
        const V turn = jumps[k][d] * rate_weight;
        BATTEN_EACH (int j = 0; j < 4; ++j) {
          V& entry = j <= k ? matrix_[j * block + d][own] : matrix_[own][j * block + d];
          entry = mul_add(turn, equations.rate[j], mul_add(pull[d], equations.value[j], entry));
        }
      }
      BATTEN_EACH (int other = k; other < 3; ++other) {
        V& entry = matrix_[own][other * block + dim];
        entry = mul_add(dot(pull, jumps[other], dim), shapes[other], entry);
        entry = mul_add(dot(jumps[k], jumps[other], dim), rate_weight * slopes[other], entry);
      }
      right_[own] = mul_add(slopes[k], dot(jumps[k], equations.velocity_target, dim),
                            right_[own] + dot(pull, equations.point, dim));
    }
  }

  /// Holds back the move of the knot at which the span starts.
  BATTEN_INLINE void damp_knot(V weight) {
    constexpr int own = Size::block + Size::most_dim;
    matrix_[own][own] = matrix_[own][own] + weight;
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
      BATTEN_EACH (int b = at * block; b < at * block + coordinates; ++b) matrix_[b][b] = matrix_[b][b] + weight;
      BATTEN_EACH (int d = 0; d < dim; ++d) {
        V value(0);
        BATTEN_EACH (int k = 0; k <= j; ++k) value = mul_add(load(ends.terms[k][d]), symmetric[k], value);
        right_[at * size_.stride() + d] = mul_add(weight, value, right_[at * size_.stride() + d]);
      }
      symmetric[j + 1] = V(0);
      BATTEN_EACH (int k = j + 1; k > 0; --k) symmetric[k] = mul_add(offsets[j], symmetric[k - 1], symmetric[k]);
    }
    invert_pivot();
  }

 private:
  static constexpr int coordinates = Size::block - int(Size::free_knots);  ///< Among the unknowns of a block.
  /// Far above every other weight, and far below overflow.
  static constexpr Real pin_weight = Real(sizeof(Real) == 4 ? 0x1p60 : 0x1p120);
  /// Keeps a control point that no row determines from becoming infinite.
  static constexpr Real least_pivot = Real(1e-12);

  BATTEN_INLINE static V invert(V pivot) { return V(1) / greater(pivot, V(least_pivot)); }

  /// The equations of the first block, each reduced by those before it, and their multipliers.
  struct Pivots {
    V top[Size::block][Size::most_unknowns], factor[Size::block][Size::most_unknowns];
    V top_right[Size::block][Size::most_dim];
  };

  /// Follows any change. It comes early, so that the rest of the change hides the division.
  BATTEN_INLINE void invert_pivot() { inverse_pivot_ = invert(matrix_[0][0]); }

  BATTEN_INLINE Pivots factorise(const Table<Real>& table, int row) const {
    const int n = size_.unknowns(), sides = size_.sides();
    Pivots pivots;
    auto& [top, factor, top_right] = pivots;
    BATTEN_EACH (int b = 0; b < Size::block; ++b) {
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
    return pivots;
  }

  /// An entry after the front has moved on where `leaves` is set. Those further on must not have been replaced yet.
  BATTEN_INLINE V moved_entry(Mask<Real> leaves, const Pivots& pivots, int j, int k) const {
    const int block = Size::block;
    if (k + block >= size_.unknowns()) return select(leaves, V(0), matrix_[j][k]);
    V entry = matrix_[j + block][k + block];
    BATTEN_EACH (int b = 0; b < block; ++b)
      entry = neg_mul_add(pivots.factor[b][j + block], pivots.top[b][k + block], entry);
    return select(leaves, entry, matrix_[j][k]);
  }

  BATTEN_INLINE V moved_side(Mask<Real> leaves, const Pivots& pivots, int j, int side) const {
    const int block = Size::block, sides = size_.sides();
    if (j + block >= size_.unknowns()) return select(leaves, V(0), right_[j * sides + side]);
    V entry = right_[(j + block) * sides + side];
    BATTEN_EACH (int b = 0; b < block; ++b)
      entry = neg_mul_add(pivots.factor[b][j + block], pivots.top_right[b][side], entry);
    return select(leaves, entry, right_[j * sides + side]);
  }

  Size size_;
  V inverse_pivot_;
  V matrix_[Size::most_unknowns][Size::most_unknowns];  ///< The upper triangle.
  V right_[Size::coupled ? Size::most_unknowns
                         : (Size::most_degree + 1) * Size::most_dim];  ///< By control point, then coordinate.
};

}  // namespace batten::kernels::BATTEN_ISA
