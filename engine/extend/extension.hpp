// One curve on its way through `extend`: pose a problem, have it solved in lanes, accept it or pose another.
#pragma once

#include <span>
#include <vector>

#include "engine/curves/outcome.hpp"
#include "engine/extend/targets.hpp"

namespace batten::engine::extend {

/// A tail to be grown, and then how well it keeps to its targets. See kernels::ExtensionCheck.
struct TailProblem : SplineProblem {
  ExtendMethod method = ExtendMethod::fair;
  Columns columns;
  double miss = 0;
  double swing = 0;
  double relative_swing = 0;
};

class Extension {
 public:
  /// Poses the first problem. False if the curve has failed instead.
  bool start(const CurveBatch& curves, const SampleBatch& targets, std::size_t index, const ExtendOptions& options);

  TailProblem& problem() { return tail_; }

  /// Takes the solved problem. True if that posed another.
  bool advance();

  void append_to(CurveBatch& batch);

 private:
  void pose(ExtendMethod method);
  void pose_carefully();
  bool may_retry() const { return tail_.method == ExtendMethod::fair && !careful_; }
  void expect_tame() const;
  void accept();

  ExtendOptions options_;
  Outcome outcome_;  ///< The curve so far, mirrored if its start is being extended.
  Targets targets_;
  std::span<Node> nodes_;
  TailProblem tail_;
  std::vector<double> target_params_;
  double start_ = 0;      ///< Of the original's domain.
  bool closing_ = false;  ///< The problem at hand ends on the curve's start.
  bool careful_ = false;
  bool is_straightened_ = false;
};

}  // namespace batten::engine::extend
