// Sketching: from sampled curves to lines, arcs and splines that provably keep the contract of docs/sketching.md.
//
// - vertices: scale the samples to tolerance units, and move them into their plane.
// - split: cut them into the fewest runs that each fit a line or an arc.
// - joints, free_form: tell tangent joints from corners, and find the stretches for splines.
// - adjust: fit all the lines and arcs at once, so that they meet.
// - certify, repair: prove each segment, and mend those that fail.
// - splines, assemble: fit the splines, and join everything into one curve.
//
// curve_sketch.hpp takes one curve through the stages.
#pragma once

#include "batten/sketch.hpp"

namespace batten::engine::sketch {

/// With --noise, `clean` keeps the corners that turn by more than this many degrees.
inline constexpr double cleaned_corners = 15;
/// With --noise, the default tolerance is this many times the noise. Cleaned samples still wave about a straight line
/// by nearly as much.
inline constexpr double tolerance_per_noise = 2;

/// The options with a tolerance filled in. Throws OptionError if they break a constraint.
SketchOptions validated(SketchOptions options);

/// `batten::sketch`, without cutting the batch into parts for other threads.
CurveBatch sketch_batch(const SampleBatch& samples, const SketchOptions& options);

}  // namespace batten::engine::sketch
