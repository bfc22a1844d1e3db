// The last stage of a fit: proves the contract on the curve as it will be stored, in double precision, against every
// sample. Nothing that the search concluded is trusted, except as a hint: the parameter at which the curve passes each
// sample.
//
// A kernel measures each miss, and bounds each gap by the curve's second derivative (kernels/fit/bounds.hpp). The few
// gaps that it leaves undecided go to the convex hulls of hulls.hpp, and crossings.hpp looks for crossings.
// The test is one-sided: it may refuse a curve that
// would keep the contract at other parameters, but it never passes one that breaks it.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "engine/fit/certify/plane.hpp"
#include "engine/fit/split/join.hpp"
#include "kernels/fit/bounds.hpp"

namespace batten::engine::fit {

struct Certificate {
  double max_error = 0;  ///< An upper bound on the worst miss, in the user's units.
  double max_bulge = 0;  ///< An upper bound on how far the curve leaves the samples' polyline, in the same units.
  /// The samples, in order, that the curve misses, or after which it strays or crosses itself.
  std::vector<std::size_t> faults;
  bool crosses = false;  ///< Some of the faults are crossings.
  /// The curve is not finite, has knots out of order, or is so much longer than the polyline that it must meander.
  bool malformed = false;

  bool holds() const { return faults.empty() && !malformed; }
};

/// Certifies curves for one polyline, which must outlive it.
class Certifier {
 public:
  explicit Certifier(const Polyline& polyline);

  /// `corners` is the number of inner knots that are meant to have the multiplicity of the degree.
  Certificate certify(const FittedCurve& fitted, std::size_t corners);

  /// The same, but it first tries to mend small misses. If the curve then fails, those count among the faults.
  Certificate mend_and_certify(FittedCurve& fitted, std::size_t corners);

  /// The contract allows crossings wherever the polyline almost touches itself. At first, approaches within a tiny
  /// loop of samples do not count as that, since a simple curve can nearly always pass them. This counts them too, and
  /// returns true if crossings are allowed from now on.
  bool allow_all_exemptions();

 private:
  Certificate judge(const FittedCurve& fitted, kernels::CurveBounds& bounds, const PaddedColumns& control,
                    std::size_t corners);
  void find_crossings(const kernels::CurveBounds& bounds, Certificate& certificate);

  const Polyline* polyline_;
  std::optional<Plane> plane_;    ///< Unset if the curve may cross itself.
  bool is_known_simple_ = false;  ///< Of the polyline, which is looked at only once a curve crosses itself.
};

}  // namespace batten::engine::fit
