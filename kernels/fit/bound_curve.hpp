#pragma once

#include "kernels/fit/arithmetic.hpp"
#include "kernels/fit/bounds.hpp"
#include "kernels/fit/table.hpp"

namespace batten::kernels::BATTEN_ISA {

template <class Size>
class CurveBounder {
 public:
  explicit CurveBounder(CurveBounds& in) : in_(in), size_{in.shape} {}

  void run() {
    CurveBounder self = *this;  // Stores cannot alias a local.
    const CurveBounds in = in_;
    for (std::size_t span = 0; span < in.spans; span += width) self.prepare_spans(in, span);
    for (std::size_t sample = 0; sample < in.count; sample += width) self.measure_samples(in, sample);
    in.misses[-1] = 0;
    for (std::size_t sample = 0; sample < in.count; sample += width) self.check_gaps(in, sample);

    in_.worst_miss = largest_of_lanes(self.worst_miss_);
    in_.worst_stray = largest_of_lanes(self.worst_stray_);
    in_.length = sum_of_lanes(self.length_);
    in_.empty_spans = sum_of_lanes(self.empty_);
    in_.undecided_count = self.undecided_;
  }

 private:
  using V = Vec<double>;
  using Points = V[Size::most_degree + 1][Size::most_dim];
  static constexpr int width = lanes<double>;
  static constexpr double infinity = __builtin_inf();

  BATTEN_INLINE int centre_dim() const { return size_.dim() - (size_.has_radius() ? 1 : 0); }

  /// The rows of `work`: the Bezier points, one over each span's width, and a bound on its second derivative.
  BATTEN_INLINE double* work(const CurveBounds& in, int k, int d) const {
    return in.work + (k * size_.dim() + d) * in.control_stride;
  }
  BATTEN_INLINE double* per_width(const CurveBounds& in) const { return work(in, size_.degree() + 1, 0); }
  BATTEN_INLINE double* acceleration(const CurveBounds& in) const { return work(in, size_.degree() + 1, 1); }

  /// The sags are needed only until the gaps are checked, so they borrow the room of that result.
  BATTEN_INLINE static double* sags(const CurveBounds& in) { return in.strays; }

  BATTEN_INLINE void to_bezier(const double* knots, Points& points) const {
    const int p = size_.degree(), dim = size_.dim();
    const V start = load(knots + p), end = load(knots + p + 1);
    BATTEN_EACH (int level = 1; level < p; ++level) {
      BATTEN_EACH (int k = 0; k < p - level; ++k) {
        const V low = load(knots + k + level), share = (start - low) / (load(knots + k + p + 1) - low);
        BATTEN_EACH (int d = 0; d < dim; ++d)
          points[k][d] = mul_add(share, points[k + 1][d] - points[k][d], points[k][d]);
      }
    }
    BATTEN_EACH (int level = 1; level < p; ++level) {
      BATTEN_EACH (int k = p; k > level; --k) {
        const V share = (end - start) / (load(knots + p + 1 + k - level) - start);
        BATTEN_EACH (int d = 0; d < dim; ++d)
          points[k][d] = mul_add(share, points[k][d] - points[k - 1][d], points[k - 1][d]);
      }
    }
  }

  BATTEN_INLINE void prepare_spans(const CurveBounds& in, std::size_t first) {
    const int p = size_.degree(), dim = size_.dim();
    Points points;
    BATTEN_EACH (int k = 0; k <= p; ++k) {
      BATTEN_EACH (int d = 0; d < dim; ++d) points[k][d] = load(in.control + d * in.control_stride + first + k);
    }
    to_bezier(in.knots + first, points);
    V squares(0), bend(0), leg[Size::most_dim], change[Size::most_dim];
    BATTEN_EACH (int k = 0; k <= p; ++k) {
      BATTEN_EACH (int d = 0; d < dim; ++d) {
        store(work(in, k, d) + first, points[k][d]);
        if (k > 1) change[d] = (points[k][d] - points[k - 1][d]) - leg[d];
        if (k > 0) leg[d] = points[k][d] - points[k - 1][d];
      }
      if (k > 0) squares = squares + dot(leg, leg, centre_dim());
      if (k > 1) bend = greater(bend, dot(change, change, dim));
    }
    const V span = load(in.knots + first + p + 1) - load(in.knots + first + p), inverse = V(1) / span;
    const V bound = sqrt(size_.has_radius() ? bend + bend : bend) * V(p * (p - 1)) * inverse * inverse;
    store(per_width(in) + first, inverse);
    store(acceleration(in) + first, select(bound >= V(0), bound, V(infinity)));
    const V length = sqrt(squares * V(p));  // No less than the sum of the legs.
    const auto real = lanes_below(first, in.spans), empty = span == V(0);
    length_ = length_ + select(real && complement(empty), select(span > V(0), length, V(__builtin_nan(""))), V(0));
    empty_ = empty_ + select(real && empty, V(1), V(0));
  }

