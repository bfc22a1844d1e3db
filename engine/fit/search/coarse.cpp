#include "engine/fit/search/coarse.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "engine/geometry/vectors.hpp"

namespace batten::engine::fit {
namespace {

/// In tolerances. The first round also allows for noise. In the later ones, as much would leave too few rows in a span.
constexpr double most_first_miss = 0.25, most_later_miss = 0.08;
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

/// Tries every second of the kept rows. Returns how many it has dropped.
template <class Dim>
std::size_t CoarseRows::drop_once(const PoolVector<Row>& rows, const Polyline& polyline, Dim dim, double most_miss) {
  const std::size_t count = kept_.size(), first_dropped = dropped_.size(), last_start = (count - 7) & ~std::size_t{1};
  const double *const points = polyline.points()[0], squared_limit = most_miss * most_miss;
  const std::size_t stride = polyline.points().stride();
  const std::uint32_t* const kept = kept_.data();
  PoolVector<std::uint32_t> left(count);
  dropped_.resize(first_dropped + count / 2 + 1);
  std::uint32_t* next = left.data();
  Dropped* dropped = dropped_.data() + first_dropped;
  std::size_t i = 1;
  // A branch on each row's test would often be mispredicted, so both lists are always written.
  for (; i + 1 < count; i += 2) {
    const std::uint32_t* const around = kept + std::min(std::max<std::size_t>(i, 3) - 3, last_start);
    const Row &own = rows[kept[i]], &p = rows[around[0]], &q = rows[around[2]], &r = rows[around[4]],
              &s = rows[around[6]];
    const double a = own.param - p.param, b = own.param - q.param, c = own.param - r.param, d = own.param - s.param;
    const double ab = a - b, ac = a - c, ad = a - d, bc = b - c, bd = b - d, cd = c - d;
    // Lagrange's weights, over one denominator. The second is what the others leave of 1.
    const double scale = 1 / ((ab * cd) * (ac * bd) * (ad * bc));
    const double of_p = -(b * c * d) * (bc * bd * cd) * scale, of_r = -(a * b * d) * (ab * ad * bd) * scale,
                 of_s = (a * b * c) * (ab * ac * bc) * scale;
    // A row on a chord is there to hold the curve, so those near it stay too.
    double squared = p.fraction + q.fraction + r.fraction + s.fraction + own.fraction > 0 ? 1 : 0;
    for (int k = 0; k < dim; ++k) {
      const double *const x = points + k * stride, base = x[q.vertex];
      const double miss = (of_p * (x[p.vertex] - base) + of_r * (x[r.vertex] - base)) +
                          (of_s * (x[s.vertex] - base) + (base - x[own.vertex]));
      squared += miss * miss;
    }
    *dropped = {kept[i],
                kept[i - 1],
                kept[i + 1],
                around[2],
                {around[0], around[4], around[6]},
                {float(of_p), float(of_r), float(of_s)},
                float(squared)};
    const int goes = squared <= squared_limit ? 1 : 0;
    next[0] = kept[i - 1];
    next[1] = kept[i];
    next += 2 - goes;
    dropped += goes;
  }
  next = std::copy(kept + i - 1, kept + count, next);
  const std::size_t gone = count - (next - left.data());
  const bool pays = double(gone) >= least_dropped_share * double(count);
  dropped_.resize(first_dropped + (pays ? gone : 0));
  if (!pays) return 0;
  left.resize(count - gone);
  kept_ = std::move(left);
  return gone;
}

void CoarseRows::drop_from(PoolVector<Row>& rows, const Polyline& polyline) {
  if (rows.size() < fewest_rows_to_thin || !may_drop_rows(polyline)) return;
  kept_.resize(rows.size());
  std::iota(kept_.begin(), kept_.end(), 0);
  with_dim(polyline.frame.dim, [&](auto dim) {
    for (double most_miss = most_first_miss; kept_.size() >= fewest_rows_to_thin; most_miss = most_later_miss) {
      const auto count = double(kept_.size());
      if (double(drop_once(rows, polyline, dim, most_miss)) < promising_share * count) break;
    }
  });
  if (dropped_.empty()) return;
  misses_.assign(rows.size(), 0);
  for (const Dropped& each : dropped_) {
    const float miss = std::sqrt(each.squared_miss) + inherited_share * misses_[each.row];
    for (const std::uint32_t row : {each.before, each.after}) misses_[row] = std::max(misses_[row], miss);
  }
  all_ = std::exchange(rows, PoolVector<Row>(kept_.size()));
  for (std::size_t i = 0; i < rows.size(); ++i) rows[i] = all_[kept_[i]];
}

float CoarseRows::error_share(std::size_t row) const { return 1 - miss_share * misses_[kept_[row]]; }

void CoarseRows::restore_with_params(PoolVector<Row>& rows) {
  for (std::size_t i = 0; i < rows.size(); ++i) all_[kept_[i]].param = rows[i].param;
  for (auto each = dropped_.rbegin(); each != dropped_.rend(); ++each) {
    const double base = all_[each->base].param;
    double change = 0;
    for (int k = 0; k < 3; ++k) change += each->weights[k] * (all_[each->sources[k]].param - base);
    all_[each->row].param = std::min(std::max(base + change, all_[each->before].param), all_[each->after].param);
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
