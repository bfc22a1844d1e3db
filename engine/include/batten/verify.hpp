// An independent check of the tolerance contract. It shares no geometry with the fitter, and takes no hint from it.
#pragma once

#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "batten/fit.hpp"

#pragma GCC visibility push(default)
namespace batten {

/// The options of the fit that is checked. One of the two tolerances must be set, unless `noise` is.
struct VerifyOptions {
  std::optional<double> tol;
  std::optional<double> rel_tol;
  Against against = Against::automatic;  ///< By default, as CurveBatch::against says of each curve.
  std::optional<double> corners;         ///< Without it, every knot must be single.
  Closed closed = Closed::automatic;
  /// 1 or 2; by default CurveBatch::contract. Version 1 lets a curve bulge by a quarter of any chord, cross itself, and
  /// ignore pins.
  std::optional<int> contract;
  /// The curves are judged against the cleaned samples. Samples that come from `clean` are taken as they are.
  std::optional<Noise> noise;
};

/// The part of the contract that a curve breaks.
enum class Breach {
  none,
  no_curve,    ///< It is missing or malformed, or its samples can have none.
  ends,        ///< It is open and does not end on its samples, or closed and not periodic.
  smoothness,  ///< It has a multiple knot that is no corner, or rounds off a corner.
  miss,        ///< A sample is beyond the tolerance, or a pinned one is off the curve.
  stray,       ///< It leaves a chord, meets the samples out of order, loops or doubles back.
  crossing,    ///< It crosses itself, and its samples do not.
};

struct Verdict {
  Breach breach = Breach::none;
  std::string reason;  ///< The first breach and its place, in words.
  /// The worst miss that was measured, which is never below the true one. NaN if there is no curve, or on a breach.
  double max_error = std::numeric_limits<double>::quiet_NaN();

  bool holds() const { return breach == Breach::none; }
};

/// Judges curve i against the samples of curve i. A failed curve holds only if its samples can
/// have no curve. Distances are decided to a millionth of the tolerance, or to the rounding of the curve's size.
/// Throws OptionError on bad options, and Error if the arrays of a batch disagree, or the batches differ in count or
/// dimension.
std::vector<Verdict> verify(const SampleBatch& samples, const CurveBatch& curves, const VerifyOptions& options);

}  // namespace batten
#pragma GCC visibility pop
