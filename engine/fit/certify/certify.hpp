// The last stage of a fit: proves the contract on the curve as it will be stored, in double precision, against every
// sample. Nothing that the search concluded is trusted, except as a hint: the parameter at which the curve passes each
// sample.
//
// A kernel measures each miss, and bounds each gap by the curve's second derivative (kernels/fit/bounds.hpp). The few
// gaps that it leaves undecided go to the convex hulls of hulls.hpp. The test is one-sided: it may refuse a curve that
// would keep the contract at other parameters, but it never passes one that breaks it.
#pragma once

#include <cstddef>
#include <vector>

#include "engine/fit/split/join.hpp"

namespace batten::engine::fit {

struct Certificate {
  double max_error = 0;  ///< An upper bound on the worst miss, in the user's units.
  /// The samples that the curve misses, or after which it strays.
  std::vector<std::size_t> faults;
  /// The curve is not finite, has knots out of order, or is so much longer than the polyline that it must meander.
  bool malformed = false;

  bool holds() const { return faults.empty() && !malformed; }
};

/// `corners` is the number of inner knots that are meant to have the multiplicity of the degree.
Certificate certify(const Polyline& polyline, const FittedCurve& fitted, std::size_t corners);

}  // namespace batten::engine::fit
