// The extension that curves and surfaces share. A surface is a bundle of curves, one for each line of its net.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "batten/blend.hpp"
#include "engine/core/failure.hpp"
#include "engine/curves/homogeneous.hpp"
#include "engine/curves/outcome.hpp"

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

/// Two lifted bundles, each of whose control points is one or more groups of `columns`.
struct BundlePair : Fallible {
  Curve first, second;
  Columns columns;
  std::optional<Bridge> bridge;
  bool is_folded = false;  ///< Lines of the bridge pass through each other.
};

/// Gives each pair a bridge from its first bundle to its second, or a failure if no sound one exists.
void bridge_all(std::span<BundlePair* const> pairs, const BlendOptions& options);

/// A pair of ends counts as nearer than the given pair below this share of their distance.
inline constexpr double nearer_share = 0.99;
inline constexpr const char* nearer_ends_warning =
    "other ends are nearer than those that were joined; --ends nearest joins those";

inline constexpr const char* fold_warning =
    "the blend folds over itself, since a surface narrows toward the gap; cut that surface back first";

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

/// Blends the items in blocks, whose bridges share the lanes. `Pair` is a BundlePair that `prepare(i, pair)` fills, and
/// `pair.finish(options, bridge, measures)` gives the result. Both may throw Failure.
template <class Pair, class Splines, class Prepare>
void blend_pairs(const Splines& first, const BlendOptions& options, std::size_t block_size, Splines& result,
                 const Prepare& prepare) {
  result.names = first.names;
  for (std::size_t start = 0; start < first.size(); start += block_size) {
    std::vector<Pair> block(std::min(block_size, first.size() - start));
    std::vector<BundlePair*> prepared;
    for (std::size_t i = 0; i < block.size(); ++i) {
      if (block[i].attempt([&] { prepare(start + i, block[i]); })) prepared.push_back(&block[i]);
    }
    bridge_all(prepared, options);
    for (Pair& pair : block) {
      Measures measures;
      push_or_fail(result, [&] {
        if (pair.failure) throw Failure(*pair.failure);
        return pair.finish(options, std::move(*pair.bridge), measures);
      });
      const bool is_done = result.report.status.back() == Status::ok;
      (is_done ? measures : Measures()).append_to(result.report);
      if (is_done && pair.is_folded) ++result.report.warnings[fold_warning];
    }
  }
}

}  // namespace batten::engine::blend
