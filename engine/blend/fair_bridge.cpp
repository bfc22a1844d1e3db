#include "engine/blend/fair_bridge.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "engine/blend/follow.hpp"
#include "engine/curves/knots.hpp"
#include "engine/curves/quadrature.hpp"

namespace batten::engine::blend {
namespace {

/// A weight or a radius that falls steeply needs shorter spans to level off above zero. Each attempt quarters them.
constexpr int most_following_attempts = 4;

/// The mean over the bundle of the integral of |C''|^2 beyond `joint`.
double bending_energy(const Curve& lines, Columns columns, double joint) {
  BundlePoint point;
  double sum = 0;
  for (std::size_t span = lines.size() - 1; lines.knots[span] >= joint; --span) {
    const double start = lines.knots[span], width = lines.knots[span + 1] - start;
    for (const GaussNode node : gauss_rule(lines.degree + (columns.weight ? 4 : -1))) {
      point.measure(lines, columns, start + node.at * width, 2);
      sum += node.weight * width * point.inner(point.cartesian(2), point.cartesian(2));
    }
  }
  return sum;
}

GapEnds measure_ends(const Curve& start, const BundlePair& pair, int continuity) {
  GapEnds ends{.continuity = continuity};
  ends.from.measure(start, pair.columns, start.knots.back(), start.degree - 1);
  ends.to.measure(pair.second, pair.columns, domain(pair.second).start, continuity);
  return ends;
}

/// One pair on its way. It is the problem of its own new spans.
class FairBridge : public SplineProblem {
 public:
  FairBridge(BundlePair& pair, int continuity)
      : pair_(&pair),
        start_(raise_degree(clamp(pair.first), std::max({pair.first.degree, continuity + 1, 3}))),
        ends_(measure_ends(start_, pair, continuity)),
        path_(ends_.from, ends_.to, continuity) {}

  FairPath& path() { return path_; }

  /// Returns false if the pair has failed instead.
  bool pose(int attempt) {
    lines_ = start_;
    return pair_->attempt([&] { pose_following(lines_, ends_, path_, std::ldexp(1, -2 * attempt), *this); });
  }

  /// Takes the solved problem. Returns false if a weight or a radius falls below zero.
  bool accept() {
    finish_following(lines_, ends_, *this);
    if (!all_finite(points) || !has_sound_scalars(lines_, pair_->columns, start_.size() - start_.degree)) return false;
    const double energy = bending_energy(lines_, pair_->columns, start_.knots.back());
    pair_->bridge = Bridge{std::move(lines_), ends_.beta(), energy};
    return true;
  }

 private:
  BundlePair* pair_;
  Curve start_, lines_;
  GapEnds ends_;
  FairPath path_;
};

}  // namespace

void bridge_fairly(std::span<BundlePair* const> pairs, int continuity) {
  std::vector<FairBridge> bridges;
  bridges.reserve(pairs.size());
  std::vector<FairPath*> paths;
  for (BundlePair* pair : pairs)
    pair->attempt([&] { paths.push_back(&bridges.emplace_back(*pair, continuity).path()); });
  FairPath::find_all(paths);
  std::vector<SplineProblem*> pending;
  for (FairBridge& bridge : bridges) {
    if (bridge.path().is_found()) pending.push_back(&bridge);
  }
  ProblemLanes lanes;
  for (int attempt = 0; attempt < most_following_attempts; ++attempt) {
    std::erase_if(pending, [&](SplineProblem* problem) { return !static_cast<FairBridge*>(problem)->pose(attempt); });
    lanes.for_each_group(pending, [&](ProblemLanes::Group) { lanes.solve(); });
    std::erase_if(pending, [](SplineProblem* problem) { return static_cast<FairBridge*>(problem)->accept(); });
  }
}

}  // namespace batten::engine::blend
