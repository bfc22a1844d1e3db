// The extension that curves and surfaces share. A surface is a bundle of curves, one for each line of its net.
#pragma once

#include <cmath>
#include <cstddef>
#include <string>

#include "batten/blend.hpp"
#include "engine/core/failure.hpp"
#include "engine/curves/homogeneous.hpp"

namespace batten::engine::blend {

/// Throws OptionError if the options break a constraint.
void validate(const BlendOptions& options);

/// `batten::blend`, on the calling thread.
CurveBatch blend_curves(const CurveBatch& first, const CurveBatch& second, const BlendOptions& options);
SurfaceBatch blend_surfaces(const SurfaceBatch& first, const SurfaceBatch& second, const BlendOptions& options);

struct Bridge {
  Curve lines;  ///< The first bundle, extended.
  double beta = 0;
  double energy = 0;
};

/// Extends `first` to `second`. Both are lifted, and each control point is one or more groups of `columns`.
/// Throws Failure if no sound extension exists.
Bridge bridge(const Curve& first, const Curve& second, Columns columns, const BlendOptions& options);

/// A pair of ends counts as nearer than the given pair below this share of their distance.
inline constexpr double nearer_share = 0.99;
inline constexpr const char* nearer_ends_warning =
    "other ends are nearer than those that were joined; --ends nearest joins those";

/// What is reported of one pair.
struct Measures {
  double beta = NAN;
  double energy = NAN;
  double tangent_jump = NAN;
  double curvature_jump = NAN;

  /// Throws Failure if rounding has spoilt the seam.
  void check() const;
  void append_to(Report& report) const;
};

/// Runs `load`, and says in any Failure that it is about the `which` of the pair.
template <class Load>
auto one_of_pair(const char* which, const Load& load) {
  try {
    return load();
  } catch (const Failure& failure) {
    const std::string cause = failure.what();
    throw Failure(failure.status(), std::string("the ") + which + (cause.empty() ? " had failed" : ": " + cause));
  }
}

/// Calls `blend_one(i, measures)` for each pair.
template <class Splines, class BlendOne>
void blend_pairs(const Splines& first, Splines& result, const BlendOne& blend_one) {
  result.names = first.names;
  for (std::size_t i = 0; i < first.size(); ++i) {
    Measures measures;
    push_or_fail(result, [&] { return blend_one(i, measures); });
    (result.report.status.back() == Status::ok ? measures : Measures()).append_to(result.report);
  }
}

}  // namespace batten::engine::blend
