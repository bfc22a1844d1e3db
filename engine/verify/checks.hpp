// The clauses of the contract. Each check gives the first breach that it finds, or a verdict that holds.
#pragma once

#include <span>

#include "batten/sketch.hpp"
#include "engine/verify/path.hpp"
#include "engine/verify/subject.hpp"

namespace batten::engine::verify {

/// An open curve starts and ends on its samples. A closed one is periodic, unless its seam is a corner.
Verdict check_ends(const Subject& subject, const Curve& curve, const Path& path, bool may_have_corners);

/// A closed sketch ends where it starts. The ends of an open one need only be within the tolerance.
Verdict check_sketch_ends(const Subject& subject, const Path& path);

/// See Subject::corners.
std::vector<std::size_t> corners_of_sketch(const Subject& subject, const Path& path,
                                           std::span<const SketchSegment> segments);

/// Knots are single, but for corners: those lie on samples, and every plain corner of the data has one.
Verdict check_smoothness(const Subject& subject, const Curve& curve, const Path& path, std::optional<double> corners);

/// No miss and no stray. These two measure Verdict::max_error.
Verdict check_distances(const Subject& subject, const Curve& curve, const Path& path);
Verdict check_at_params(const Subject& subject, const Curve& curve, const Path& path);

/// No new crossing.
Verdict check_crossings(const Subject& subject, const Path& path);

/// Against params: true if the samples that share a parameter are too far apart for one point of a curve.
bool params_allow_no_curve(const Subject& subject);

}  // namespace batten::engine::verify
