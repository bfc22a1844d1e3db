// One surface through a stack of sampled sections.
#pragma once

#include <optional>

#include "batten/fit.hpp"

#pragma GCC visibility push(default)
namespace batten {

struct LoftOptions {
  std::optional<double> tol;      ///< In the units of the points.
  std::optional<double> rel_tol;  ///< A share of the largest section's box diagonal. With neither, this is 1e-3.
  /// Not `params`. `automatic` is `polyline` if SampleBatch::against says so of any section.
  Against against = Against::automatic;
  Closed closed = Closed::automatic;
  std::optional<double> spacing;  ///< For 2D sections: section i lies at z = i * spacing.
};

/// One surface through `sections`, in their order. u runs along the sections and v across them, both from 0 to 1.
/// Closed sections may start anywhere and run either way, and give a surface that is periodic in u. The first and the
/// last section may be a single point.
///
/// Every sample lies within the tolerance of its section's curve on the surface, and the measure "max_error" bounds the
/// worst miss. Between two samples that curve stays within tol + h/4 of their chord, or within tol against `polyline`.
///
/// Throws Error if there are fewer than two sections, if some are open and some closed, or if the stack has several
/// loops in one plane. A section that is empty or not finite gives the surface a status.
SurfaceBatch loft(const SampleBatch& sections, const LoftOptions& options = {});

}  // namespace batten
#pragma GCC visibility pop
