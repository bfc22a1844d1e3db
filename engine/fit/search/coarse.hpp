// Leaves out of a search the rows that their neighbours predict.
//
// The time of a search goes with its rows, and on smooth data a span needs only three or four. As in an interpolating
// wavelet transform, every second row is compared with the cubic through the four rows around it, and is dropped if it
// lies near that. The rest are treated in the same way again. Afterwards the same cubics give the dropped rows their
// parameters. Nothing is proved by that: the certificate checks every sample.
#pragma once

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
  struct Round {
    PoolVector<std::uint32_t> rows;     ///< The places of those that it started with.
    PoolVector<std::uint32_t> dropped;  ///< The numbers of the odd ones that it dropped.
    PoolVector<float> table;            ///< Of kernels::Predictions: the results, and then the even and the odd rows.
    std::size_t stride = 0;

    /// The place of an even row, as the kernel numbers them. At both ends, the nearest four rows make the cubic.
    std::uint32_t even_row(std::size_t number) const;
  };

  template <class Dim>
  void predict(Round& round, const PoolVector<Row>& rows, const Polyline& polyline, Dim dim) const;
  std::size_t drop_predicted(Round& round, float most_miss);

  PoolVector<Row> all_;
  PoolVector<std::uint32_t> kept_;
  PoolVector<float> misses_;  ///< For each of all the rows: the worst prediction of a dropped row beside it.
  PoolVector<Round> rounds_;
};

}  // namespace batten::engine::fit
