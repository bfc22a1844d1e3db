// The lines and arcs of a sketched curve, measured on its control points. A file may say anything of its segments, so
// each is checked.
#pragma once

#include <algorithm>
#include <span>
#include <string_view>
#include <vector>

#include "batten/sketch.hpp"
#include "engine/geometry/vec3.hpp"

namespace batten {

/// `batten::segments` for a batch whose layout is checked. `curve` is curve `index`, and is valid. Throws Failure.
std::vector<SketchSegment> measure_segments(const CurveBatch& curves, std::size_t index, const Curve& curve);

/// The same for a curve that has been moved or scaled as a whole.
std::vector<SketchSegment> measure_segments(const Curve& curve, std::span<const SegmentKind> kinds,
                                            std::span<const double> params);

/// What `segments` measures, for all curves of a batch. NaN stands where a segment is no arc, or does not match its
/// curve.
struct SegmentArrays {
  std::vector<double> ends;     ///< [S, 2, dim]
  std::vector<double> centres;  ///< [S, dim]
  std::vector<double> normals;  ///< [S, 3]
  std::vector<double> radii;    ///< [S]
  std::vector<double> sweeps;   ///< [S]
};

/// Throws Error if the arrays of the batch disagree.
SegmentArrays segment_arrays(const CurveBatch& curves);

/// The part of a valid curve that one of its segments covers, in time that does not depend on the rest.
Curve segment_curve(const Curve& curve, const SketchSegment& segment);

inline Vec3 to_vec3(const std::array<double, 3>& point) { return Vec3::at(point.data()); }

/// The point of an arc at an angle from its start.
Vec3 point_on_arc(const SketchSegment& arc, double angle);

bool is_whole_circle(const SketchSegment& segment);

/// The measures that count the segments of a sketch.
inline constexpr const char* segment_measures[] = {"lines", "arcs", "circles", "splines"};

inline bool counts_segments(std::string_view measure) { return std::ranges::count(segment_measures, measure) > 0; }

/// "line", "arc" or "spline".
const char* to_string(SegmentKind kind);

}  // namespace batten
