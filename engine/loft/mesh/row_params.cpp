// u is carried from row to row. Kinks that both rows have keep theirs, and the rest is spread between them by length.
// A side that grows from nothing or shrinks to nothing would leave u very uneven, so the stretch is bounded, and there
// the kinks give way.
#include "engine/geometry/polylines.hpp"
#include "engine/loft/mesh/rows.hpp"

namespace batten::engine::loft {
namespace {

constexpr double most_stretch = 4;

/// A rising map that gains 1 over a range of 1. A closed one repeats.
struct RisingMap {
  std::span<const double> keys;
  std::span<const double> values;
  bool closed;

  double operator()(double key) const {
    const double turns = closed ? std::floor(key - keys[0]) : 0;
    return turns + look_up<double>(keys, values, key - turns);
  }
};

/// A point at which a row turns by 45 degrees or more, between two lines that are not short.
struct Kink {
  Vec3 point;
  Vec3 before;
  Vec3 after;
  double share;
};

/// A row as measured by length.
class Trace {
 public:
  Trace(const Row& row, bool closed, double tol)
      : points_(row.points), shares_(running_lengths(row.points)), length_(shares_.back()), closed_(closed) {
    for (double& share : shares_) share /= length_;
    for (std::size_t i = closed ? 0 : 1; i + 1 < points_.size(); ++i) {
      const Vec3 before = points_[i] - points_[i > 0 ? i - 1 : points_.size() - 2], after = points_[i + 1] - points_[i];
      if (std::min(norm(before), norm(after)) > 4 * tol && dot(unit(before), unit(after)) < 0.7)
        kinks_.push_back({points_[i], unit(before), unit(after), shares_[i]});
    }
  }

  const std::vector<double>& shares() const { return shares_; }
  const std::vector<Kink>& kinks() const { return kinks_; }
  double length() const { return length_; }
  Vec3 at(double share) const { return look_up<Vec3>(shares_, points_, closed_ ? share - std::floor(share) : share); }

  /// What to add to a share of this trace, to get that of the like place of another.
  double shift_to(const Trace& other) const {
    constexpr int looks = 24;
    std::array<Vec3, looks> own;
    for (int k = 0; k < looks; ++k) own[k] = at(1.0 * k / looks);
    const auto mismatch = [&](double shift, int stride) {
      double sum = 0;
      for (int k = 0; k < looks; k += stride) sum += std::pow(norm(own[k] - other.at(1.0 * k / looks + shift)), 2);
      return sum;
    };
    std::pair<double, double> best{mismatch(0, 3), 0};
    for (int k = 1; k < looks; ++k) best = std::min(best, {mismatch(1.0 * k / looks, 3), 1.0 * k / looks});
    double shift = best.second;
    for (int round = 0; round < 4; ++round) {
      double push = 0, resistance = 1e-300;
      for (int k = 0; k < looks; ++k) {
        const double share = 1.0 * k / looks + shift;
        const Vec3 slope = 50 * (other.at(share + 0.01) - other.at(share - 0.01));
        push += dot(own[k] - other.at(share), slope), resistance += dot(slope, slope);
      }
      shift += push / resistance;
    }
    return shift;
  }

