// A crease is a run of corners from section to section. It has one u on the whole surface, where the knot is triple.
#include <algorithm>

#include "engine/geometry/polylines.hpp"
#include "engine/loft/stack.hpp"

namespace batten::engine::loft {
namespace {

/// A corner continues a crease that lies this near in the aligned parameter. If a section has one corner for each
/// crease, they may be further apart.
constexpr double crease_reach = 0.08;
constexpr double reach_of_equal_counts = 0.25;

class Creases {
 public:
  explicit Creases(bool closed) : closed_(closed) {}

  /// Takes in the next section's corners, which are given by their aligned parameters, in order.
  void follow(const std::vector<double>& corners) {
    if (follow_all(corners)) return;
    std::vector<double> fresh, moved = latest_;
    for (const double corner : corners) {
      const std::size_t crease = nearest(latest_, corner);
      const bool continues = crease < latest_.size() && corners[nearest(corners, latest_[crease])] == corner &&
                             std::abs(offset(latest_[crease], corner)) < crease_reach;
      if (continues) {
        moved[crease] += offset(latest_[crease], corner);
      } else {
        fresh.push_back(corner);
      }
    }
    latest_ = moved;
    for (double corner : fresh) {
      if (closed_ && !latest_.empty()) corner -= std::floor(corner - latest_[0]);
      const double u = closed_ && latest_.empty() ? 0 : warped({corner})[0];
      latest_.insert(std::ranges::upper_bound(latest_, corner), corner);
      shared_.insert(std::ranges::upper_bound(shared_, u), u);
    }
  }

  /// The surface's u for aligned parameters of the latest section.
  std::vector<double> warped(std::vector<double> params) const {
    std::vector<double> from = latest_, to = shared_;
    if (!closed_ || from.empty()) from.insert(from.begin(), 0), to.insert(to.begin(), 0);
    from.push_back(from[0] + 1), to.push_back(1);
    for (double& t : params) {
      const double turns = closed_ ? std::floor(t - from[0]) : 0;
      t = turns + look_up<double>(from, to, t - turns);
    }
    return params;
  }

  const std::vector<double>& shared() const { return shared_; }

 private:
  double offset(double from, double to) const { return to - from - (closed_ ? std::round(to - from) : 0); }

  std::size_t nearest(const std::vector<double>& places, double to) const {
    const auto distance = [&](double place) { return std::abs(offset(place, to)); };
    return std::ranges::min_element(places, {}, distance) - places.begin();
  }

  bool follow_all(const std::vector<double>& corners) {
    const std::size_t count = corners.size();
    if (count != latest_.size()) return false;
    std::vector<double> best;
    double least = reach_of_equal_counts;
    for (std::size_t shift = 0; shift < (closed_ ? count : 1); ++shift) {
      std::vector<double> moved = latest_;
      double worst = 0;
      for (std::size_t i = 0; i < count; ++i) {
        moved[i] += offset(latest_[i], corners[(i + shift) % count]);
        worst = std::max(worst, std::abs(moved[i] - latest_[i]));
      }
      if (worst < least && std::ranges::is_sorted(moved) && (count == 0 || moved.back() < moved[0] + 1))
        least = worst, best = moved;
    }
    if (best.empty()) return false;
    latest_ = best;
    return true;
  }

  bool closed_;
  std::vector<double> latest_;  ///< Where each crease last had a corner, in the aligned parameter. They rise.
  std::vector<double> shared_;  ///< The u of each.
};

std::vector<double> corner_params(const Section& section) {
  std::vector<double> params;
  for (std::size_t i = 0; i + 1 < section.corners.size(); ++i) {
    if (section.corners[i] != 0) params.push_back(section.params[i]);
  }
  return params;
}

}  // namespace

void find_creases(Stack& stack) {
  const auto first =
      std::ranges::find_if(stack.sections, [](const Section& each) { return !corner_params(each).empty(); });
  if (first == stack.sections.end()) return;
  Creases creases(stack.closed);
  creases.follow(corner_params(*first));
  for (Section& section : stack.sections) {
    if (section.is_tip()) continue;
    creases.follow(corner_params(section));
    section.params = creases.warped(section.params);
  }
  stack.creases = creases.shared();
  stack.creases.erase(std::unique(stack.creases.begin(), stack.creases.end()), stack.creases.end());
}

}  // namespace batten::engine::loft
