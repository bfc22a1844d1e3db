#include "engine/interpolate/corners.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace batten::engine::interpolate {
namespace {

/// Keeps rounding from making a corner of a turn that equals the limit, as a hexagon's do at 60 degrees.
constexpr double cosine_slack = 1e-12;

/// Of the angle between the chords that end at nodes i and j.
double cosine_between(std::span<const Node> nodes, std::size_t i, std::size_t j, int dim) {
  double sum = 0;
  for (int c = 0; c < dim; ++c) {
    sum += (nodes[i].point[c] - nodes[i - 1].point[c]) * (nodes[j].point[c] - nodes[j - 1].point[c]);
  }
  return sum / (nodes[i].chord * nodes[j].chord);
}

}  // namespace

double corner_cosine(const InterpolateOptions& options) {
  return std::cos(options.corners.value_or(noted_turn) * std::numbers::pi / 180) - cosine_slack;
}

void find_cuts(std::span<const Node> nodes, int dim, bool closed, double cosine, std::vector<std::size_t>& cuts) {
  cuts.clear();
  const auto cut = [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) cuts.push_back(i);
  };
  // The nodes that end the first and the latest chord of any length.
  std::size_t first = 0;
  std::size_t latest = 0;
  for (std::size_t i = 1; i < nodes.size(); ++i) {
    if (nodes[i].param == nodes[i - 1].param) cut(i - 1, i + 1);
    if (nodes[i].chord == 0) continue;
    if (first == 0) first = i;
    if (latest > 0 && cosine_between(nodes, latest, i, dim) < cosine) cut(latest, i);
    latest = i;
  }
  if (closed && first > 0 && cosine_between(nodes, latest, first, dim) < cosine) {
    cut(0, first);
    cut(latest, nodes.size());
  }
  if (!std::is_sorted(cuts.begin(), cuts.end())) std::sort(cuts.begin(), cuts.end());
  cuts.erase(std::unique(cuts.begin(), cuts.end()), cuts.end());
}

double along_chord(const double* direction, const Node& from, const Node& to, int dim) {
  double sum = 0;
  for (int c = 0; c < dim; ++c) sum += direction[c] * (to.point[c] - from.point[c]);
  return sum / to.chord;
}

}  // namespace batten::engine::interpolate
