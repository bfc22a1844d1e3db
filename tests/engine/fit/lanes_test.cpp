#include <gtest/gtest.h>

#include "engine/fit/jets.hpp"
#include "engine/fit/rows.hpp"
#include "engine/fit/solve.hpp"

namespace batten::fitting {
namespace {

// A short window loses less to rounding than a long piece, so it can leave a junction just beyond the piece's reach.
TEST(Lanes, TakeAJunctionAtTheEdgeOfItsReach) {
  std::vector<double> points;
  for (int i = 0; i < 50; ++i) points.insert(points.end(), {100.0 * i, 0.0});
  Track track;
  lay_track(track, {.dim = 2, .count = 50, .points = points.data()}, {.tol = 1});
  track.grain = 3;
  Piece piece{.track = &track, .rows = lay_rows(track)};
  piece.head = jet_within(piece, 1);
  piece.head.terms[0][1] = track.reaches[1];
  piece.rows.erase(piece.rows.begin());
  piece.tail = jet_on_row(track, piece.rows.back());
  seed_piece(piece);
  search_pieces({{&piece, Aim::piece}}, Effort::balanced, false);
  EXPECT_TRUE(piece.solved);
}

}  // namespace
}  // namespace batten::fitting
