#include "kernels/fit/survey.hpp"

#include "kernels/fit/arithmetic.hpp"

namespace batten::kernels::BATTEN_ISA {
namespace {

using Doubles = Vec<double>;

/// `Dim` is 0 where the dimension is read at run time.
template <int Dim>
void measure_steps(StepSurvey& survey) {
  const Polyline line = survey.line;
  double* const steps = survey.steps;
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
  survey.length = sum_of_lanes(length);
  survey.shortest_step = leasts[0];
  for (const double step : leasts) survey.shortest_step = step < survey.shortest_step ? step : survey.shortest_step;
}

template <int Dim>
void measure_turns(const TurnSurvey in) {
  const Polyline& line = in.line;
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

double rate_risks(const TurnSurvey in) {
  Doubles total(0);
  for (std::size_t i = 0; i < in.line.chord_count; i += lanes<double>) {
    const Doubles step = load(in.steps + i), shorter = lesser(load(in.steps + i - 1), load(in.steps + i + 1));
    const Doubles arm = lesser(step, shorter * Doubles(4));
    const Doubles swing = greater(load(in.squared_turns + i), load(in.squared_turns + i + 1)) * arm * arm;
    const auto counts = lanes_below(i, in.line.chord_count) && step >= Doubles(in.shortest_risky_step);
    Doubles risk(0);
    for (const double level : in.risk_levels) {
      risk = risk + select(counts && swing > Doubles(level * level) * shorter * shorter, Doubles(1), Doubles(0));
    }
    store(in.risks + i, risk);
    total = total + risk;
  }
  return sum_of_lanes(total);
}

}  // namespace

void survey_steps(StepSurvey& survey) {
  const Polyline& line = survey.line;
  (line.dim == 2 ? measure_steps<2> : line.dim == 3 ? measure_steps<3> : measure_steps<0>)(survey);
  survey.steps[-1] = survey.steps[line.closed ? line.chord_count - 1 : 0];
  survey.steps[line.chord_count] = survey.steps[line.closed ? 0 : line.chord_count - 1];
}

void survey_turns(TurnSurvey& survey) {
  const Polyline& line = survey.line;
  (line.dim == 2 ? measure_turns<2> : line.dim == 3 ? measure_turns<3> : measure_turns<0>)(survey);
  survey.squared_turns[0] = survey.squared_turns[line.chord_count] = line.closed ? survey.squared_turns[0] : 0;
  survey.total_risk = rate_risks(survey);
}

}  // namespace batten::kernels::BATTEN_ISA
