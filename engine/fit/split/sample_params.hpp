// From the parameters of the segments' rows to those of all vertices and samples.
#pragma once

#include <algorithm>
#include <span>

#include "engine/fit/split/segment.hpp"

namespace batten::engine::fit {

/// Maps the search's parameters to the stored ones.
struct Domain {
  double start;
  double scale;
  double end;  ///< Of the stored ones.
  double operator()(double param) const { return std::min((param - start) * scale, end); }
};

/// Where the joined segments pass each sample, as a FittedCurve holds it.
PaddedColumns sample_params(const Polyline& polyline, std::span<const Segment> segments, Domain domain);

/// The same from one parameter for each sample.
PaddedColumns padded_params(const Polyline& polyline, std::span<const double> params);

/// Gives each vertex that the segments skip its row, at the parameter that the rows around it predict.
void add_skipped_rows(std::span<Segment> segments);

}  // namespace batten::engine::fit
