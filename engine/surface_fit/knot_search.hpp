// The search for few knots that meet a tolerance, in one direction or in two at once.
#pragma once

#include <cmath>
#include <cstddef>
#include <functional>
#include <optional>
#include <vector>

#include "batten/toolkit.hpp"

namespace batten::engine::surface_fit {

/// The ends of the spans of one direction.
struct Breaks {
  std::vector<double> at;
  std::optional<Interval> whole_numbers;  ///< If set, inner breaks are whole numbers in this range.
  double shortest_span = 1e-13;
  std::vector<double> fixed;  ///< The breaks that must stay, in order.

  std::size_t spans() const { return at.size() - 1; }
};

/// The worst error in each span, in tolerances.
using SpanErrors = std::vector<double>;

/// Raises `worst` to `error`. NaN counts as infinite.
inline void worsen(double& worst, double error) {
  if (!(error <= worst)) worst = std::isnan(error) ? HUGE_VAL : error;
}

struct KnotProblem {
  /// Fits on these breaks, and says how well, for each direction.
  std::function<std::vector<SpanErrors>(const std::vector<Breaks>&)> attempt;
  /// The last attempt met the tolerance, and is the smallest so far.
  std::function<void()> keep;
};

/// Splits spans until an attempt meets the tolerance, and then tries to do with fewer, spaced to even out the error.
/// False if none meets it with fewer than `limit` control points.
bool search_knots(const std::vector<Breaks>& start, std::size_t limit, const KnotProblem& problem);

}  // namespace batten::engine::surface_fit
