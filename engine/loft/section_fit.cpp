// Other sections may need knots where this one has no samples. A slight bending energy settles the curve there, and
// a gap in which it still strays is pulled toward its chord.
#include "engine/loft/section_fit.hpp"

#include "engine/curves/quadrature.hpp"
#include "engine/geometry/chain_equations.hpp"

namespace batten::engine::loft {
namespace {

/// The weight of what must hold, where that of a sample is 1.
constexpr double firm_weight = 1e6;

/// For each span, the longest gap between samples in it or next to it.
std::vector<double> sample_spacing(const Section& section, const SharedKnots& knots) {
  const std::vector<double>& params = section.params;
  std::vector<double> spacing(knots.spans());
  std::size_t hint = 0;
  for (std::size_t i = 1; i < params.size(); ++i) {
    const std::size_t before = std::max<std::size_t>(i, 2) - 1;
    const std::size_t after = std::min(i + 1, params.size() - 1);
    const double gap =
        std::max({params[before] - params[before - 1], params[i] - params[i - 1], params[after] - params[after - 1]});
    knots.for_each_part(params[i - 1], params[i], hint, [&](std::size_t span, double, double) {
      surface_fit::worsen(spacing[span], gap);
      hint = span;
    });
  }
  return spacing;
}

/// Equations that hold only the bending energy, weighted to move a sample by a small part of the tolerance.
ChainEquations bending_equations(const Section& section, const SharedKnots& knots, double tol) {
  ChainEquations equations(knots.size() - (knots.closed() ? 3 : 0), 3, 3, knots.closed());
  const std::vector<double> spacing = sample_spacing(section, knots);
  for (std::size_t span = 0; span < knots.spans(); ++span) {
    // Very short spans are left limp, so that splitting them always lets the curve turn more sharply.
    const double reach = std::clamp(spacing[span], 1e-3 * knots.width(span), 32 * knots.width(span));
    const double weight = std::clamp(0.05 * tol / (reach * section.length), 1e-12, 1e-2);
    const double spread = reach / knots.width(span);
    for (const GaussNode& node : gauss_rule(2)) {
      SharedKnots::Shares bend;
      for (int i = 0; i < 4; ++i)
        bend[i] = 2 * knots.coefficients(span, 2)[i] + 6 * node.at * knots.coefficients(span, 3)[i];
      equations.minimise(knots.first_point(span), bend, nullptr, node.weight * weight * spread * spread * spread);
    }
  }
  return equations;
}

/// Keeps the curve's tangent whole at the creases where this section has no corner.
void smooth_over_creases(ChainEquations& equations, const Section& section, const SharedKnots& knots) {
  std::vector<bool> has_corner(knots.spans());
  for (std::size_t i = 0; i < section.corners.size(); ++i) {
    if (section.corners[i] == 0) continue;
    const SharedKnots::Place place = knots.locate(section.params[i], 0);
    has_corner[(place.span + (place.share > 0.5 ? 1 : 0)) % knots.spans()] = true;
  }
  for (std::size_t span = 0; span < knots.spans(); ++span) {
    if (!knots.starts_on_crease(span) || has_corner[span]) continue;
    const double before = knots.width((span + knots.spans() - 1) % knots.spans()), after = knots.width(span);
    const std::array shares{after / (before + after), -1.0, before / (before + after)};
    equations.minimise(knots.first_point(span) - 1, shares, nullptr, firm_weight);
  }
}

void aim_at(ChainEquations& equations, const SharedKnots& knots, SharedKnots::Place place, Vec3 target, double weight) {
  const double row[] = {target.x, target.y, target.z};
  equations.minimise(knots.first_point(place.span), knots.basis(place), row, weight);
}

void pull_to_chord(ChainEquations& equations, const SharedKnots& knots, Interval gap, Vec3 a, Vec3 b, double pull) {
  const double size = gap.end - gap.start;
  if (!(size > 0)) return;
  double done = 0;
  knots.for_each_part(gap.start, gap.end, 0, [&](std::size_t span, double from, double to) {
    const double part = (to - from) * knots.width(span) / size;
    for (const GaussNode& node : gauss_rule(2)) {
      aim_at(equations, knots, {span, from + node.at * (to - from)}, mix(a, b, done + node.at * part),
             pull * node.weight * std::max(part, to - from));
    }
    done += part;
  });
}

/// How hard each sample, and the chord after it, draws the curve.
struct Forces {
  std::vector<double> weights;
  std::vector<double> pulls;
};

std::vector<double> solve_section(ChainEquations equations, const Section& section, const SharedKnots& knots,
                                  const std::vector<double>& params, const Forces& forces) {
  const std::vector<double>& pulls = forces.pulls;
  const std::vector<Vec3>& points = section.points;
  SharedKnots::Place place{};
  for (std::size_t i = 0; i + 1 < points.size(); ++i) {
    place = knots.locate(params[i], place.span);
    aim_at(equations, knots, place, points[i], section.corners[i] != 0 ? firm_weight : forces.weights[i]);
    if (pulls[i] > 0) pull_to_chord(equations, knots, {params[i], params[i + 1]}, points[i], points[i + 1], pulls[i]);
  }
  double ends[2][3];
  points.front().store(ends[0]);
  points.back().store(ends[1]);
  if (!knots.closed()) equations.hold_ends(ends[0], ends[1]);
  return equations.solve();
}

/// Pulls harder on the gaps that stray although their samples are met. False if there are none.
bool tighten_pulls(const SectionErrors& errors, std::vector<double>& pulls) {
  bool changed = false;
  for (std::size_t i = 0; i < pulls.size(); ++i) {
    if (pulls[i] >= 1 || errors.strays[i] <= std::max({1.0, errors.misses[i], errors.misses[i + 1]})) continue;
    pulls[i] = pulls[i] > 0 ? 1 : 0.05;
    changed = true;
  }
  return changed;
}

/// Lawson's reweighting, which moves a least-squares fit toward the least worst miss.
void stress_misses(const SectionErrors& errors, std::vector<double>& weights) {
  for (std::size_t i = 0; i < weights.size(); ++i)
    weights[i] *= std::clamp(3 * errors.misses[i] * errors.misses[i], 1.0, 8.0);
}

SectionFit tip_fit(const Section& section, const SharedKnots& knots) {
  SectionFit fit{std::vector<double>(3 * knots.size()), section.params, surface_fit::SpanErrors(knots.spans())};
  for (std::size_t i = 0; i < fit.control_points.size(); i += 3) section.points[0].store(&fit.control_points[i]);
  return fit;
}

}  // namespace

SectionFit fit_section(const Section& section, const SharedKnots& knots, SectionTolerance tolerance,
                       std::vector<bool>& taut) {
  if (section.is_tip()) return tip_fit(section, knots);
  ChainEquations bending = bending_equations(section, knots, tolerance.tol);
  smooth_over_creases(bending, section, knots);
  const std::size_t gaps = section.points.size() - 1;
  Forces forces{std::vector<double>(gaps, 1), std::vector<double>(gaps)};
  taut.resize(gaps);
  for (std::size_t i = 0; i < gaps; ++i) forces.pulls[i] = !taut[i] && tolerance.bulge * section.bulges[i] > 0 ? 0 : 1;
  std::vector<double> params = section.params;
  SectionFit best;
  double least = HUGE_VAL;
  for (int round = 0; round < 5; ++round) {
    std::vector<double> control_points = solve_section(bending, section, knots, params, forces);
    const std::vector<double> pulling = params;
    SectionErrors errors = compare_section(section, knots, control_points, tolerance, params);
    // Knots help where a sample pulls on the curve, which in a spike may be far from its foot.
    for (std::size_t i = 0; i < gaps; ++i) {
      if (errors.misses[i] > 1) surface_fit::worsen(errors.by_span[knots.locate(pulling[i], 0).span], errors.misses[i]);
    }
    const bool promising = errors.worst < std::min(0.95 * least, 3.0);
    if (round == 0 || errors.worst < least) {
      least = errors.worst;
      best = {std::move(control_points), params, std::move(errors.by_span)};
    }
    if (least <= 1) break;
    for (std::size_t i = 0; errors.crosses && i < gaps; ++i) {
      if (errors.strays[i] <= 1) continue;
      if (taut[i]) taut[(i + 1) % gaps] = taut[(i + gaps - 1) % gaps] = true;
      taut[i] = true;
    }
    if (tighten_pulls(errors, forces.pulls)) {
      params = section.params;
    } else if (!promising) {
      break;
    } else {
      stress_misses(errors, forces.weights);
    }
  }
  return best;
}

}  // namespace batten::engine::loft
