// Averaging of points that lie closer together than their noise.
//
// Such points give no direction and no arc length, and the smoother's reach, which is counted in rows, would cover too
// little of the curve. So each run that is about half a sigma long is replaced by its mean, which is as much more
// precise as it has points. Afterwards the run's points are spread along the smoothed curve by their indices.
#pragma once

#include "engine/clean/series.hpp"

namespace batten::engine::clean {

struct Bins {
  Series means;
  std::vector<std::uint32_t> firsts;  ///< [means.size + 1]: the first point of each bin. Empty if no bin has two.
};

/// A pinned point has a bin of its own.
Bins average_dense_runs(const Series& series, double sigma);

/// From a point for each bin, [bins, dim], to one for each point of the series. The middle point of a bin gets the
/// bin's.
std::vector<double> spread_over_bins(const Bins& bins, const std::vector<double>& points, double sigma);

}  // namespace batten::engine::clean
