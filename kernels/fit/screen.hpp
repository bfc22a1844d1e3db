// The quick part of the certificate of one finished curve, with its spans and then its samples across the lanes.
// Lengths are in units of the tolerance.
#pragma once

#include <cstddef>

#include "kernels/fit/search.hpp"

namespace batten::kernels {

/// Knots and parameters are padded with their last value.
struct Screening {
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
  double* work;    ///< [(degree + 1) * dim + 2, control_stride]
  double* misses;  ///< Out, with a value before the start too.
  /// Out: 1 for each sample that is missed or out of order, or before which the curve may stray; else 0.
  double* doubts;

  bool has_doubts = false;
  double worst = 0;   ///< The largest miss; and, if it follows the chords, the largest stray that is in no doubt.
  double length = 0;  ///< A bound on the curve's length, which is NaN if a knot is out of order.
  double empty_spans = 0;
};

BATTEN_KERNEL(void, screen_curve, Screening&);

}  // namespace batten::kernels
