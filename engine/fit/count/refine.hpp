// Lowers the largest error of a curve whose knots are given.
//
// It alternates weighted least squares, parameter correction (Hoschek 1988) and reweighting (Lawson 1961), one curve
// at a time in double precision, and keeps the best curve that it meets. Long chords get extra rows, which count only
// beyond the bulge that the contract allows. Ends, corners and end tangents are held.
#pragma once

#include <span>
#include <vector>

#include "engine/fit/split/join.hpp"

namespace batten::engine::fit {

struct Refined {
  FittedCurve fitted;
  double error = 0;  ///< The largest at any row, in the user's units. It is an estimate.
};

struct RefineOptions {
  int passes = 1;
  double stiffness = 0;  ///< The weight of the control polygon's second differences, where a row has about 1.
};

/// `params` has one for each sample, in order within the domain of `knots`. A knot of the degree's multiplicity must be
/// the parameter of a sample, which the curve then passes through.
Refined refine(const Polyline& polyline, std::vector<double> knots, std::span<const double> params,
               RefineOptions options);

}  // namespace batten::engine::fit
