#include "engine/blend/bridge.hpp"

#include <fmt/core.h>

#include "engine/blend/fair_bridge.hpp"
#include "engine/blend/family.hpp"
#include "engine/curves/bundle.hpp"
#include "engine/geometry/vectors.hpp"

namespace batten::engine::blend {
namespace {

/// The speed at the seam, as a multiple of the mean speed across the gap. Unbounded, the energy often falls toward
/// a cusp at speed 0.
constexpr Interval arrival_speeds{0.2, 20};

/// How far from the middle of the gap an extension may swing, in gaps.
constexpr double widest_swing = 2.5;

/// Below this `strain_across`, there is no better extension to look for.
constexpr double gentle_strain = 10;

/// The points and first derivatives of a bundle at one parameter, each as [lines, dim].
struct Edge {
  std::vector<double> points;
  std::vector<double> velocities;
  double weight = 0;  ///< The mean.
  double speed = 0;   ///< The root mean square.
};

Edge edge_at(const Curve& lines, Columns columns, double t) {
  const std::vector<double> values = evaluate(lines, t, 1);
  const std::size_t step = columns.width();
  const double count = static_cast<double>(lines.dim) / static_cast<double>(step);
  Edge edge;
  std::vector<double> line(2 * step);
  for (std::size_t first = 0; first < values.size() / 2; first += step) {
    std::copy_n(&values[first], step, line.data());
    std::copy_n(&values[first + lines.dim], step, &line[step]);
    if (columns.weight) divide_by_weight(line.data(), 1, step);
    edge.weight += (columns.weight ? line[step - 1] : 1) / count;
    std::copy_n(line.data(), columns.dim, std::back_inserter(edge.points));
    std::copy_n(&line[step], columns.dim, std::back_inserter(edge.velocities));
  }
  edge.speed = norm(edge.velocities.data(), edge.velocities.size()) / std::sqrt(count);
  return edge;
}

/// The gap between two bundles.
struct Gap {
  Edge from;
  Edge to;
  double width;  ///< The root mean square over the lines.
};

Gap measure_gap(const Curve& first, const Curve& second, Columns columns) {
  const Interval before = domain(first);
  const Interval after = domain(second);
  Gap gap{edge_at(first, columns, before.end), edge_at(second, columns, after.start)};
  gap.width = distance(gap.from.points.data(), gap.to.points.data(), gap.to.points.size()) /
              std::sqrt(static_cast<double>(first.dim) / columns.width());
  const double reach_before = gap.from.speed * (before.end - before.start);
  const double reach_after = gap.to.speed * (after.end - after.start);
  const double rounding = 64 * double_epsilon * largest_magnitude(gap.to.points);
  if (!std::isfinite(gap.width + reach_before + reach_after)) {
    throw Failure(Status::not_finite, "the coordinates are too large to work with");
  }
  if (gap.width <= rounding + 1e-9 * std::min(reach_before, reach_after)) {
    throw Failure(Status::no_solution,
                  "the ends already touch: cut one back to leave a gap, as --setback does for curves");
  }
  const double standing = rounding + 1e-12 * gap.width;
  if (reach_before <= standing) throw Failure(Status::no_solution, "the first has a zero tangent at its end");
  if (reach_after <= standing) throw Failure(Status::no_solution, "the second has a zero tangent at its start");
  return gap;
}

/// The integral of squared curvature over the new spans, times their length: 2.5 for a quarter circle of any size.
/// Infinite if they swing far from the gap.
double strain_across(const Curve& lines, Columns columns, const Gap& gap, double joint) {
  constexpr int looks = 32;
  const std::size_t dim = columns.dim;
  const std::size_t count = gap.from.points.size();
  std::vector<double> middles = gap.from.points;
  for (std::size_t i = 0; i < count; ++i) middles[i] = (middles[i] + gap.to.points[i]) / 2;
  double strain = 0;
  double length = 0;
  Edge last = gap.from;
  for (int look = 1; look <= looks; ++look) {
    Edge edge = edge_at(lines, columns, std::lerp(joint, lines.knots.back(), 1.0 * look / looks));
    for (std::size_t i = 0; i < count; i += dim) {
      const double own = distance(&gap.from.points[i], &gap.to.points[i], dim);
      if (!(distance(&edge.points[i], &middles[i], dim) <= widest_swing * std::max(own, gap.width))) return HUGE_VAL;
    }
    const double step = distance(edge.points.data(), last.points.data(), count) + 1e-9 * gap.width;
    const double sizes = norm(edge.velocities.data(), count) * norm(last.velocities.data(), count);
    strain += (sizes > 0 ? 2 - 2 * dot(edge.velocities.data(), last.velocities.data(), count) / sizes : 4) / step;
    length += step;
    last = std::move(edge);
  }
  return strain * length;
}

/// One length of the new spans, with its fairest beta.
struct Candidate {
  Family family;
  double beta;
  bool bounded;  ///< The energy would fall further toward a cusp.
  double strain;

