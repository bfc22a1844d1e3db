#include "engine/fit/prepare/thinning.hpp"

#include <utility>

#include "engine/fit/padded_columns.hpp"

namespace batten::engine::fit {
namespace {

/// How far from its prediction a vertex may lie, in tolerances. It allows for noise if a span has at least
/// `dense_rows`, so that it keeps enough.
struct MostMiss {
  float usual, dense;
  std::size_t dense_rows;
};
constexpr MostMiss most_misses[most_thinning_levels] = {
    {0.25F, 0.5F, 6}, {0.1F, 0.35F, 6}, {0.1F, 0.3F, 12}, {0.1F, 0.3F, 24}};
/// A level is not worth its cost if it drops a smaller share of the vertices, and only a larger one promises another.
constexpr double least_dropped_share = 0.08;
constexpr double promising_share = 0.3;
constexpr std::size_t fewest_runs = 16;

}  // namespace

ThinRuns::ThinRuns(const kernels::PolylineView& line, const double* steps, const double* held,
                   std::size_t rows_per_span, Thinning& thinning) {
  if (line.chord_count < fewest_runs) return;
  const std::size_t columns = kernels::run_chord + line.dim, places = 1 + kernels::run_padding;
  table_ = PoolArray<float>(columns * (2 * line.chord_count + (most_thinning_levels + 1) * places));
  float* unused = table_.data();
  const auto add_level = [&](int level) -> const kernels::Runs& {
    const std::size_t count = line.chord_count >> level, stride = count + places;
    return runs_[level] = {count, std::exchange(unused, unused + columns * stride) + 1, stride};
  };
  thinning.table_ = PoolArray<float>(3 * (line.chord_count + most_thinning_levels * kernels::padding));
  float* unused_weights = thinning.table_.data();

  kernels::start_runs(line, steps, held, add_level(0));
  while (levels_ < most_thinning_levels && runs_[levels_].count >= fewest_runs) {
    const MostMiss& most = most_misses[levels_];
    const kernels::Runs& pairs = add_level(levels_ + 1);
    thinning.weights_[levels_] = {pairs.count, unused_weights};
    unused_weights = thinning.weights_[levels_][3];
    const std::size_t dropped = kernels::join_runs(line.dim, runs_[levels_], pairs, thinning.weights_[levels_],
                                                   rows_per_span >= most.dense_rows ? most.dense : most.usual);
    const double share = double(dropped) / double(runs_[levels_].count);
    if (share < least_dropped_share) break;
    thinning.dropped_ += dropped;
    thinning.levels_ = ++levels_;
    pairs[kernels::run_miss][pairs.count] = -1;
    if (share < promising_share) break;
  }
}

void Thinning::predict_params(int level, double* params) const {
  if (level == levels_) return;
  const kernels::Weights& pairs = weights_[level];
  PaddedColumns even(1, pairs.count + 1);
  kernels::take_even_params(pairs.count, params, even[0]);
  predict_params(level + 1, even[0]);
  kernels::predict_odd_params(pairs, even[0], params);
}

}  // namespace batten::engine::fit
