// An interpolating wavelet transform of a polyline, which finds the vertices that their neighbours predict.
//
// Each level joins the runs of the level before in pairs, and starts from single chords. The vertex between a pair is
// compared with the cubic through the four even vertices round it, by arc length. At the ends a parabola stands in.
// The levels hold differences, since single precision could not hold the vertices well enough.
#pragma once

#include <cstddef>
#include <cstdint>

#include "kernels/fit/polyline.hpp"

namespace batten::kernels {

enum RunColumn : int {
  /// How far the worst vertex inside the run is from its prediction. It is negative unless they may all be dropped.
  run_miss,
  run_length,
  run_chord,  ///< `dim` columns.
};

/// The runs of one level. Each column has a place before its start, and `run_padding` past its end.
struct Runs {
  std::size_t count;
  float* columns;
  std::size_t stride;

  [[gnu::always_inline]] float* operator[](int column) const { return columns + column * stride; }
};
inline constexpr std::size_t run_padding = 2 * padding + 2;

/// For each of `count` pairs of runs: the weights of the pair before, this one and the next in the way to its middle
/// vertex. Each of the three columns has `padding` places past its end.
struct Weights {
  std::size_t count;
  float* columns;

  [[gnu::always_inline]] float* operator[](int k) const { return columns + k * (count + padding); }
};

/// Makes each chord a run. Those whose value in `held` is above 0 keep both their vertices.
BATTEN_KERNEL(void, start_runs, const PolylineView&, const double* steps, const double* held, const Runs& chords);

/// Fills `pairs`, which has half as many runs, rounded down, and their weights. Returns how many middle vertices may be
/// dropped.
BATTEN_KERNEL(std::size_t, join_runs, int dim, const Runs& runs, const Runs& pairs, const Weights&, float most_miss);

/// `params` has one value for each vertex of `count` pairs of runs, and is padded. This copies those of the even
/// vertices.
BATTEN_KERNEL(void, take_even_params, std::size_t count, const double* params, double* even);

/// Copies them back, and gives each odd vertex that has NaN the value of the cubic through four even ones.
BATTEN_KERNEL(void, predict_odd_params, const Weights&, const double* even, double* params);

/// The parameters of a polyline's vertices, and the samples that each stands for.
struct VertexParams {
  std::size_t chord_count;
  const double* params;
  const std::uint32_t* first_samples;
  const float* chord_fractions;  ///< For each sample, and padded. If null, they are all 0.
};

/// Gives the samples before the last vertex their parameters. It also overwrites some of the padding after them.
BATTEN_KERNEL(void, spread_params, const VertexParams&, double* sample_params);

}  // namespace batten::kernels
