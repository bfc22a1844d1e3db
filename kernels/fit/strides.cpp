#include "kernels/fit/strides.hpp"

#include "kernels/fit/arithmetic.hpp"

namespace batten::kernels::BATTEN_ISA {
namespace {

/// Joins each run of `half` chords to the next. Returns true if one chord can replace any of the joined runs.
/// `Dim` is 0 where the dimension is read at run time.
template <int Dim>
bool double_runs(const Strides in, int half) {
  const int dim = Dim > 0 ? Dim : in.dim;
  auto any_fits = Floats(0) > Floats(0);
  for (std::size_t i = 0; i < in.count; i += lanes<float>) {
    const auto at = [&](int column) __attribute__((always_inline)) {
      return in.columns + (dim + column) * in.column_stride + i;
    };
    const Floats first_length = load(at(stride_run_length)), length = first_length + load(at(stride_run_length) + half);
    const Floats share = first_length / length;
    Floats squared(0);
#pragma GCC unroll 3
    for (int d = 0; d < dim; ++d) {
      const Floats first = load(at(d - dim)), chord = first + load(at(d - dim) + half);
      const Floats apart = neg_mul_add(share, chord, first);
      squared = mul_add(apart, apart, squared);
      store(at(d - dim), chord);
    }
    // The largest deviation of each half is taken to lie in its middle. That is exact for a parabola.
    const Floats middle = sqrt(squared),
                 halves = greater(load(at(stride_run_deviation)), load(at(stride_run_deviation) + half));
    const Floats deviation = greater(middle, mul_add(middle, Floats(0.5F), halves));
    const auto fits = length <= Floats(in.most_length) && deviation <= Floats(in.most_deviation);
    store(at(stride_run_length), length);
    store(at(stride_run_deviation), deviation);
    store(at(stride_chords), select(fits, Floats(float(2 * half)), load(at(stride_chords))));
    store(at(stride_length), select(fits, length, load(at(stride_length))));
    store(at(stride_deviation), select(fits, deviation, load(at(stride_deviation))));
    any_fits = any_fits || fits;
  }
  return any(any_fits);
}

}  // namespace

void find_strides(const Strides& in) {
  for (int column = stride_run_deviation; column < stride_columns; ++column) {
    float* const values = in.columns + (in.dim + column) * in.column_stride;
    for (std::size_t i = 0; i + lanes<float> <= in.column_stride; i += lanes<float>)
      store(values + i, Floats(column == stride_chords || column == stride_length ? 1 : 0));
  }
  const auto sweep = in.dim == 2 ? double_runs<2> : in.dim == 3 ? double_runs<3> : double_runs<0>;
  for (int half = 1; half < longest_stride && sweep(in, half);) half *= 2;
}

}  // namespace batten::kernels::BATTEN_ISA
