// Two arcs are clear of each other if their chords are further apart than their bulges. Pairs that are not get halved,
// until they are clear, or straight and in contact.
#include <fmt/core.h>

#include "engine/core/failure.hpp"
#include "engine/trim/arcs.hpp"

namespace batten::engine::trim {
namespace {

struct Approach {
  double distance;
  Vec3 place;
  bool crossing;
};

Approach approach_of_chords(const Arc& a, const Arc& b) {
  const auto side = [](const Arc& arc, Vec3 p) { return cross(unit(arc.end() - arc.start()), p - arc.start()).z; };
  const auto straddles = [&](const Arc& line, const Arc& arc) {
    constexpr double rounding = 1e-14;
    const double from = side(line, arc.start());
    const double to = side(line, arc.end());
    return std::min(from, to) < -rounding && std::max(from, to) > rounding;
  };
  if (straddles(a, b) && straddles(b, a)) {
    const double from = side(a, b.start());
    return {0, mix(b.start(), b.end(), from / (from - side(a, b.end()))), true};
  }
  Approach nearest{HUGE_VAL, {}, false};
  for (const auto& [p, arc] : {std::pair(a.start(), &b), {a.end(), &b}, {b.start(), &a}, {b.end(), &a}}) {
    const double distance = distance_to_segment(p, arc->start(), arc->end());
    if (distance < nearest.distance) nearest = {distance, p, false};
  }
  return nearest;
}

/// False if the arc moves steadily along its chord, and so cannot cross itself.
bool may_turn_back(const Arc& arc) {
  const Vec3 chord = arc.end() - arc.start();
  for (std::size_t i = 1; i < arc.size(); ++i) {
    if (dot(arc.control(i) - arc.control(i - 1), chord) < 0) return true;
  }
  return arc.bulge() > 0.1 * norm(chord);
}

/// True if the line that halves the angle at their joint has one arc on each side.
bool part_at_joint(const Arc& before, const Arc& after) {
  const Vec3 joint = after.start();
  const Vec3 onward = unit(after.end() - joint) - unit(before.start() - joint);
  const auto keeps_to = [&](const Arc& arc, double sign) {
    for (std::size_t i = 0; i < arc.size(); ++i) {
      if (sign * dot(arc.control(i) - joint, onward) < 0) return false;
    }
    return true;
  };
  return norm(onward) > contact && keeps_to(before, -1) && keeps_to(after, 1);
}

/// One look at every pair of arcs that are near each other.
class CrossingSearch {
 public:
  CrossingSearch(const std::vector<Arc>& arcs, const Frame& frame, const std::vector<std::string>& names)
      : arcs_(arcs), frame_(frame), names_(names), runs_(names.size(), {arcs.size(), 0}), doubtful_(arcs.size()) {
    for (std::size_t i = 0; i < arcs.size(); ++i) {
      auto& run = runs_[arcs[i].loop()];
      run = {std::min(run.first, i), i + 1};
      travelled_.push_back(travelled_.back() + norm(arcs[i].end() - arcs[i].start()));
    }
  }

  /// The arcs that must be halved before anything can be said of them.
  std::vector<bool> doubtful_arcs() {
    const ArcTree tree(arcs_);
    for (std::size_t i = 0; i < arcs_.size(); ++i) {
      tree.near(arcs_[i].box(), contact, [&](std::size_t j) {
        if (j > i) compare(i, j);
      });
    }
    return doubtful_;
  }

 private:
  void compare(std::size_t i, std::size_t j) {
    const Arc& a = arcs_[i];
    const Arc& b = arcs_[j];
    const auto [first, end] = runs_[a.loop()];
    const bool one_loop = a.loop() == b.loop();
    if (one_loop && (j == i + 1 || (i == first && j + 1 == end))) {
      if (!(j == i + 1 ? part_at_joint(a, b) : part_at_joint(b, a))) doubt(i, j);
      return;
    }
    const Approach approach = approach_of_chords(a, b);
    if (approach.distance > a.bulge() + b.bulge() + contact || doubt(i, j)) return;
    // The two sides of a cusp come arbitrarily close, and that is allowed.
    const double length = travelled_[end] - travelled_[first];
    const double between = std::min(travelled_[j] - travelled_[i + 1], length - (travelled_[j + 1] - travelled_[i]));
    if (one_loop && !approach.crossing && between < 1e-3 * length) return;
    throw Failure(Status::invalid_curve,
                  fmt::format("{} crosses or touches {} at {}", names_[a.loop()],
                              one_loop ? "itself" : names_[b.loop()], frame_.place(approach.place)));
  }

  /// Marks those of two arcs that are worth halving. False if both are straight.
  bool doubt(std::size_t i, std::size_t j) {
    const double largest = std::max(arcs_[i].bulge(), arcs_[j].bulge());
    for (const std::size_t k : {i, j}) {
      if (arcs_[k].bulge() > std::max(contact, largest / 4)) doubtful_[k] = true;
    }
    return largest > contact;
  }

  const std::vector<Arc>& arcs_;
  const Frame& frame_;
  const std::vector<std::string>& names_;
  std::vector<std::pair<std::size_t, std::size_t>> runs_;  ///< Each loop's first arc, and the one after its last.
  std::vector<double> travelled_{0};                       ///< The length of all chords before each arc.
  std::vector<bool> doubtful_;
};

}  // namespace

void separate(std::vector<Arc>& arcs, const Frame& frame, const std::vector<std::string>& loop_names) {
  while (true) {
    refine(arcs, may_turn_back);
    const std::vector<bool> doubtful = CrossingSearch(arcs, frame, loop_names).doubtful_arcs();
    if (std::find(doubtful.begin(), doubtful.end(), true) == doubtful.end()) return;
    std::vector<Arc> finer;
    for (std::size_t i = 0; i < arcs.size(); ++i) {
      if (doubtful[i]) {
        auto [left, right] = arcs[i].halves();
        finer.push_back(std::move(left));
        finer.push_back(std::move(right));
      } else {
        finer.push_back(std::move(arcs[i]));
      }
    }
    arcs = std::move(finer);
  }
}

}  // namespace batten::engine::trim
