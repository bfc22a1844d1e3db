// Leaves out of a search the rows that their neighbours predict.
//
// The time of a search goes with its rows, and on smooth data a span needs only three or four. As in an interpolating
// wavelet transform, every second row is compared with the cubic through the four rows around it, and is dropped if it
// lies near that. The rest are treated in the same way again. Afterwards the same cubics give the dropped rows their
// parameters. Nothing is proved by that: the certificate checks every sample.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "engine/fit/prepare/rows.hpp"

namespace batten::engine::fit {

class CoarseRows {
 public:
  /// Takes out of `rows` those that are predicted, unless they are few.
  void drop_from(PoolVector<Row>& rows, const Polyline& polyline);

  bool empty() const { return all_.empty(); }
  std::size_t all_count() const { return all_.size(); }
  /// Where a row that was kept stands among them all.
  std::size_t place_of(std::size_t row) const { return kept_[row]; }
  /// The share of its allowed error that a kept row has, so that the dropped rows beside it are likely to be met too.
  float error_share(std::size_t row) const;

  /// Puts the dropped rows back, with parameters that follow those which the search has given to the rest.
  void restore_with_params(PoolVector<Row>& rows);
  /// Puts them back as they were. Each knot goes to the gap that it now lies in.
  void restore_with_knots(PoolVector<Row>& rows);

 private:
  struct Dropped {
    std::uint32_t row, before, after;  ///< It, and its neighbours at the time.
    /// The cubic's value is that of `base`, plus these weights of its differences from three others.
    std::uint32_t base;
    std::array<std::uint32_t, 3> sources;
    std::array<float, 3> weights;
    float squared_miss;
  };

  template <class Dim>
  std::size_t drop_once(const PoolVector<Row>& rows, const Polyline& polyline, Dim dim, double most_miss);

  PoolVector<Row> all_;
  PoolVector<std::uint32_t> kept_;
  PoolVector<float> misses_;  ///< For each of all the rows: the worst prediction of a dropped row beside it.
  PoolVector<Dropped> dropped_;
};

}  // namespace batten::engine::fit
