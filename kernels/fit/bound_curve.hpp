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
    Block block;
    Progress done;
    for (std::size_t first = 0; first < in.spans; first += block_spans) {
      const std::size_t count = in.spans - first < block_spans ? in.spans - first : block_spans;
      for (std::size_t k = 0; k < count; k += width) self.prepare_spans(in, first + k, block, k);
      self.measure_samples(in, block, first, count, done);
    }
    self.take_roots(in, done.samples);
    self.add_inner_knots(in, done.spans);
    in.misses[-1] = 0;
    for_vectors(
        in.count, [&](std::size_t sample, Mask<double> real)
                      __attribute__((always_inline)) { self.check_gaps(in, sample, real); });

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

  /// What the samples need of some spans in a row. On the stack, one index reaches all of it.
  static constexpr std::size_t block_spans = 64;
  struct Block {
    double number[block_spans], start[block_spans], end[block_spans], per_width[block_spans], acceleration[block_spans];
    /// The first Bezier point; and the others, measured from it and times their binomials.
    double points[Size::most_degree + 1][Size::most_dim][block_spans];
  };
  /// The samples that are measured, and the spans that those have left behind.
  struct Progress {
    std::size_t samples = 0, spans = 0;
  };

  BATTEN_INLINE int centre_dim() const { return size_.dim() - (size_.has_radius() ? 1 : 0); }

  /// The rows of `work`: the Bezier points, and a bound on each span's second derivative.
  BATTEN_INLINE double* work(const CurveBounds& in, int k, int d) const {
    return in.work + (k * size_.dim() + d) * in.control_stride;
  }

  BATTEN_INLINE double* acceleration(const CurveBounds& in) const { return work(in, size_.degree() + 1, 0); }

  /// These are needed only until the gaps are checked, so they borrow the room of the results: a bound on the second
  /// derivative in the gap before each sample, and the first sample after each span.
  BATTEN_INLINE static double* gap_accelerations(const CurveBounds& in) { return in.strays; }
  BATTEN_INLINE static std::uint32_t* next_samples(const CurveBounds& in) { return in.undecided; }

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

  BATTEN_INLINE void prepare_spans(const CurveBounds& in, std::size_t first, Block& block, std::size_t place) {
    const int p = size_.degree(), dim = size_.dim();
    Points points;
    BATTEN_EACH (int k = 0; k <= p; ++k) {
      BATTEN_EACH (int d = 0; d < dim; ++d) points[k][d] = load(in.control + d * in.control_stride + first + k);
    }
    to_bezier(in.knots + first, points);
    V squares(0), bend(0), leg[Size::most_dim], change[Size::most_dim];
    int binomial = 1;
    BATTEN_EACH (int k = 0; k <= p; binomial = binomial * (p - k) / (k + 1), ++k) {
      BATTEN_EACH (int d = 0; d < dim; ++d) {
        store(work(in, k, d) + first, points[k][d]);
        store(block.points[k][d] + place, k > 0 ? (points[k][d] - points[0][d]) * V(binomial) : points[0][d]);
        if (k > 1) change[d] = (points[k][d] - points[k - 1][d]) - leg[d];
        if (k > 0) leg[d] = points[k][d] - points[k - 1][d];
      }
      if (k > 0) squares = squares + dot(leg, leg, centre_dim());
      if (k > 1) bend = greater(bend, dot(change, change, dim));
    }
    const V start = load(in.knots + first + p), end = load(in.knots + first + p + 1), span = end - start,
            inverse = V(1) / span;
    const V bound = sqrt(size_.has_radius() ? bend + bend : bend) * V(p * (p - 1)) * inverse * inverse;
    const V most = select(bound >= V(0), bound, V(infinity));
    store(acceleration(in) + first, most);
    store(block.acceleration + place, most);
    store(block.number + place, lane_numbers() + V(double(std::ptrdiff_t(first))));
    store(block.start + place, start);
    store(block.end + place, end);
    store(block.per_width + place, inverse);
    const V length = sqrt(squares * V(p));  // No less than the sum of the legs.
    const auto real = lanes_below(first, in.spans), empty = span == V(0);
    length_ = length_ + select(real && complement(empty), select(span > V(0), length, V(__builtin_nan(""))), V(0));
    empty_ = empty_ + select(real && empty, V(1), V(0));
  }

  /// Evaluates one span at a vector of samples, whether or not they all lie in it.
  BATTEN_INLINE V squared_misses_from(const CurveBounds& in, const Block& block, std::size_t span,
                                      std::size_t first) const {
    const int p = size_.degree(), dim = size_.dim();
    const V share = (load(in.params + first) - V(block.start[span])) * V(block.per_width[span]);
    const V rest = V(1) - share;
    V bernstein[Size::most_degree + 1], residual[Size::most_dim], power = rest;  // Without their binomials.
    bernstein[1] = share;
    BATTEN_EACH (int k = 2; k <= p; ++k) bernstein[k] = bernstein[k - 1] * share;
    BATTEN_EACH (int k = p - 1; k > 0; --k, power = power * rest) bernstein[k] = bernstein[k] * power;
    // Measuring from the first Bezier point keeps the rounding of the weights from growing with the coordinates.
    BATTEN_EACH (int d = 0; d < dim; ++d) {
      residual[d] = V(block.points[0][d][span]) - load(in.samples + d * in.sample_stride + first);
    }
    BATTEN_EACH (int k = 1; k <= p; ++k) {
      BATTEN_EACH (int d = 0; d < dim; ++d)
        residual[d] = mul_add(bernstein[k], V(block.points[k][d][span]), residual[d]);
    }
    const V squared = dot(residual, residual, centre_dim());
    if (!size_.has_radius()) return squared;
    const V miss = sqrt(squared) + abs(residual[dim - 1]);
    return miss * miss;
  }

  /// Fills the misses, the samples' spans, and the acceleration of each of those. A step writes a whole vector, and the
  /// next one overwrites the samples that lay beyond the span. A loop over each span's samples would be mispredicted.
  BATTEN_INLINE void measure_samples(const CurveBounds& in, const Block& block, std::size_t first_span,
                                     std::size_t count, Progress& done) const {
    std::uint32_t* const next = next_samples(in) + first_span;
    std::size_t span = 0, first = done.samples;
    while (first < in.count && span < count) {
      const V param = load(in.params + first);
      store(in.misses + first, squared_misses_from(in, block, span, first));
      store(in.sample_spans + first, V(block.number[span]));
      store(gap_accelerations(in) + first, V(block.acceleration[span]));
      const unsigned inside = count_lanes(param <= V(block.end[span]));
      first += inside;
      next[span] = static_cast<std::uint32_t>(first);
      span += inside < width ? 1 : 0;
    }
    done = {first, done.spans + span};
  }

  /// The roots have a loop of their own, since they would hold up the one above. The samples from `measured` on lie in
  /// no span.
  BATTEN_INLINE void take_roots(const CurveBounds& in, std::size_t measured) const {
    for (std::size_t i = measured; i < in.count; ++i) in.misses[i] = gap_accelerations(in)[i] = infinity;
    const V start(in.knots[size_.degree()]);
    for (std::size_t first = 0; first < in.count; first += width) {
      const V param = load(in.params + first);
      const auto in_order = param >= load(in.params + first - 1) && param >= start;
      store(in.misses + first, select(in_order, sqrt(load(in.misses + first)), V(infinity)));
    }
  }

  /// A gap also takes the acceleration of each span that ends inside it. At degree 1 such a knot is a kink.
  BATTEN_INLINE void add_inner_knots(const CurveBounds& in, std::size_t spans) const {
    for (std::size_t span = 0; span < spans; ++span) {
      const std::size_t sample = next_samples(in)[span];
      const double choices[] = {0, size_.degree() == 1 ? infinity : acceleration(in)[span]};
      const double own = choices[in.knots[span + size_.degree() + 1] > (in.params - 1)[sample] ? 1 : 0];
      double& most = gap_accelerations(in)[sample];
      most = own > most ? own : most;
    }
  }

  /// The curve goes back along the samples' chord by at most twice its sag, and not at all if four times the sag is
  /// less than its own chord.
  BATTEN_INLINE void check_gaps(const CurveBounds& in, std::size_t first, Mask<double> real) {
    const int dim = centre_dim();
    const V limit(in.limit), miss = load(in.misses + first);
    const V miss_before = load(in.misses + first - 1), step = load(in.params + first) - load(in.params + first - 1);
    const V sag = select(step > V(0), step * step * load(gap_accelerations(in) + first) * V(0.125), V(0));
    // The distance from the chord is at most a parabola of height `sag` over the line between the two misses.
    const V rest = greater(sag - abs(miss - miss_before) * V(0.25), V(0));
    const V stray = greater(miss_before, miss) + select(sag < V(infinity), rest * rest / (sag + V(1e-300)), sag);
    auto holds = miss <= limit;
    if (!in.shape.params_fixed) {
      holds = holds && stray <= limit + load(in.bulges + first - 1);
    }
    if (!in.shape.params_fixed && !all(sag <= limit)) {
      V chord[Size::most_dim];
      BATTEN_EACH (int d = 0; d < dim; ++d) {
        const double* const sample = in.samples + d * in.sample_stride + first;
        chord[d] = load(sample) - load(sample - 1);
      }
      const V squared_quarter = dot(chord, chord, dim) * V(0.0625), back = sag + V(0.5);
      holds = holds && (sag <= limit || back * back <= squared_quarter);
    }

    for (unsigned bits = lane_bits(real && complement(holds)); bits != 0; bits &= bits - 1) {
      in.undecided[undecided_++] = static_cast<std::uint32_t>(first + __builtin_ctz(bits));
    }
    store(in.strays + first, stray);
    worst_miss_ = greater(select(real, miss, V(0)), worst_miss_);
    worst_stray_ = greater(select(real && holds, stray, V(0)), worst_stray_);
  }

  CurveBounds& in_;
  Size size_;
  std::size_t undecided_ = 0;
  V worst_miss_ = V(0), worst_stray_ = V(0), length_ = V(0), empty_ = V(0);
};

}  // namespace batten::kernels::BATTEN_ISA
