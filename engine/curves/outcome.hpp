#pragma once

#include <optional>

#include "batten/splines.hpp"
#include "engine/core/failure.hpp"

namespace batten {

/// Work on one item, which may have failed.
struct Fallible {
  std::optional<Failure> failure;

  /// Runs `step` and keeps the Failure that it throws. True if there was none.
  template <class Step>
  bool attempt(const Step& step) {
    try {
      step();
    } catch (const Failure& thrown) {
      failure = thrown;
    }
    return !failure;
  }
};

/// The result for one curve, held until its turn comes. Its arrays are reused from curve to curve.
struct Outcome : Fallible {
  Curve curve;

  void append_to(CurveBatch& batch) {
    if (!failure) return batch.push_back(curve);
    batch.push_failure(failure->status(), failure->what());
    failure.reset();
  }
};

}  // namespace batten