 private:
  std::span<const Vec3> points_;
  std::vector<double> shares_;
  double length_;
  bool closed_;
  std::vector<Kink> kinks_;
};

/// For each point of `next`, the share of `last` that is like it.
std::vector<double> like_shares(const Trace& last, const Trace& next, bool closed, double reach) {
  const double shift = closed ? next.shift_to(last) : 0;
  const auto cost = [&](const Kink& from, const Kink& to) {
    return norm(from.point - to.point) / reach + 0.5 * (norm(from.before - to.before) + norm(from.after - to.after));
  };
  std::vector<double> keys, values;
  for (const Kink& to : next.kinks()) {
    const auto from = std::ranges::min_element(last.kinks(), {}, [&](const Kink& each) { return cost(each, to); });
    if (from == last.kinks().end() || cost(*from, to) > 1) continue;
    if (std::ranges::any_of(next.kinks(), [&](const Kink& other) { return cost(*from, other) < cost(*from, to); }))
      continue;
    const double share = from->share - (closed ? std::round(from->share - to.share - shift) : 0);
    const bool in_order = values.empty() || (share > values.back() && share < values[0] + 1);
    if (in_order && std::abs(share - to.share - shift) * next.length() < 4 * reach)
      keys.push_back(to.share), values.push_back(share);
  }
  if (!closed || keys.empty()) keys.insert(keys.begin(), 0), values.insert(values.begin(), shift);
  keys.push_back(keys[0] + 1), values.push_back(values[0] + 1);
  std::vector<double> like(next.shares().size());
  std::ranges::transform(next.shares(), like.begin(), RisingMap{keys, values, closed});
  return like;
}

/// Moves the parameters as little as keeps each step within a factor of that of the shares: the mean of pushing them
/// onward and of pushing them back.
void bound_stretch(std::vector<double>& params, const std::vector<double>& shares, bool closed) {
  const std::size_t last = params.size() - 1;
  std::vector<double> onward = params, back = params;
  for (int lap = 0; lap < (closed ? 2 : 1); ++lap) {
    if (lap > 0) onward[0] = onward[last] - 1, back[last] = back[0] + 1;
    for (std::size_t i = 1, k = last - 1; i <= last; ++i, --k) {
      const double step = shares[i] - shares[i - 1], other = shares[k + 1] - shares[k];
      onward[i] = std::clamp(params[i], onward[i - 1] + step / most_stretch, onward[i - 1] + step * most_stretch);
      back[k] = std::clamp(params[k], back[k + 1] - other * most_stretch, back[k + 1] - other / most_stretch);
    }
  }
  const double first = (onward[0] + back[0]) / 2, range = (onward[last] + back[last]) / 2 - first;
  for (std::size_t i = 0; i <= last; ++i)
    params[i] = (closed ? first : 0) + ((onward[i] + back[i]) / 2 - first) / range;
}

/// The root mean square distance between the points of two rows that have the same u.
double mean_distance(const Row& first, const Row& second, bool closed) {
  constexpr int looks = 64;
  double sum = 0;
  for (int k = 0; k < looks; ++k)
    sum += std::pow(norm(first.at((k + 0.5) / looks, closed) - second.at((k + 0.5) / looks, closed)), 2);
  return std::sqrt(sum / looks);
}

}  // namespace

void assign_params(std::vector<Row>& rows, const std::vector<double>& steps, bool closed, double tol) {
  std::vector<Trace> traces;
  traces.reserve(rows.size());
  for (const Row& row : rows) traces.emplace_back(row, closed, tol);
  const auto carry = [&](std::size_t from, std::size_t to) {
    rows[to].params = like_shares(traces[from], traces[to], closed, 2 * steps[std::min(from, to)] + tol);
    std::ranges::transform(rows[to].params, rows[to].params.begin(),
                           RisingMap{traces[from].shares(), rows[from].params, closed});
    bound_stretch(rows[to].params, traces[to].shares(), closed);
  };
  const std::size_t longest = std::ranges::max_element(traces, {}, &Trace::length) - traces.begin();
  rows[longest].params = traces[longest].shares();
  for (std::size_t k = longest + 1; k < rows.size(); ++k) carry(k - 1, k);
  for (std::size_t k = longest; k > 0; --k) carry(k, k - 1);
  for (std::size_t k = 1; k < rows.size(); ++k)
    rows[k].v = rows[k - 1].v + mean_distance(rows[k - 1], rows[k], closed) + 0.3 * steps[k - 1];
  for (Row& row : rows) row.v /= rows.back().v;
}

}  // namespace batten::engine::loft
