#include "kernels/fit/polyline.hpp"

#include "kernels/fit/arithmetic.hpp"
#include "kernels/fit/search.hpp"
#include "kernels/shuffles.hpp"

namespace batten::kernels::BATTEN_ISA {
namespace {

/// `Dim` is 0 where the dimension is read at run time. After `dim` vectors, each lane holds the same coordinate again.
template <int Dim>
bool box_of(const double* points, std::size_t count, int given_dim, double* low, double* high) {
  constexpr int most_dim = Dim > 0 ? Dim : max_fit_dim;
  const int dim = Dim > 0 ? Dim : given_dim;
  double repeated[most_dim * lanes<double>];
  if (count < lanes<double>) {
    for (int k = 0; k < dim * lanes<double>; ++k) repeated[k] = points[k % (count * dim)];
    points = repeated;
    count = lanes<double>;
  }
  Doubles lows[most_dim], highs[most_dim], zeros[most_dim];
  const double* const last = points + (count - lanes<double>)*dim;
  BATTEN_EACH (int k = 0; k < dim; ++k) {
    lows[k] = highs[k] = load(last + k * lanes<double>);
    zeros[k] = lows[k] * Doubles(0);  // NaN unless the value is finite.
  }
  for (; points < last; points += lanes<double> * dim) {
    BATTEN_EACH (int k = 0; k < dim; ++k) {
      const Doubles values = load(points + k * lanes<double>);
      lows[k] = lesser(values, lows[k]);
      highs[k] = greater(values, highs[k]);
      zeros[k] = mul_add(values, Doubles(0), zeros[k]);
    }
  }
  double least[most_dim * lanes<double>], most[most_dim * lanes<double>];
  Doubles zero(0);
  BATTEN_EACH (int k = 0; k < dim; ++k) {
    store(least + k * lanes<double>, lows[k]);
    store(most + k * lanes<double>, highs[k]);
    zero = zero + zeros[k];
  }
  BATTEN_EACH (int d = 0; d < dim; ++d) {
    double from = least[d], to = most[d];
    BATTEN_EACH (int k = 1; k < lanes<double>; ++k) {
      from = least[k * dim + d] < from ? least[k * dim + d] : from;
      to = most[k * dim + d] > to ? most[k * dim + d] : to;
    }
    low[d] = from;
    high[d] = to;
  }
  return all(zero == Doubles(0));
}

template <int Step>
void column_of(const double* values, std::size_t count, int given_step, double shift, double scale, double* column) {
  const std::ptrdiff_t step = Step > 0 ? Step : given_step;
  if (count < lanes<double>) {
    for (std::size_t i = 0; i < count; ++i) column[i] = (values[i * step] - shift) * scale;
    return;
  }
  const auto copy = [&](const double* from, double* to) __attribute__((always_inline)) {
    store(to, (load_strided(from, step) - Doubles(shift)) * Doubles(scale));
  };
  // The last vector overlaps the one before, so that nothing past the values is read.
  double* const last = column + count - lanes<double>;
  copy(values + (count - lanes<double>)*step, last);
#pragma GCC unroll 2
  for (; column < last; column += lanes<double>, values += lanes<double> * step) copy(values, column);
}

template <int Dim>
void lengths_of(ChordLengths& chords) {
  const PolylineView line = chords.line;
  double* const steps = chords.steps;
  Doubles length(0), least(__builtin_inf());
  for_vectors(
      line.chord_count, [&](std::size_t i, Mask<double> real) __attribute__((always_inline)) {
        Doubles squared(0), centre(0);
#pragma GCC unroll 3
        for (int d = 0; d < (Dim > 0 ? Dim : line.dim); ++d) {
          const double* const at = line.points + d * line.stride + i;
          const Doubles change = load(at + 1) - load(at);
          centre = squared;
          squared = mul_add(change, change, squared);
        }

        const Doubles step = sqrt(squared);
        store(steps + i, step);
        length = length + select(real, line.has_radius ? sqrt(centre) : step, Doubles(0));
        least = lesser(select(real, step, least), least);
      });
  double leasts[lanes<double>];
  store(leasts, least);
  chords.length = sum_of_lanes(length);
  chords.shortest_step = leasts[0];
  for (const double step : leasts) chords.shortest_step = step < chords.shortest_step ? step : chords.shortest_step;
}

template <int Dim>
double turns_of(const PolylineView line, const double* steps, double* squared_turns) {
  Doubles largest(0);
  for_vectors(
      line.chord_count, [&](std::size_t i, Mask<double> real) __attribute__((always_inline)) {
        // From the difference of the directions, since a cosine would lose half the digits of a small turn.
        const Doubles before = load(steps + i - 1), after = load(steps + i), product = before * after;
        Doubles squared(0);
#pragma GCC unroll 3
        for (int d = 0; d < (Dim > 0 ? Dim : line.dim); ++d) {
          const double* const at = line.points + d * line.stride + i;
          const Doubles change = neg_mul_add(load(at) - load(at - 1), after, (load(at + 1) - load(at)) * before);
          squared = mul_add(change, change, squared);
        }
        const Doubles turn = greater(squared / (product * product), Doubles(0));
        store(squared_turns + i, turn);
        largest = greater(select(real, turn, Doubles(0)), largest);
      });
  return largest_of_lanes(largest);
}

}  // namespace

bool bound_points(const double* points, std::size_t count, int dim, double* low, double* high) {
  return (dim == 2 ? box_of<2> : dim == 3 ? box_of<3> : box_of<0>)(points, count, dim, low, high);
}

void copy_to_column(const double* values, std::size_t count, int step, double shift, double scale, double* column) {
  (step == 2 ? column_of<2> : step == 3 ? column_of<3> : column_of<0>)(values, count, step, shift, scale, column);
}

std::size_t find_large(const double* values, std::size_t count, double limit, std::uint32_t* places, double& rest) {
  std::size_t found = 0;
  Doubles largest(0);
  for_vectors(
      count, [&](std::size_t i, Mask<double> real) __attribute__((always_inline)) {
        const Doubles value = select(real, load(values + i), Doubles(0));
        const auto is_large = value >= Doubles(limit);
        largest = greater(select(is_large, Doubles(0), value), largest);
        for (unsigned bits = lane_bits(is_large); bits != 0; bits &= bits - 1)
          places[found++] = static_cast<std::uint32_t>(i + __builtin_ctz(bits));
      });
  rest = largest_of_lanes(largest);
  return found;
}

void measure_chords(ChordLengths& chords) {
  const PolylineView& line = chords.line;
  (line.dim == 2 ? lengths_of<2> : line.dim == 3 ? lengths_of<3> : lengths_of<0>)(chords);
  chords.steps[-1] = chords.steps[line.closed ? line.chord_count - 1 : 0];
  chords.steps[line.chord_count] = chords.steps[line.closed ? 0 : line.chord_count - 1];
}

double measure_turns(const PolylineView& line, const double* steps, double* squared_turns) {
  const double largest = (line.dim == 2   ? turns_of<2>
                          : line.dim == 3 ? turns_of<3>
                                          : turns_of<0>)(line, steps, squared_turns);
  squared_turns[0] = squared_turns[line.chord_count] = line.closed ? squared_turns[0] : 0;
  return largest;
}

void measure_bulges(const Chords& chords, double doubt, double* bulges) {
  const Chords in = chords;
  for (std::size_t i = 0; i < in.count; i += lanes<double>) {
    const Doubles squared = greater(load(in.squared_turns + i), load(in.squared_turns + i + 1));
    // The first two terms of the series for the angle, whose terms are all positive.
    const Doubles turn = sqrt(squared) * mul_add(squared, Doubles(1.0 / 24), Doubles(1)) - Doubles(doubt);
    store(bulges + i, load(in.steps + i) * clamp(turn * Doubles(1.0 / 3), Doubles(0), Doubles(0.25)));
  }
}

double count_swings(const Chords& chords, const SwingLevels& swings, double* counts) {
  const Chords in = chords;
  const SwingLevels limits = swings;
  Doubles total(0);
  for_vectors(
      in.count, [&](std::size_t i, Mask<double> real) __attribute__((always_inline)) {
        const Doubles step = load(in.steps + i), shorter = lesser(load(in.steps + i - 1), load(in.steps + i + 1));
        const Doubles arm = lesser(step, shorter * Doubles(most_swing_ratio));
        const Doubles swing = greater(load(in.squared_turns + i), load(in.squared_turns + i + 1)) * arm * arm;
        const auto is_long = real && step >= Doubles(limits.shortest_chord);
        Doubles count(0);

#pragma GCC unroll 2
        for (const double level : limits.levels) {
          count = count + select(is_long && swing > Doubles(level * level) * shorter * shorter, Doubles(1), Doubles(0));
        }
        store(counts + i, count);
        total = total + count;
      });
  return sum_of_lanes(total);
}

}  // namespace batten::kernels::BATTEN_ISA
