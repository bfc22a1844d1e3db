#include "engine/fit/search/coarse.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "engine/geometry/vectors.hpp"
#include "kernels/fit/predictions.hpp"

namespace batten::engine::fit {
namespace {

/// In tolerances. The first round also allows for noise. In the later ones, as much would leave too few rows in a span.
constexpr float most_first_miss = 0.25F, most_later_miss = 0.08F;
/// In tolerances. On a longer segment, floats would not resolve those.
constexpr double longest_coarse_segment = 1e6;
/// A round is not worth its cost if it drops a smaller share of the rows, and only a larger one promises another round.
constexpr double least_dropped_share = 0.15, promising_share = 0.32;
constexpr std::size_t fewest_rows_to_thin = 16;
/// A dropped row's miss seldom points the same way as the curve's error, so only a part of it counts. Less of it is
/// passed on to the next round.
constexpr float miss_share = 0.7F, inherited_share = 0.5F;

/// The search checks no stray beside a dropped row, and no radius or pin on it. Below the cubic, rows that a cubic
/// predicts may still need knots between them.
bool may_drop_rows(const Polyline& polyline) {
  return polyline.against == Against::samples && polyline.degree >= 3 && !polyline.frame.has_radius &&
         polyline.pins.empty();
}

}  // namespace

std::uint32_t CoarseRows::Round::even_row(std::size_t number) const {
  const std::size_t count = (rows.size() + 1) / 2;
  return rows[2 * (number == 0 ? 3 : number > count ? count - 4 : number - 1)];
}

template <class Dim>
void CoarseRows::predict(Round& round, const PoolVector<Row>& rows, const Polyline& polyline, Dim dim) const {
  const std::size_t count = (round.rows.size() - 1) / 2, stride = round.stride = count + 3 + kernels::padding;
  round.table.assign((4 + 2 * (1 + dim)) * stride, 0);
  float *const even = round.table.data() + 4 * stride, *const odd = even + (1 + dim) * stride;
  const Row& middle = rows[rows.size() / 2];
  const double origin = middle.param, *const points = polyline.points()[0];
  const VecN centre = polyline.point(middle.vertex);
  const std::size_t point_stride = polyline.points().stride();
  const auto copy = [&](const Row& row, float* target) {
    // A row on a chord is there to hold the curve, so those near it stay too.
    *target = row.fraction > 0 ? NAN : float(row.param - origin);
    for (int d = 0; d < dim; ++d) target[(d + 1) * stride] = float(points[d * point_stride + row.vertex] - centre[d]);
  };
  for (std::size_t i = 0; i < count; ++i) {
    copy(rows[round.rows[2 * i]], even + i + 1);
    copy(rows[round.rows[2 * i + 1]], odd + i);
  }
  for (const std::size_t i : {std::size_t{0}, count + 1, count + 2}) copy(rows[round.even_row(i)], even + i);
  kernels::predict_odd_points({dim, count, stride, even, odd, round.table.data()});
}

/// Returns how many rows have gone.
std::size_t CoarseRows::drop_predicted(Round& round, float most_miss) {
  const std::size_t count = (round.rows.size() - 1) / 2;
  const float* const misses = round.table.data();
  const std::uint32_t* const rows = round.rows.data();
  round.dropped.resize(count + 1);
  kept_.resize(round.rows.size());
  std::uint32_t *kept = kept_.data(), *dropped = round.dropped.data();
  // A branch on each row's test would often be mispredicted, so both lists are always written.
  for (std::uint32_t i = 0; i < count; ++i) {
    const int goes = misses[i] <= most_miss ? 1 : 0;
    kept[0] = rows[2 * i];
    kept[1] = rows[2 * i + 1];
    *dropped = i;
    kept += 2 - goes;
    dropped += goes;
  }
  kept_.resize(std::copy(rows + 2 * count, rows + round.rows.size(), kept) - kept_.data());
  round.dropped.resize(dropped - round.dropped.data());
  return round.dropped.size();
}

void CoarseRows::drop_from(PoolVector<Row>& rows, const Polyline& polyline) {
  if (rows.size() < fewest_rows_to_thin || !may_drop_rows(polyline) ||
      rows.back().param - rows[0].param > longest_coarse_segment)
    return;
  kept_.resize(rows.size());
  std::iota(kept_.begin(), kept_.end(), 0);
  for (float most_miss = most_first_miss; kept_.size() >= fewest_rows_to_thin; most_miss = most_later_miss) {
    Round round{std::exchange(kept_, {})};
    with_dim(polyline.frame.dim, [&](auto dim) { predict(round, rows, polyline, dim); });
    const double share = double(drop_predicted(round, most_miss)) / double(round.rows.size());
    if (share < least_dropped_share) {
      kept_ = std::move(round.rows);
      break;
    }
    if (rounds_.empty()) misses_.assign(rows.size(), 0);
    for (const std::uint32_t i : round.dropped) {
      const std::uint32_t* const around = &round.rows[2 * i];
      const float miss = round.table[i] + inherited_share * misses_[around[1]];
      for (const std::uint32_t row : {around[0], around[2]}) misses_[row] = std::max(misses_[row], miss);
    }
    rounds_.push_back(std::move(round));
    if (share < promising_share) break;
  }
  if (rounds_.empty()) return;
  all_ = std::exchange(rows, PoolVector<Row>(kept_.size()));
  for (std::size_t i = 0; i < rows.size(); ++i) rows[i] = all_[kept_[i]];
}

float CoarseRows::error_share(std::size_t row) const { return 1 - miss_share * misses_[kept_[row]]; }

void CoarseRows::restore_with_params(PoolVector<Row>& rows) {
  for (std::size_t i = 0; i < rows.size(); ++i) all_[kept_[i]].param = rows[i].param;
  for (auto round = rounds_.rbegin(); round != rounds_.rend(); ++round) {
    const float* const weights = round->table.data() + round->stride;
    for (const std::uint32_t i : round->dropped) {
      const double before = all_[round->rows[2 * i]].param, after = all_[round->rows[2 * i + 2]].param;
      const double change = weights[i] * (all_[round->even_row(i)].param - before) +
                            weights[round->stride + i] * (after - before) +
                            weights[2 * round->stride + i] * (all_[round->even_row(i + 3)].param - before);
      all_[round->rows[2 * i + 1]].param = std::min(before + std::max(change, 0.0), after);
    }
  }
  rows = std::move(all_);
  *this = {};
}

void CoarseRows::restore_with_knots(PoolVector<Row>& rows) {
  for (std::size_t i = 1; i < rows.size(); ++i) {
    if (rows[i].knot <= 0) continue;
    const double knot = std::lerp(all_[kept_[i - 1]].param, all_[kept_[i]].param, rows[i].knot);
    std::size_t row = kept_[i - 1] + 1;
    while (row < kept_[i] && all_[row].param < knot) ++row;
    const double low = all_[row - 1].param, width = all_[row].param - low;
    all_[row].knot = width > 0 ? std::clamp(float((knot - low) / width), 1e-3F, 1.0F) : 1;
  }
  rows = std::move(all_);
  *this = {};
}

}  // namespace batten::engine::fit
