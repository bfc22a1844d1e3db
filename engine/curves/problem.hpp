// Splines whose control points follow from conditions, and their way into the kernels' lanes and back.
#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <vector>

#include "engine/core/aligned.hpp"
#include "kernels/curves/spline.hpp"

namespace batten {

/// Curves are taken this many at a time: enough to fill lanes with ones alike, and few enough to stay in the cache.
inline constexpr std::size_t curves_per_block = 64;

/// A longer curve gets the one-lane kernels, since it would seldom find company and take a vector's worth of memory.
inline constexpr std::size_t longest_in_lanes = 8192;

/// One spline in homogeneous coordinates. Its arrays are reused from curve to curve.
struct SplineProblem {
  int degree = 0;
  int width = 0;
  int kind = 0;            ///< The caller's own. Problems of different kinds never share a vector.
  std::size_t fixed = 0;   ///< So many control points at the start are known.
  std::size_t period = 0;  ///< If not 0, the control points repeat after so many.
  std::vector<kernels::Condition> conditions;
  std::vector<double> knots;
  std::vector<double> sites;   ///< One for each condition.
  std::vector<double> values;  ///< [conditions, width]
  std::vector<double> points;  ///< [count(), width], of which at first only the fixed ones need be there.

  std::size_t count() const { return knots.size() - degree - 1; }

  /// Empties the arrays.
  void reset(int new_degree, int new_width);

  /// Prescribes `count` derivatives from `first_order` on, at a site no earlier than the last. The knots must be there.
  /// Returns their values, which are zeros, until the next call.
  double* add_conditions(double site, int first_order, int count);
};

/// Runs kernels on problems of one shape at a time.
class ProblemLanes {
 public:
  using Group = std::span<SplineProblem* const>;

  /// Sorts the problems by shape. For each group that fits a vector it packs them, calls `work`, and unpacks the
  /// points.
  void for_each_group(std::span<SplineProblem*> problems, const std::function<void(Group)>& work);

  // For `work` to use.
  kernels::Isa isa() const { return isa_; }
  const kernels::SplineLanes& lanes() const { return lanes_; }

  /// Finds the control points that are not fixed. Where the conditions leave a choice, they bend least.
  void solve();

 private:
  void pack(Group group);
  void unpack(Group group) const;
  std::size_t assign_slots();
  std::size_t find_band(std::size_t size, bool least_bending);

  const SplineProblem* shape_ = nullptr;
  kernels::Isa isa_ = kernels::Isa::scalar;
  std::size_t lane_count_ = 1;
  kernels::SplineLanes lanes_{};
  AlignedBuffer<double> packed_;
  AlignedBuffer<double> work_;
  std::vector<std::size_t> point_slots_;
  std::vector<std::size_t> condition_slots_;
  std::vector<std::size_t> first_columns_;
  std::vector<std::size_t> last_columns_;
};

}  // namespace batten
