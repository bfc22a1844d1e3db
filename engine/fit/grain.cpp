#include "engine/fit/grain.hpp"

#include <algorithm>

namespace batten::fitting {
namespace {

constexpr std::size_t finest_grain = 3;
constexpr std::size_t coarsest_grain = 512;
constexpr int probes = 12;
/// In tolerances, so well above any noise that a fit can smooth.
constexpr double flat_sag = 4;
/// Data that are this rough from one vertex to the next need knots all along.
constexpr double rough_sag = 1.2;

/// The squared distance of a vertex from the chord between those `arm` steps away.
double squared_sag(const Track& track, std::size_t vertex, std::size_t arm) {
  double chord = 0, offset = 0, product = 0;
  for (int d = 0; d < track.frame.dim; ++d) {
    const double* const start = track.points()[d] + vertex - arm;
    const double across = start[2 * arm] - *start, toward = start[arm] - *start;
    chord += across * across;
    offset += toward * toward;
    product += across * toward;
  }
  const double* const params = track.params.empty() ? nullptr : &track.params[vertex - arm];
  const double share = params != nullptr ? (params[arm] - *params) / (params[2 * arm] - *params)
                                         : std::clamp(product / (chord + 1e-30), 0.0, 1.0);
  return offset - 2 * share * product + share * share * chord;
}

bool is_flat(const Track& track, std::size_t arm, double most_sag) {
  for (int k = 0; k < probes; ++k) {
    if (squared_sag(track, arm + (track.last() - 2 * arm) * k / (probes - 1), arm) > most_sag * most_sag) return false;
  }
  return true;
}

}  // namespace

std::size_t find_grain(const Track& track, Effort effort) {
  // On a short track a coarse guess saves a few control points, and costs more passes.
  if (effort == Effort::fast && track.last() < 128) return finest_grain;
  if (track.last() < 2 || !is_flat(track, 1, rough_sag)) return finest_grain;
  std::size_t grain = finest_grain;
  for (std::size_t flat_rows = 6; grain < coarsest_grain && 4 * flat_rows <= track.last(); flat_rows += flat_rows / 2) {
    if (!is_flat(track, flat_rows / 2, flat_sag)) break;
    grain = flat_rows * 2 / 3;
  }
  return grain;
}

}  // namespace batten::fitting
