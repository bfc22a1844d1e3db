#include "kernels/fit/predictions.hpp"

#include "kernels/fit/arithmetic.hpp"
#include "kernels/shuffles.hpp"

namespace batten::kernels::BATTEN_ISA {
namespace {

/// A run this long stands beyond each end. Its weight is then nil, and the cubic is a parabola.
constexpr float endless = 1e12F;
/// The share of the misses inside a run that is added to that of a longer one, since they seldom point the same way.
constexpr float inherited_share = 0.5F;

/// A chord that is held has about this miss with a minus sign, which as a miss is as good as none.
constexpr double least_miss = 1e-20;

/// `Dim` is 0 where the dimension is read at run time.
template <int Dim>
void start_runs_of(const PolylineView line, const double* steps, const double* held, const Runs chords) {
  for (std::size_t i = 0; i < chords.count; i += lanes<double>) {
    store_narrowed(chords[run_miss] + i, load(held + i) * Doubles(-least_miss) + Doubles(0));
    store_narrowed(chords[run_length] + i, load(steps + i));
#pragma GCC unroll 3
    for (int d = 0; d < (Dim > 0 ? Dim : line.dim); ++d) {
      const double* const at = line.points + d * line.stride + i;
      store_narrowed(chords[run_chord + d] + i, load(at + 1) - load(at));
    }
  }
}

/// Fills a column of the pairs with the sums of their runs, and pads it.
BATTEN_INLINE void add_pairs(const Runs& runs, const Runs& pairs, int column, float beyond) {
  for (std::size_t i = 0; i < pairs.count; i += lanes<float>) {
    const Pairs<float> values = load_pairs(runs[column] + 2 * i);
    store(pairs[column] + i, values.even + values.odd);
  }
  pairs[column][-1] = beyond;
  store(pairs[column] + pairs.count, Floats(beyond));
}

template <int Dim>
std::size_t join_runs_of(int given_dim, const Runs runs, const Runs pairs, const Weights kept, float most_miss) {
  const int dim = Dim > 0 ? Dim : given_dim;
  const auto pad = [&](int column, float value) __attribute__((always_inline)) {
    store(runs[column] + runs.count, Floats(value));
    store(runs[column] + runs.count + lanes<float>, Floats(value));
  };
  pad(run_miss, -1);
  pad(run_length, 1);
  for (int d = 0; d < dim; ++d) pad(run_chord + d, 0);
  add_pairs(runs, pairs, run_length, endless);
  for (int d = 0; d < dim; ++d) add_pairs(runs, pairs, run_chord + d, 0);

  Floats dropped(0);
  for (std::size_t i = 0; i < pairs.count; i += lanes<float>) {
    const Pairs<float> halves = load_pairs(runs[run_length] + 2 * i), inner = load_pairs(runs[run_miss] + 2 * i);
    const float* const lengths = pairs[run_length] + i;
    const Floats before = load(lengths - 1), own = load(lengths), after = load(lengths + 1);
    // Newton's form: the weights of the two changes of slope.
    const Floats bow = halves.even * halves.odd / (before + own + after);
    const Floats first = bow * (after + halves.odd) / (before + own),
                 second = bow * (before + halves.even) / (own + after);
    const Floats weights[] = {first / before, (halves.even - first + second) / own, -second / after};
    Floats squared(0);
#pragma GCC unroll 3
    for (int d = 0; d < dim; ++d) {
      const float* const chords = pairs[run_chord + d] + i;
      Floats miss = load_pairs(runs[run_chord + d] + 2 * i).even;
      BATTEN_EACH (int k = 0; k < 3; ++k) miss = neg_mul_add(weights[k], load(chords + k - 1), miss);
      squared = mul_add(miss, miss, squared);
    }
    const Floats miss = sqrt(squared), worst_inner = greater(inner.even, inner.odd);
    const auto drops = miss <= Floats(most_miss) && lesser(inner.even, inner.odd) >= Floats(0);
    store(pairs[run_miss] + i,
          select(drops, greater(mul_add(worst_inner, Floats(inherited_share), miss), worst_inner), Floats(-1)));
    BATTEN_EACH (int k = 0; k < 3; ++k) store(kept[k] + i, weights[k]);
    dropped = dropped + select(drops, Floats(1), Floats(0));
  }
  float counts[lanes<float>];
  store(counts, dropped);
  std::size_t count = 0;
  for (const float part : counts) count += unsigned(int(part));
  return count;
}

}  // namespace

void start_runs(const PolylineView& line, const double* steps, const double* held, const Runs& chords) {
  (line.dim == 2 ? start_runs_of<2> : line.dim == 3 ? start_runs_of<3> : start_runs_of<0>)(line, steps, held, chords);
}

std::size_t join_runs(int dim, const Runs& runs, const Runs& pairs, const Weights& weights, float most_miss) {
  return (dim == 2   ? join_runs_of<2>
          : dim == 3 ? join_runs_of<3>
                     : join_runs_of<0>)(dim, runs, pairs, weights, most_miss);
}

void take_even_params(std::size_t count, const double* params, double* even) {
  for (std::size_t i = 0; i <= count; i += lanes<double>) store(even + i, load_pairs(params + 2 * i).even);
  even[-1] = 0;
  store(even + count + 1, Doubles(0));
}

void predict_odd_params(const Weights& given, const double* even, double* params) {
  const Weights weights = given;
  const double after_last = params[2 * weights.count + 1];
  for (std::size_t i = 0; i < weights.count; i += lanes<double>) {
    const Doubles low = load(even + i), high = load(even + i + 1), odd = load_pairs(params + 2 * i).odd;
    Doubles param = mul_add(load_widened(weights[0] + i), low - load(even + i - 1), low);
    param = mul_add(load_widened(weights[1] + i), high - low, param);
    param = mul_add(load_widened(weights[2] + i), load(even + i + 2) - high, param);
    store_pairs<double>(params + 2 * i, {low, select(odd < Doubles(__builtin_inf()), odd, clamp(param, low, high))});
  }
  params[2 * weights.count + 1] = after_last;
}

void spread_params(const VertexParams& vertices, double* sample_params) {
  const VertexParams in = vertices;
  // A step writes a whole vector, and the next vertex overwrites the samples that were not this one's.
  for (std::size_t vertex = 0; vertex < in.chord_count; ++vertex) {
    const Doubles low(in.params[vertex]), high(in.params[vertex + 1]);
    std::size_t sample = in.first_samples[vertex];
    const std::size_t end = in.first_samples[vertex + 1];
    do {
      store(sample_params + sample,
            in.chord_fractions == nullptr
                ? low
                : lesser(mul_add(load_widened(in.chord_fractions + sample), high - low, low), high));
      sample += lanes<double>;
    } while (sample < end);
  }
}

}  // namespace batten::kernels::BATTEN_ISA
