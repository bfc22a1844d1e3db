// With a choice left, the conditions get Lagrange multipliers, which take the conditions' own slots as unknowns.
// Rows are eliminated one at a time against those before them, each lane keeping the larger pivot of every pair. That
// never makes a row longer than it was.
#include "kernels/curves/spline.hpp"

#include "kernels/curves/span_basis.hpp"

namespace batten::kernels::BATTEN_ISA::curves {
namespace {

class SplineSolver {
 public:
  SplineSolver(const SplineLanes& splines, const SplineSystem& system)
      : basis_(splines),
        splines_(splines),
        system_(system),
        points_(vectors(splines.points)),
        width_(splines.width),
        band_(system.band),
        stride_(band_ + width_) {}

  void solve() {
    for (std::size_t i = 0; i < system_.size * stride_; ++i) vectors(system_.work)[i] = V(0.0);
    for (std::size_t i = 0; i < splines_.condition_count; ++i) add_condition(i);
    if (system_.node_count > 0) {
      for (std::size_t span = system_.fixed; span < splines_.count; ++span) add_energy(span);
      for (std::size_t j = system_.fixed; j < splines_.count; ++j) scale_energy_row(system_.point_slots[j]);
    }
    for (std::size_t slot = 0; slot < system_.size; ++slot) eliminate(slot);
    for (std::size_t slot = system_.size; slot-- > 0;) substitute(slot);
    for (std::size_t j = system_.fixed; j < splines_.count; ++j) {
      for (std::size_t c = 0; c < width_; ++c) points_[j * width_ + c] = row(system_.point_slots[j])[band_ + c];
    }
  }

 private:
  BATTEN_INLINE V* row(std::size_t slot) const { return vectors(system_.work) + slot * stride_; }
  BATTEN_INLINE V& entry(std::size_t slot, std::size_t column) const {
    return row(slot)[column - system_.first_columns[slot]];
  }

  /// Adds `factor` times control point j to the left side of an equation.
  BATTEN_INLINE void add_term(std::size_t slot, std::size_t j, V factor) const {
    if (j >= system_.fixed) {
      entry(slot, system_.point_slots[j]) += factor;
      return;
    }
    V* right = row(slot) + band_;
    for (std::size_t c = 0; c < width_; ++c) right[c] = neg_mul_add(factor, points_[j * width_ + c], right[c]);
  }

  void add_condition(std::size_t i) {
    const Condition& condition = splines_.conditions[i];
    const std::size_t slot = system_.condition_slots[i];
    basis_.move_to(condition.span);
    const V* basis = basis_.evaluate(vectors(splines_.sites)[i], condition.order);
    V scale(1.0);
    if (condition.order > 0) {
      V largest(0.0);
      for (int k = 0; k <= splines_.degree; ++k) largest = greater(abs(basis[k]), largest);
      scale = scale / largest;
    }
    for (std::size_t c = 0; c < width_; ++c) row(slot)[band_ + c] = vectors(splines_.values)[i * width_ + c] * scale;
    for (int k = 0; k <= splines_.degree; ++k) {
      const std::size_t j = condition.span - splines_.degree + k;
      add_term(slot, j, basis[k] * scale);
      if (system_.node_count > 0 && j >= system_.fixed) entry(system_.point_slots[j], slot) = basis[k] * scale;
    }
  }

  void add_energy(std::size_t span) {
    basis_.move_to(span);
    const V start = vectors(splines_.knots)[span];
    const V length = vectors(splines_.knots)[span + 1] - start;
    const std::size_t first = span - splines_.degree;
    for (int node = 0; node < system_.node_count; ++node) {
      const V* bend = basis_.evaluate(mul_add(V(system_.nodes[node].at), length, start), 2);
      for (std::size_t i = first > system_.fixed ? first : system_.fixed; i <= span; ++i) {
        const V weighted = bend[i - first] * length * V(system_.nodes[node].weight);
        for (std::size_t j = first; j <= span; ++j) add_term(system_.point_slots[i], j, weighted * bend[j - first]);
      }
    }
  }

  /// Frees the choice of pivots from the units of the knots, and tilts it toward the conditions, which must be exact.
  void scale_energy_row(std::size_t slot) const {
    const V scale = V(1.0 / 64) / entry(slot, slot);
    for (std::size_t i = 0; i < stride_; ++i) row(slot)[i] *= scale;
  }

  /// Afterwards the row starts on the diagonal.
  void eliminate(std::size_t slot) const {
    V* low = row(slot);
    for (std::size_t column = system_.first_columns[slot]; column < slot; ++column) {
      V* top = row(column);
      const auto exchange = abs(low[0]) > abs(top[0]);
      if (any(exchange)) {
        for (std::size_t i = 0; i < stride_; ++i) {
          const V kept = top[i];
          top[i] = select(exchange, low[i], kept);
          low[i] = select(exchange, kept, low[i]);
        }
      }
      const V multiple = low[0] / select(abs(top[0]) > V(0.0), top[0], V(1.0));
      for (std::size_t i = 1; i < band_; ++i) low[i - 1] = neg_mul_add(multiple, top[i], low[i]);
      low[band_ - 1] = V(0.0);
      for (std::size_t i = band_; i < stride_; ++i) low[i] = neg_mul_add(multiple, top[i], low[i]);
    }
  }

  void substitute(std::size_t slot) const {
    V* own = row(slot);
    const std::size_t length = slot + band_ <= system_.size ? band_ : system_.size - slot;
    const V inverse = V(1.0) / own[0];
    for (std::size_t c = band_; c < stride_; ++c) {
      V sum = own[c];
      for (std::size_t i = length - 1; i > 0; --i) sum = neg_mul_add(own[i], row(slot + i)[c], sum);
      own[c] = sum * inverse;
    }
  }

  SpanBasis basis_;
  const SplineLanes& splines_;
  const SplineSystem& system_;
  V* points_;
  std::size_t width_;
  std::size_t band_;
  std::size_t stride_;
};

}  // namespace
}  // namespace batten::kernels::BATTEN_ISA::curves

namespace batten::kernels::BATTEN_ISA {

void solve_splines(const SplineLanes& splines, const SplineSystem& system) {
  curves::SplineSolver(splines, system).solve();
}

}  // namespace batten::kernels::BATTEN_ISA