  /// Fills the misses, and the sag of the gap before each sample.
  BATTEN_INLINE void measure_samples(const CurveBounds& in, std::size_t first) {
    const int p = size_.degree(), dim = size_.dim();
    const double* const knots = in.knots + p;
    const V param = load(in.params + first), previous = load(in.params + first - 1);
    Points points;
    V start(knots[span_]), scale(per_width(in)[span_]), most(0);
    BATTEN_EACH (int k = 0; k <= p; ++k) {
      BATTEN_EACH (int d = 0; d < dim; ++d) points[k][d] = V(work(in, k, d)[span_]);
    }
    for (;;) {
      const auto overlaps = V(knots[span_]) < param && V(knots[span_ + 1]) > previous;
      most = select(overlaps, greater(V(acceleration(in)[span_]), most), most);
      if (span_ + 1 == in.spans || !(knots[span_ + 1] < in.params[first + width - 1])) break;
      const V knot(knots[++span_]);
      const auto enters = knot < param;
      if (p == 1) most = select(enters && knot > previous, V(infinity), most);
      start = select(enters, knot, start);
      scale = select(enters, V(per_width(in)[span_]), scale);
      BATTEN_EACH (int k = 0; k <= p; ++k) {
        BATTEN_EACH (int d = 0; d < dim; ++d) points[k][d] = select(enters, V(work(in, k, d)[span_]), points[k][d]);
      }
    }
    const V share = (param - start) * scale;
    V residual[Size::most_dim];
    BATTEN_EACH (int d = 0; d < dim; ++d) {
      BATTEN_EACH (int level = p; level > 0; --level) {
        BATTEN_EACH (int k = 0; k < level; ++k)
          points[k][d] = mul_add(share, points[k + 1][d] - points[k][d], points[k][d]);
      }
      residual[d] = points[0][d] - load(in.samples + d * in.sample_stride + first);
    }
    const V centre_miss = sqrt(dot(residual, residual, centre_dim()));
    const auto in_order = param >= previous && param >= V(knots[0]) && param <= V(knots[in.spans]);
    store(in.misses + first,
          select(in_order, size_.has_radius() ? centre_miss + abs(residual[dim - 1]) : centre_miss, V(infinity)));
    store(sags(in) + first, (param - previous) * (param - previous) * most * V(0.125));
  }

  /// The curve goes back along the samples' chord by at most twice its sag, and not at all if four times the sag is
  /// less than its own chord.
  BATTEN_INLINE void check_gaps(const CurveBounds& in, std::size_t first) {
    const int dim = centre_dim();
    const V limit(in.limit), miss = load(in.misses + first);
    const V miss_before = load(in.misses + first - 1), sag = load(sags(in) + first);
    // The distance from the chord is at most a parabola of height `sag` over the line between the two misses.
    const V rest = greater(sag - abs(miss - miss_before) * V(0.25), V(0));
    const V stray = greater(miss_before, miss) + select(sag < V(infinity), rest * rest / (sag + V(1e-300)), sag);
    auto holds = miss <= limit;
    if (!in.shape.params_fixed) {
      V chord[Size::most_dim];
      BATTEN_EACH (int d = 0; d < dim; ++d) {
        const double* const sample = in.samples + d * in.sample_stride + first;
        chord[d] = load(sample) - load(sample - 1);
      }
      const V squared_quarter = dot(chord, chord, dim) * V(0.0625), back = sag + V(0.5);
      holds = holds && stray <= limit + load(in.bulges + first - 1) && (sag <= limit || back * back <= squared_quarter);
    }
    const auto real = lanes_below(first, in.count);
    if (any(real && complement(holds))) {
      double flags[width];
      store(flags, select(real && complement(holds), V(1), V(0)));
      for (int k = 0; k < width; ++k) {
        in.undecided[undecided_] = static_cast<std::uint32_t>(first + k);
        undecided_ += flags[k] > 0 ? 1 : 0;
      }
    }
    store(in.strays + first, stray);
    worst_miss_ = greater(select(real, miss, V(0)), worst_miss_);
    worst_stray_ = greater(select(real && holds, stray, V(0)), worst_stray_);
  }

  CurveBounds& in_;
  Size size_;
  std::size_t span_ = 0, undecided_ = 0;
  V worst_miss_ = V(0), worst_stray_ = V(0), length_ = V(0), empty_ = V(0);
};

}  // namespace batten::kernels::BATTEN_ISA
