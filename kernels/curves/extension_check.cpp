#include "kernels/curves/extension.hpp"
#include "kernels/curves/span_basis.hpp"

namespace batten::kernels::BATTEN_ISA::curves {
namespace {

/// Walks from target to target. Distances are kept squared.
class ExtensionChecker {
 public:
  ExtensionChecker(const SplineLanes& splines, const ExtensionCheck& check)
      : basis_(splines), splines_(splines), check_(check), span_(splines.degree + 1) {
    start_ = vectors(splines.knots)[span_];
    for (V& coordinate : from_) coordinate = V(0.0);
  }

  void run() {
    for (std::size_t i = 0; i < splines_.condition_count; ++i) {
      if (splines_.conditions[i].order == 0) check_gap(i);
    }
    store(check_.miss, sqrt(miss_));
    store(check_.swing, sqrt(swing_));
    store(check_.relative_swing, sqrt(relative_swing_));
  }

 private:
  BATTEN_INLINE void divide_by_weight(V* point) const {
    if (!check_.weight) return;
    const V inverse = V(1.0) / point[splines_.width - 1];
    for (int c = 0; c + 1 < splines_.width; ++c) point[c] *= inverse;
  }

  void evaluate(V t, V* point) {
    const int width = splines_.width;
    const V* basis = basis_.evaluate(t, 0);
    const V* controls = vectors(splines_.points) + (span_ - splines_.degree) * width;
    for (int c = 0; c < width; ++c) {
      V sum(0.0);
      for (int k = 0; k <= splines_.degree; ++k) sum = mul_add(basis[k], controls[k * width + c], sum);
      point[c] = sum;
    }
    divide_by_weight(point);
  }

  /// The squared distance of `point` from the chord, given one over the chord's squared length.
  BATTEN_INLINE V off_chord(const V* point, V inverse) const {
    V along(0.0);
    for (int c = 0; c < check_.dim; ++c) along = mul_add(point[c] - from_[c], to_[c] - from_[c], along);
    along = lesser(greater(along * inverse, V(0.0)), V(1.0));
    V sum(0.0);
    for (int c = 0; c < check_.dim; ++c) {
      const V offset = point[c] - lerp(from_[c], to_[c], along);
      sum = mul_add(offset, offset, sum);
    }
    return sum;
  }

  static V squared_distance(const V* a, const V* b, int size) {
    V sum(0.0);
    for (int c = 0; c < size; ++c) sum = mul_add(a[c] - b[c], a[c] - b[c], sum);
    return sum;
  }

  /// Samples the current span from `start_` to `end`, as often as the degree.
  void sample_until(V end, V inverse) {
    if (all(end <= start_)) return;
    basis_.move_to(span_);
    V point[max_spline_width];
    for (int k = 0; k < splines_.degree; ++k) {
      evaluate(lerp(start_, end, V((k + 0.5) / splines_.degree)), point);
      const V off = off_chord(point, inverse);
      swing_ = greater(off, swing_);
      relative_swing_ = greater(off * inverse, relative_swing_);
    }
    start_ = end;
  }

  void check_gap(std::size_t i) {
    const int width = splines_.width;
    const V site = vectors(splines_.sites)[i];
    for (int c = 0; c < width; ++c) to_[c] = vectors(splines_.values)[i * width + c];
    divide_by_weight(to_);
    const V inverse = V(1.0) / squared_distance(from_, to_, check_.dim);
    for (; span_ < splines_.conditions[i].span; ++span_) sample_until(vectors(splines_.knots)[span_ + 1], inverse);
    sample_until(site, inverse);
    V point[max_spline_width];
    evaluate(site, point);
    miss_ = greater(squared_distance(point, to_, check_.dim), miss_);
    for (int c = 0; c < check_.dim; ++c) from_[c] = to_[c];
    if (all(site >= vectors(splines_.knots)[span_ + 1])) ++span_;
  }

  SpanBasis basis_;
  V from_[max_spline_width];
  V to_[max_spline_width];
  V start_;
  V miss_ = V(0.0);
  V swing_ = V(0.0);
  V relative_swing_ = V(0.0);
  const SplineLanes& splines_;
  const ExtensionCheck& check_;
  std::size_t span_;
};

}  // namespace
}  // namespace batten::kernels::BATTEN_ISA::curves

namespace batten::kernels::BATTEN_ISA {

void check_extensions(const SplineLanes& splines, const ExtensionCheck& check) {
  curves::ExtensionChecker(splines, check).run();
}

}  // namespace batten::kernels::BATTEN_ISA
