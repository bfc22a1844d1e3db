#pragma once

#include <span>
#include <vector>

#include "batten/extend.hpp"
#include "engine/curves/nodes.hpp"
#include "engine/curves/problem.hpp"

namespace batten::engine::extend {

/// The speed at one end of a clamped curve. Throws Failure if it is zero.
double end_speed(const Curve& curve, End end);

/// What one curve must pass through, as nodes: its own end, its targets, and its own start if it is being closed.
/// An extension at the start works on the mirrored curve. Everything here throws Failure on bad input.
class Targets {
 public:
  /// Reads the targets of curve `index`, and makes `curve` rational if their weights ask for it.
  void read(const SampleBatch& samples, std::size_t index, const ExtendOptions& options, Curve& curve);

  /// Forgets the targets, once the curve has reached them.
  void clear() { count_ = 0; }

  std::size_t count() const { return count_; }

  /// The nodes for the curve as it is now, with their chords. They point into it.
  std::span<Node> nodes_for(const Curve& curve, bool closing);

  /// Prescribes those nodes in the curve's tail, once they have parameters and it has knots.
  void add_conditions(const Curve& curve, SplineProblem& tail) const;

 private:
  const double* weights_of(std::size_t target) const;
  void check_weights(std::size_t target, Curve& curve) const;
  void target_rows(std::size_t target, const Curve& curve, double* rows) const;

  const SampleBatch* samples_ = nullptr;
  std::size_t first_row_ = 0;
  std::size_t count_ = 0;
  bool mirrored_ = false;
  std::vector<Node> nodes_;
  std::vector<double> start_rows_;  ///< The curve's start and its derivatives, in Cartesian coordinates.
};

}  // namespace batten::engine::extend
