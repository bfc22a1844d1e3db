// Each section is matched to the one before it by an elastic map from the surface's u to its own share of length.
// The map minimises the difference in position and direction, with size and place taken out, plus its own stretch.
// Directions lock corners and leading edges together, and the stretch keeps errors from adding up along the stack.
#include <array>

#include "engine/geometry/chain_equations.hpp"
#include "engine/geometry/polylines.hpp"
#include "engine/loft/pose.hpp"
#include "engine/loft/stack.hpp"

namespace batten::engine::loft {
namespace {

constexpr std::size_t map_steps = 128;
constexpr double map_step = 1.0 / map_steps;
constexpr double map_stiffness = 0.25;

/// A section's share of length at evenly spaced u. On a closed section it runs on past 1.
using LengthMap = std::array<double, map_steps + 1>;

LengthMap shifted_map(double shift) {
  LengthMap map;
  for (std::size_t j = 0; j <= map_steps; ++j) map[j] = shift + static_cast<double>(j) * map_step;
  return map;
}

double within_section(double share, bool closed) {
  return closed ? share - std::floor(share) : std::clamp(share, 0.0, 1.0);
}

Vec3 point_at(const Section& section, double share, bool closed) {
  if (section.is_tip()) return section.points[0];
  return look_up<Vec3>(section.params, section.points, within_section(share, closed));
}

/// What is compared at one place of a section.
struct Feature {
  Vec3 position;
  Vec3 direction;

  Feature operator-(const Feature& other) const { return {position - other.position, direction - other.direction}; }
  double operator*(const Feature& other) const {
    return dot(position, other.position) + dot(direction, other.direction);
  }
};

using Features = std::array<Feature, map_steps + 1>;

/// A section's features, with directions taken over `blur` of its length to each side.
class Profile {
 public:
  Profile(const Section& section, bool closed, double blur) : closed_(closed) {
    const Pose pose = pose_of(section);
    for (std::size_t i = 0; i <= steps; ++i) {
      const auto near = [&](double offset) {
        return point_at(section, static_cast<double>(i) / steps + offset, closed);
      };
      table_[i] = {(near(0) - pose.centre), unit(near(blur) - near(-blur) + near(blur / 2) - near(-blur / 2))};
      table_[i].position = 1 / (pose.radius + 1e-100) * table_[i].position;
    }
  }

  Feature at(double share) const {
    const double place = within_section(share, closed_) * steps;
    const std::size_t i = std::min(static_cast<std::size_t>(place), steps - 1);
    const double rest = place - static_cast<double>(i);
    return {mix(table_[i].position, table_[i + 1].position, rest),
            mix(table_[i].direction, table_[i + 1].direction, rest)};
  }

  Features along(const LengthMap& map) const {
    Features features;
    for (std::size_t j = 0; j <= map_steps; ++j) features[j] = at(map[j]);
    return features;
  }

