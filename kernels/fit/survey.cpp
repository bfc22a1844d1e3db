#define BATTEN_GENERAL_SHAPES
#include "kernels/fit/survey.hpp"

#include "kernels/fit/arithmetic.hpp"
#include "kernels/fit/search.hpp"

namespace batten::kernels::BATTEN_ISA {
namespace {

using Doubles = Vec<double>;

void survey_steps(const Survey in, double& total, double& shortest) {
  Doubles length(0), least(__builtin_inf());
  for (std::size_t i = 0; i < in.chord_count; i += lanes<double>) {
    Doubles squared(0), centre(0), product(0);
    for (int d = 0; d < in.dim; ++d) {
      const double* const at = in.points + d * in.stride + i;
      const Doubles step = load(at + 1) - load(at);
      centre = squared;
      squared = mul_add(step, step, squared);
      product = mul_add(step, load(at) - load(at - 1), product);
    }
    const auto real = lanes_below(i, in.chord_count);
    const Doubles step = sqrt(squared), chord = in.has_radius ? sqrt(centre) : step;
    store(in.steps + i, step);
    store(in.chords + i, chord);
    store(in.turns + i, product);
    length = length + select(real, chord, Doubles(0));
    least = select(real, lesser(step, least), least);
  }
  double lengths[lanes<double>], leasts[lanes<double>];
  store(lengths, length);
  store(leasts, least);
  shortest = leasts[0];
  for (int lane = 0; lane < lanes<double>; ++lane) {
    total += lengths[lane];
    shortest = leasts[lane] < shortest ? leasts[lane] : shortest;
  }
}

}  // namespace

void survey_polyline(Survey& survey) {
  const Survey in = survey;
  const std::size_t last = in.chord_count;
  survey_steps(in, survey.length, survey.shortest_step);
  in.chords[last] = 0;
  in.steps[-1] = in.steps[in.closed ? last - 1 : 0];
  in.steps[last] = in.steps[in.closed ? 0 : last - 1];
  for (std::size_t i = 0; i < last; i += lanes<double>) {
    const Doubles cosine = load(in.turns + i) / (load(in.steps + i) * load(in.steps + i - 1));
    store(in.turns + i, sqrt(greater(Doubles(2) - cosine - cosine, Doubles(0))));
  }
  in.turns[0] = in.turns[last] = in.closed ? in.turns[0] : 0;
  for (std::size_t i = 0; i < last; i += lanes<double>) {
    const Doubles ratio = load(in.steps + i) / lesser(load(in.steps + i - 1), load(in.steps + i + 1));
    store(in.risks + i, greater(load(in.turns + i), load(in.turns + i + 1)) * lesser(ratio, Doubles(4)));
  }
}

}  // namespace batten::kernels::BATTEN_ISA
