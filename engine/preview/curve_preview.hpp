// What it takes to draw one curve on paper. Its size is bounded, however long the curve is.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "batten/sketch.hpp"
#include "engine/preview/view.hpp"

namespace batten::engine::preview {

/// A line that starts on the curve.
struct Whisker {
  Point2 root;
  Point2 tip;
};

/// A segment of a sketch.
struct SegmentPreview {
  SegmentKind kind;
  std::vector<Point2> line;
  double radius = 0;  ///< Of an arc, in the curve's units.
  Whisker leader;     ///< For an arc: from its middle outward, to where its label goes.
};

/// Lengths on paper are shares of the diagonal of the curve's box.
struct CurvePreview {
  std::string plane;  ///< See View::name.
  double size = 0;    ///< That diagonal, in the curve's units. 0 for a graph, whose axes have different scales.
  std::vector<Point2> line;
  std::vector<double> radii;     ///< At each point of `line`, for a disk curve.
  std::vector<Point2> polygon;   ///< Empty if there are too many control points to draw.
  std::vector<Point2> samples;   ///< Of a long curve, the farthest of each run.
  std::vector<Point2> outliers;  ///< Of very many, some at even steps. They have no deviations.
  std::vector<Whisker> deviations;
  double magnification = 0;              ///< Of the deviations. 0 if they are all rounding.
  double farthest = NAN;                 ///< The distance of the farthest sample, in the curve's units.
  std::size_t worst = 0;                 ///< Which of `deviations` is that sample's.
  std::vector<Whisker> comb;             ///< Curvature, pointing away from its centre. Empty for a straight curve.
  std::vector<SegmentPreview> segments;  ///< Empty if there are too many to draw.
};

/// `samples` holds one curve of the same dimension, or none. A 1D curve is drawn as a graph over its parameter.
/// `kept` is 0 for each sample that is an outlier, or is empty.
CurvePreview preview_curve(const Curve& curve, const SampleBatch& samples, std::span<const std::uint8_t> kept = {},
                           std::span<const SketchSegment> segments = {});

/// The points of a valid curve at `params`, as [N, dim], with their radii in `radii` if that is given and it has any.
std::vector<double> trace(const Curve& curve, std::span<const double> params, std::vector<double>* radii = nullptr);

/// The distance from a valid curve of the farthest of `samples`, [N, dim]. NaN if none is finite.
double farthest_distance(const Curve& curve, std::span<const double> samples);

/// The largest of 1, 2 and 5 times a power of ten that is at most `value`.
double round_number_below(double value);

}  // namespace batten::engine::preview