 private:
  static constexpr std::size_t steps = 2 * map_steps;
  std::array<Feature, steps + 1> table_;
  bool closed_;
};

double mismatch(const Profile& profile, const LengthMap& map, const Features& wanted) {
  double sum = 0;
  for (std::size_t j = 0; j < map_steps; ++j) {
    const double stretch = (map[j + 1] - map[j]) / map_step;
    if (!(stretch > 0)) return HUGE_VAL;
    const Feature off = profile.at(map[j]) - wanted[j];
    sum += off * off + map_stiffness * (stretch + 1 / stretch - 2);
  }
  return sum;
}

/// The Gauss-Newton step of `mismatch`.
std::vector<double> map_correction(const Profile& profile, const LengthMap& map, const Features& wanted, bool closed) {
  ChainEquations equations(closed ? map_steps : map_steps + 1, 1, 1, closed);
  for (std::size_t j = 0; j < map_steps; ++j) {
    const Feature slope = profile.at(map[j] + map_step / 2) - profile.at(map[j] - map_step / 2);
    const double steepness = slope * slope + 1e-9;
    const double slide = map_step * (slope * (wanted[j] - profile.at(map[j]))) / steepness;
    equations.minimise(j, std::array{1.0}, &slide, steepness);
    const double stretch = (map[j + 1] - map[j]) / map_step;
    const double relaxed = map_step * stretch * (1 - stretch * stretch) / 2;
    equations.minimise(j, std::array{-1.0, 1.0}, &relaxed, map_stiffness / (stretch * stretch * stretch));
  }
  const double still = 0;
  if (!closed) equations.hold_ends(&still, &still);
  return equations.solve();
}

void relax_map(const Profile& profile, const Features& wanted, bool closed, LengthMap& map) {
  double least = mismatch(profile, map, wanted);
  for (int round = 0; round < 12; ++round) {
    const std::vector<double> correction = map_correction(profile, map, wanted, closed);
    const double before = least;
    for (int halvings = 0; halvings < 6 && least == before; ++halvings) {
      LengthMap trial = map;
      for (std::size_t j = 0; j <= map_steps; ++j) trial[j] += std::ldexp(correction[j], -halvings);
      if (const double cost = mismatch(profile, trial, wanted); cost < least) {
        least = cost;
        map = trial;
      }
    }
    if (least >= 0.999 * before) return;
  }
}

constexpr double widest_blur = 1.0 / 8;

/// The best map without stretch, and its mismatch.
std::pair<double, LengthMap> best_shift(const Section& section, const Features& wanted, bool closed) {
  const Profile profile(section, closed, widest_blur);
  std::pair<double, LengthMap> best{HUGE_VAL, shifted_map(0)};
  for (std::size_t j = 0; j < (closed ? map_steps : 1); j += 2) {
    const LengthMap map = shifted_map(static_cast<double>(j) * map_step);
    if (const double cost = mismatch(profile, map, wanted); cost < best.first) best = {cost, map};
  }
  return best;
}

/// Positive if two loops run the same way round the path between them, even where it bends. Near 0 if they cannot tell.
double same_sense(const Pose& first, const Pose& second) {
  const Vec3 a = 1 / (first.radius * first.radius + 1e-100) * first.area;
  const Vec3 b = 1 / (second.radius * second.radius + 1e-100) * second.area;
  const Vec3 path = unit(second.centre - first.centre);
  return dot(a, b) + dot(a, path) * dot(b, path);
}

LengthMap match_section(const Section& previous, const LengthMap& previous_map, Section& section, bool closed) {
  const Features coarse = Profile(previous, closed, widest_blur).along(previous_map);
  const double sense = closed ? same_sense(pose_of(previous), pose_of(section)) : 0;
  if (sense < 0) section.reverse();
  auto best = best_shift(section, coarse, closed);
  if (std::abs(sense) < 0.01) {
    section.reverse();
    const auto backward = best_shift(section, coarse, closed);
    if (backward.first < best.first) {
      best = backward;
    } else {
      section.reverse();
    }
  }
  // Below the spacing of the samples, directions would only show where the samples are.
  const double spacing = 1 / static_cast<double>(std::min(previous.points.size(), section.points.size()) - 1);
  for (const double blur : {widest_blur, widest_blur / 3, widest_blur / 9}) {
    const double used = std::clamp(2 * spacing, blur, 2 * widest_blur);
    relax_map(Profile(section, closed, used), Profile(previous, closed, used).along(previous_map), closed, best.second);
    if (used > blur) break;
  }
  return best.second;
}

void apply_map(Section& section, const LengthMap& map, bool closed) {
  const LengthMap even = shifted_map(0);
  for (double& t : section.params) {
    const double turns = closed ? std::floor(t - map[0]) : 0;
    t = turns + look_up<double>(map, even, t - turns);
  }
  if (!closed) section.params.front() = 0;
  section.params.back() = section.params.front() + 1;
}

}  // namespace

std::vector<double> align_sections(Stack& stack) {
  std::vector<Section>& sections = stack.sections;
  const std::size_t first = sections[0].is_tip() ? 1 : 0;
  const Vec3 onward = pose_of(sections[1]).centre - pose_of(sections[0]).centre;
  // This makes the normal of a tube point outward.
  if (stack.closed && dot(pose_of(sections[first]).area, onward) < 0) sections[first].reverse();
  std::vector<LengthMap> maps(sections.size(), shifted_map(0));
  std::vector<double> distances(sections.size() - 1);
  for (std::size_t k = 1; k < sections.size(); ++k) {
    if (k > first && !sections[k].is_tip())
      maps[k] = match_section(sections[k - 1], maps[k - 1], sections[k], stack.closed);
    for (std::size_t j = 0; j < map_steps; ++j) {
      distances[k - 1] += map_step * norm(point_at(sections[k], maps[k][j], stack.closed) -
                                          point_at(sections[k - 1], maps[k - 1][j], stack.closed));
    }
  }
  for (std::size_t k = 0; k < sections.size(); ++k) {
    if (!sections[k].is_tip()) apply_map(sections[k], maps[k], stack.closed);
  }
  return distances;
}

}  // namespace batten::engine::loft
