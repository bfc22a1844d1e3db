// The quick part of the certificate: bounds on one finished curve, with first its spans and then its samples across the
// lanes.
//
// Between two parameters that are h apart, a curve leaves its own chord by at most h^2 / 8 times its largest second
// derivative: its sag. That settles most gaps, and marks the rest as undecided. Lengths are in units of the tolerance.
#pragma once

#include <cstddef>
#include <cstdint>

#include "kernels/fit/search.hpp"

namespace batten::kernels {

/// Knots and parameters are padded with their last value.
struct CurveBounds {
  SearchShape shape;
  double limit;  ///< The largest miss that is allowed.
  std::size_t spans;
  const double* knots;
  const double* control;  ///< [dim, control_stride]
  std::size_t control_stride;
  std::size_t count;
  const double* params;  ///< Of the samples, with a copy of the first before the start. The samples have a value there.
  const double* samples;  ///< [dim, sample_stride]
  std::size_t sample_stride;
  const double* bulges;  ///< What the chord after each sample allows beyond `limit`, with a value before the start.
  double* work;          ///< [(degree + 1) * dim + 1, control_stride]
  double* misses;        ///< Out, with a value before the start too.
  double* strays;        ///< Out: a bound on the distance from the chord before each sample.
  double* sample_spans;  ///< Out: the number of the span that each sample lies in, or at the end of.
  /// Out: the samples that are missed or out of order, or before which the curve may stray. It is padded, and has room
  /// for one for each span too.
  std::uint32_t* undecided;

  std::size_t undecided_count = 0;
  double worst_miss = 0;
  double worst_stray = 0;  ///< Of the gaps that are decided.
  double length = 0;       ///< A bound on the curve's length, which is NaN if a knot is out of order.
  double empty_spans = 0;
};

BATTEN_KERNEL(void, bound_curve, CurveBounds&);

}  // namespace batten::kernels
