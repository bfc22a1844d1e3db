// Trimmed surfaces: loops in parameter space, and the region that they leave.
#pragma once

#include <memory>

#include "batten/splines.hpp"

#pragma GCC visibility push(default)
namespace batten {

struct TrimOptions {
  TrimRule rule = TrimRule::odd;
};

/// Chains the 2D curves `loops` into closed loops, and adds them to each surface. If every curve bears the name of a
/// surface, each surface gets only its own. 3D curves will do if they lie in z = 0.
///
/// A surface gets the status `invalid_curve` if its loops are open, cross or touch, leave its domain, or contradict one
/// another under the handedness rule. If that is so of every surface, Error is thrown. The measure "area" is the area
/// that is left.
SurfaceBatch trim(const SurfaceBatch& surfaces, const CurveBatch& loops, const TrimOptions& options = {});

/// The part of its domain that a surface keeps: all of it, if it has no trimming loops.
class TrimRegion {
 public:
  /// Throws Error, naming the loop and the place, if the loops are ones that `trim` refuses.
  explicit TrimRegion(const Surface& surface);

  /// Decided on the curves themselves. Within rounding of a loop, either answer may come.
  bool contains(double u, double v) const;

 private:
  struct Loops;
  std::shared_ptr<const Loops> loops_;
};

/// The area of the part of a surface that its loops leave.
double area(const Surface& surface);

}  // namespace batten
#pragma GCC visibility pop