  bool operator<(const Candidate& other) const {
    return std::pair(bounded, strain) < std::pair(other.bounded, other.strain);
  }
};

Bridge bridge_at(const Family& family, double beta) {
  const double energy = family.energy(beta);
  if (!std::isfinite(energy)) {
    throw Failure(Status::no_solution, fmt::format("beta = {} gives no blend with positive weights and finite energy: "
                                                   "try a smaller one",
                                                   beta));
  }
  return {family.at(beta), beta, energy};
}

// The new spans are as long as the first needs to cross the gap at its end speed. Where its higher
// derivatives would throw it wide over that length, or turn a weight negative, they are halved. Unless the first sound
// length gives a gentle curve, the next two are tried too. The choice never depends on `options.beta`, so the energies
// of different betas can be compared.
Bridge bridge_by_liu(const Curve& first, const Curve& second, Columns columns, const BlendOptions& options) {
  const Gap gap = measure_gap(first, second, columns);
  const Curve start = raise_degree(clamp(first), std::max(first.degree, options.continuity + 1));
  std::vector<double> arrival = evaluate(second, domain(second).start, options.continuity);
  for (double& value : arrival) value *= gap.from.weight / gap.to.weight;

  const double joint = start.knots.back();
  bool positive = false;
  std::vector<Candidate> sound;
  for (int halvings = 0; halvings <= 8 && sound.size() < 3; ++halvings) {
    const double length = std::ldexp(gap.width / gap.from.speed, -halvings);
    if (length < 1e-12 * std::abs(joint)) {
      if (!sound.empty()) break;
      throw Failure(Status::unstable, "the gap is lost in the rounding of the knots");
    }
    Family family(start, arrival, columns, length);
    const double even = gap.width / length / gap.to.speed;
    const double beta = family.fairest({arrival_speeds.start * even, arrival_speeds.end * even});
    if (!std::isfinite(family.energy(beta))) continue;
    positive = true;
    const double strain = strain_across(family.at(beta), columns, gap, joint);
    if (!std::isfinite(strain)) continue;
    sound.push_back({std::move(family), beta, beta < 1.001 * arrival_speeds.start * even, strain});
    if (!sound.back().bounded && strain < gentle_strain) break;
  }
  if (const auto best = std::min_element(sound.begin(), sound.end()); best != sound.end()) {
    return bridge_at(best->family, options.beta.value_or(best->beta));
  }
  if (options.beta) return bridge_at(Family(start, arrival, columns, gap.width / gap.from.speed), *options.beta);
  if (!positive) throw Failure(Status::no_solution, "no blend has positive weights, short of a cusp at the seam");
  throw Failure(Status::unstable, "every blend swings far from the gap: cut back the ends, or lower --continuity");
}

/// True if two neighbouring lines pass through each other beyond `joint`: the way between them points against what it
/// is at both ends. A surface that tapers toward the gap can do that.
bool folds(const Curve& lines, Columns columns, double joint) {
  constexpr int looks = 32;
  const std::size_t dim = columns.dim, size = lines.dim / columns.width() * dim;
  const auto ways_across = [&](double t) {
    std::vector<double> points(size);
    bundle_position(lines, columns, t, points.data());
    for (std::size_t i = 0; i + dim < size; ++i) points[i] -= points[i + dim];
    return points;
  };
  if (size == dim) return false;
  const std::vector<double> from = ways_across(joint), to = ways_across(lines.knots.back());
  for (int look = 1; look < looks; ++look) {
    const std::vector<double> ways = ways_across(std::lerp(joint, lines.knots.back(), 1.0 * look / looks));
    for (std::size_t i = 0; i + dim < size; i += dim) {
      const auto opposes = [&](const std::vector<double>& end) { return dot(&ways[i], &end[i], dim) < 0; };
      if (opposes(from) && opposes(to) && norm(&ways[i], dim) > 1e-6 * norm(ways.data(), size - dim)) return true;
    }
  }
  return false;
}

/// Liu's bridge takes the place of a fair one that is missing, and of one that folds unless it folds too. Its shorter
/// spans often do not.
void fall_back_on_liu(BundlePair& pair, const BlendOptions& options) {
  const double joint = domain(pair.first).end;
  pair.is_folded = pair.bridge && folds(pair.bridge->lines, pair.columns, joint);
  if (pair.bridge && !pair.is_folded) return;
  try {
    Bridge liu = bridge_by_liu(pair.first, pair.second, pair.columns, options);
    pair.is_folded = folds(liu.lines, pair.columns, joint);
    if (!pair.bridge || !pair.is_folded) pair.bridge = std::move(liu);
  } catch (const Failure& failure) {
    if (!pair.bridge) pair.failure = failure;
  }
}

}  // namespace

void validate(const BlendOptions& options) {
  if (options.continuity < 1 || options.continuity > 3) {
    throw OptionError(fmt::format("--continuity must be 1, 2 or 3, not {}", options.continuity));
  }
  if (options.beta && !(*options.beta > 0 && std::isfinite(*options.beta))) {
    throw OptionError(fmt::format("--beta must be a positive number, not {}", *options.beta));
  }
  if (options.beta && options.method == BlendMethod::fair)
    throw OptionError("--beta belongs to --method liu; fair keeps an even speed");
  if (options.setback && !(*options.setback > 0 && std::isfinite(*options.setback))) {
    throw OptionError(fmt::format("--setback must be a positive number, not {}", *options.setback));
  }
}

void bridge_all(std::span<BundlePair* const> pairs, const BlendOptions& options) {
  if (!options.beta && options.method != BlendMethod::liu) {
    std::vector<BundlePair*> sound;
    for (BundlePair* pair : pairs) {
      if (pair->attempt([&] { measure_gap(pair->first, pair->second, pair->columns); })) sound.push_back(pair);
    }
    bridge_fairly(sound, options.continuity);
  }
  for (BundlePair* pair : pairs) {
    if (!pair->failure) fall_back_on_liu(*pair, options);
  }
}

void Measures::check() const {
  if (tangent_jump <= 1e-6) return;
  throw Failure(Status::unstable, fmt::format("the seam is left with a kink of {:.3g} radians", tangent_jump));
}

void Measures::append_to(Report& report) const {
  report.measures["beta"].push_back(beta);
  report.measures["energy"].push_back(energy);
  report.measures["tangent_jump"].push_back(tangent_jump);
  report.measures["curvature_jump"].push_back(curvature_jump);
}

}  // namespace batten::engine::blend
