// Proves the tolerance contract on the curve as it will be stored. Nothing that the search concluded is trusted.
#pragma once

#include <cstddef>
#include <vector>

#include "engine/fit/join.hpp"

namespace batten::fitting {

struct Certificate {
  double max_error = 0;  ///< An upper bound on the worst miss, in the user's units.
  /// The samples that the curve misses, or after which it strays.
  std::vector<std::size_t> faults;
  /// The curve is not finite, has knots out of order, or is so much longer than the polyline that it must meander.
  bool malformed = false;

  bool holds() const { return faults.empty() && !malformed; }
};

/// `corners` is the number of inner knots that are meant to have the multiplicity of the degree.
Certificate certify(const Track& track, const Fitted& fitted, std::size_t corners);

}  // namespace batten::fitting
