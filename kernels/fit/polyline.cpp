#include "kernels/fit/polyline.hpp"

#include "kernels/fit/arithmetic.hpp"

namespace batten::kernels::BATTEN_ISA {
namespace {

using Doubles = Vec<double>;

/// `Dim` is 0 where the dimension is read at run time.
template <int Dim>
void lengths_of(ChordLengths& chords) {
  const PolylineView line = chords.line;
  double* const steps = chords.steps;
  Doubles length(0), least(__builtin_inf());
  for (std::size_t i = 0; i < line.chord_count; i += lanes<double>) {
    Doubles squared(0), centre(0);
#pragma GCC unroll 3
    for (int d = 0; d < (Dim > 0 ? Dim : line.dim); ++d) {
      const double* const at = line.points + d * line.stride + i;
      const Doubles change = load(at + 1) - load(at);
      centre = squared;
      squared = mul_add(change, change, squared);
    }
    const auto real = lanes_below(i, line.chord_count);
    const Doubles step = sqrt(squared);
    store(steps + i, step);
    length = length + select(real, line.has_radius ? sqrt(centre) : step, Doubles(0));
    least = lesser(select(real, step, least), least);
  }
  double leasts[lanes<double>];
  store(leasts, least);
  chords.length = sum_of_lanes(length);
  chords.shortest_step = leasts[0];
  for (const double step : leasts) chords.shortest_step = step < chords.shortest_step ? step : chords.shortest_step;
}

template <int Dim>
void turns_of(const ChordTurns in) {
  const PolylineView& line = in.line;
  for (std::size_t i = 0; i < line.chord_count; i += lanes<double>) {
    Doubles product(0);
#pragma GCC unroll 3
    for (int d = 0; d < (Dim > 0 ? Dim : line.dim); ++d) {
      const double* const at = line.points + d * line.stride + i;
      product = mul_add(load(at + 1) - load(at), load(at) - load(at - 1), product);
    }
    const Doubles cosine = product / (load(in.steps + i) * load(in.steps + i - 1));
    store(in.squared_turns + i, greater(Doubles(2) - cosine - cosine, Doubles(0)));
  }
}

template <int Dim>
void bulges_of(const ChordBulges in) {
  const PolylineView& line = in.line;
  const int dim = Dim > 0 ? Dim : line.dim;
  for (std::size_t i = 0; i < line.chord_count; i += lanes<double>) {
    Doubles squared(0);
#pragma GCC unroll 3
    for (int d = 0; d < dim; ++d) {
      const double* const at = line.points + d * line.stride + i;
      squared = mul_add(load(at + 1) - load(at), load(at + 1) - load(at), squared);
    }
    store(in.lengths + i, sqrt(squared));
  }
  in.lengths[-1] = 1;
  for (std::size_t i = 0; i < line.chord_count; i += lanes<double>) {
    // The distance between the two unit directions. A cosine would lose half the digits of a small turn.
    const Doubles before = load(in.lengths + i - 1), after = load(in.lengths + i),
                  scale = Doubles(1) / (before * after);
    Doubles squared(0);
#pragma GCC unroll 3
    for (int d = 0; d < dim; ++d) {
      const double* const at = line.points + d * line.stride + i;
      const Doubles change = neg_mul_add(load(at) - load(at - 1), after, (load(at + 1) - load(at)) * before) * scale;
      squared = mul_add(change, change, squared);
    }
    // The first two terms of the series for the angle, whose terms are all positive.
    const Doubles turn = sqrt(squared) * mul_add(squared, Doubles(1.0 / 24), Doubles(1));
    store(in.turns + i, greater(neg_mul_add((before + after) * scale, Doubles(2 * in.rounding), turn), Doubles(0)));
  }
  in.turns[0] = in.first_turn;
  in.turns[line.chord_count] = in.last_turn;
  for (std::size_t i = 0; i < line.chord_count; i += lanes<double>) {
    const Doubles turn = greater(load(in.turns + i), load(in.turns + i + 1));
    store(in.bulges + i, load(in.lengths + i) * lesser(turn * Doubles(1.0 / 3), Doubles(0.25)));
  }
}

double count_extra_rows(const ChordTurns in) {
  Doubles total(0);
  for (std::size_t i = 0; i < in.line.chord_count; i += lanes<double>) {
    const Doubles step = load(in.steps + i), shorter = lesser(load(in.steps + i - 1), load(in.steps + i + 1));
    const Doubles arm = lesser(step, shorter * Doubles(4));
    const Doubles swing = greater(load(in.squared_turns + i), load(in.squared_turns + i + 1)) * arm * arm;
    const auto counts = lanes_below(i, in.line.chord_count) && step >= Doubles(in.shortest_split_chord);
    Doubles count(0);
    for (const double level : in.swing_levels) {
      count = count + select(counts && swing > Doubles(level * level) * shorter * shorter, Doubles(1), Doubles(0));
    }
    store(in.extra_rows + i, count);
    total = total + count;
  }
  return sum_of_lanes(total);
}

}  // namespace

void measure_chords(ChordLengths& chords) {
  const PolylineView& line = chords.line;
  (line.dim == 2 ? lengths_of<2> : line.dim == 3 ? lengths_of<3> : lengths_of<0>)(chords);
  chords.steps[-1] = chords.steps[line.closed ? line.chord_count - 1 : 0];
  chords.steps[line.chord_count] = chords.steps[line.closed ? 0 : line.chord_count - 1];
}

void measure_bulges(const ChordBulges& chords) {
  (chords.line.dim == 2 ? bulges_of<2> : chords.line.dim == 3 ? bulges_of<3> : bulges_of<0>)(chords);
}

void measure_turns(ChordTurns& chords) {
  const PolylineView& line = chords.line;
  (line.dim == 2 ? turns_of<2> : line.dim == 3 ? turns_of<3> : turns_of<0>)(chords);
  chords.squared_turns[0] = chords.squared_turns[line.chord_count] = line.closed ? chords.squared_turns[0] : 0;
  chords.total_extra_rows = count_extra_rows(chords);
}

}  // namespace batten::kernels::BATTEN_ISA
