// Chooses the vertices that a first search skips, because their neighbours predict them.
//
// The time of a search goes with its rows, and on smooth data a span needs only three or four. So every second vertex
// is dropped if it lies near the cubic through the four around it, and the rest are treated in the same way again.
// Afterwards the same cubics give the dropped vertices their parameters. Nothing is proved by that: the certificate
// checks every sample.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>

#include "engine/fit/pool.hpp"
#include "kernels/fit/predictions.hpp"

namespace batten::engine::fit {

inline constexpr int most_thinning_levels = 4;

/// What a polyline keeps of its thinning: the cubics that predict the dropped vertices.
class Thinning {
 public:
  Thinning() = default;
  Thinning(const Thinning&) = delete;  // The weights point into its table.
  Thinning(Thinning&&) = default;
  Thinning& operator=(const Thinning&) = delete;
  Thinning& operator=(Thinning&&) = default;
  ~Thinning() = default;

  /// True if it drops nothing.
  bool empty() const { return levels_ == 0; }
  std::size_t dropped() const { return dropped_; }

  /// Replaces NaN in the parameters of the dropped vertices. The array has a place before its start, and it overwrites
  /// `kernels::padding` places past its end.
  void predict_params(double* params) const { predict_params(0, params); }

 private:
  friend class ThinRuns;

  void predict_params(int level, double* params) const;

  PoolArray<float> table_;
  std::array<kernels::Weights, most_thinning_levels> weights_{};
  int levels_ = 0;
  std::size_t dropped_ = 0;
};

/// The chords from a vertex that is kept to the next.
struct Run {
  std::uint32_t chords;
  double length;
  float miss;  ///< About how far the vertices inside it are from their predictions.
};

/// Thins a polyline. Its table is several times as large as the Thinning, and is needed only to make the rows.
class ThinRuns {
 public:
  /// Fills an empty `thinning`. It keeps the ends of each chord whose value in `held` is above 0.
  ThinRuns(const kernels::PolylineView& line, const double* steps, const double* held, std::size_t rows_per_span,
           Thinning& thinning);

  /// Calls `function` with one that gives the Run from a vertex. The thinning must not be empty.
  template <class Function, int Levels = most_thinning_levels>
  auto visit(const Function& function) const {
    if constexpr (Levels > 1) {
      if (levels_ < Levels) return visit<Function, Levels - 1>(function);
    }
    std::array<const float*, Levels + 1> misses, lengths;
    for (int k = 0; k <= Levels; ++k) {
      misses[k] = runs_[k][kernels::run_miss];
      lengths[k] = runs_[k][kernels::run_length];
    }
    return function([misses, lengths](std::uint32_t vertex) {
      std::uint32_t level = Levels;
      for (int k = 1; k <= Levels; ++k) level -= std::bit_cast<std::uint32_t>(misses[k][vertex >> k]) >> 31;
      const float miss = misses[level][vertex >> level];
      return Run{1U << level, lengths[level][vertex >> level], miss};
    });
  }

 private:
  PoolArray<float> table_;
  std::array<kernels::Runs, most_thinning_levels + 1> runs_;
  int levels_ = 0;
};

}  // namespace batten::engine::fit
