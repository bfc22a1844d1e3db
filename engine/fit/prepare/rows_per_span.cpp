#include "engine/fit/prepare/rows_per_span.hpp"

#include <algorithm>

#include "engine/fit/prepare/sag.hpp"

namespace batten::engine::fit {
namespace {

/// With more, the longest segment would hold too few spans.
constexpr std::size_t most_rows_per_span = 512;
/// The polyline is tested at this many places, so that the guess costs the same for any length.
constexpr int flatness_probes = 12;
/// On a shorter polyline a coarse guess saves a few control points and costs more passes, so `fast` does without.
constexpr std::size_t fewest_fast_vertices = 128;
/// In tolerances, so well above any noise that a fit can smooth.
constexpr double flat_sag = 4;
/// Data that are this rough from one vertex to the next need knots all along.
constexpr double rough_sag = 1.2;

/// True if each probed vertex is near the chord between those `arm` steps away.
bool is_flat(const Polyline& polyline, std::size_t arm, double most_sag) {
  const double* const params = polyline.params.empty() ? nullptr : polyline.params.data();
  return with_dim(polyline.frame.dim, [&](auto dim) {
    for (int k = 0; k < flatness_probes; ++k) {
      const VecN sag =
          sag_at(polyline.points(), dim, params, arm + (polyline.last() - 2 * arm) * k / (flatness_probes - 1), arm);
      if (dot(sag.data(), sag.data(), dim) > most_sag * most_sag) return false;
    }
    return true;
  });
}

}  // namespace

std::size_t guess_rows_per_span(const Polyline& polyline, Effort effort) {
  if (effort == Effort::fast && polyline.last() < fewest_fast_vertices) return fewest_rows_per_span;
  if (polyline.last() < 2 || !is_flat(polyline, 1, rough_sag)) return fewest_rows_per_span;
  std::size_t rows_per_span = fewest_rows_per_span;
  for (std::size_t flat_rows = 6; rows_per_span < most_rows_per_span && 4 * flat_rows <= polyline.last();
       flat_rows += flat_rows / 2) {
    if (!is_flat(polyline, flat_rows / 2, flat_sag)) break;
    rows_per_span = flat_rows * 2 / 3;
  }
  return rows_per_span;
}

}  // namespace batten::engine::fit
