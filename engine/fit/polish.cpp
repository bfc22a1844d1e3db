#include "engine/fit/polish.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "engine/fit/lanes.hpp"
#include "engine/fit/rows.hpp"
#include "engine/fit/splice.hpp"

namespace batten::fitting {
namespace {

/// Merging stops at this many rows, which bounds the memory of a search.
constexpr std::size_t most_merged_rows = 4096;

bool can_merge(const Piece& piece, const Piece& next) {
  return piece.tail.smooth && piece.care == Care::usual && next.care == Care::usual &&
         piece.rows.size() + next.rows.size() <= most_merged_rows;
}

/// Cuts at the first knot that allows it, from the one that ends `spans` spans on.
std::optional<Piece> split_near(Piece& piece, std::size_t spans) {
  for (std::size_t knot = spans - 1; piece.care == Care::usual && knot < piece.inner_knots.size(); ++knot) {
    if (auto next = split_piece(piece, knot)) return next;
  }
  return std::nullopt;
}

/// A copy whose rows hold its knots, so that a search starts from them. A second knot in a gap goes to the next.
Piece as_trial(Piece piece) {
  for (Row& row : piece.rows) row.knot = 0;
  std::size_t row = 0;
  for (const double knot : piece.inner_knots) {
    for (++row; row < piece.rows.size() && piece.rows[row].param < knot;) ++row;
    if (row >= piece.rows.size()) break;
    const double low = piece.rows[row - 1].param;
    piece.rows[row].knot = std::max(float((knot - low) / (piece.rows[row].param - low)), 1e-3F);
  }
  piece.solved = false;
  piece.attempts = 0;
  return piece;
}

}  // namespace

Polish::Polish(Array<Piece> pieces, int round) {
  period_ = pieces.back().rows.back().param - pieces[0].rows[0].param;
  recut(std::move(pieces), round);
  const bool bridges = pieces_.size() > 1 && can_merge(pieces_.back(), pieces_[0]);
  for (std::size_t i = bridges ? 1 : 0; i + (bridges ? 1 : 0) < pieces_.size(); ++i) {
    if (pieces_[i].care != Care::usual || int(pieces_[i].spans()) <= fewest_spans(pieces_[i])) continue;
    trials_.push_back(as_trial(pieces_[i]));
    places_.push_back(i);
  }
  if (bridges) bridge_seam();
}

void Polish::recut(Array<Piece> pieces, int round) {
  const Track& track = *pieces[0].track;
  const std::size_t width = 6 + 2 * track.degree, least = track.degree;
  std::size_t spans = 0;
  for (const Piece& piece : pieces) spans += piece.spans();
  // Steps of the golden ratio put each round's cuts far from all earlier ones.
  const double phase = std::fmod(0.5 + round * std::numbers::phi, 1);
  const bool whole = !pieces[0].head.smooth && 2 * spans <= width + 2;
  std::size_t wanted =
      whole ? spans : least + std::size_t(phase * (std::min(width, std::max(spans, 2 * least)) - 2 * least + 1));
  if (!whole && !pieces[0].head.smooth) wanted += width / 2;

  for (Piece& piece : pieces) {
    if (!pieces_.empty() && can_merge(pieces_.back(), piece)) {
      merge_pieces(pieces_.back(), piece);
    } else {
      pieces_.push_back(std::move(piece));
    }
    for (; pieces_.back().spans() >= wanted + least; wanted = width) {
      auto next = split_near(pieces_.back(), wanted);
      if (!next) break;
      pieces_.push_back(std::move(*next));
    }
  }
}

/// The curve starts on the knot at its seam, so that knot is anchored to the row of the first sample.
void Polish::bridge_seam() {
  Piece bridge = pieces_.back(), first = pieces_[0];
  shift_piece(first, period_);
  const std::size_t anchor = merge_pieces(bridge, first);
  bridge.anchor = anchor;
  trials_.push_back(as_trial(std::move(bridge)));
  places_.push_back(pieces_.size() - 1);
}

Array<Piece> Polish::result() const {
  Array<Piece> pieces = pieces_;
  for (std::size_t i = 0; i < trials_.size(); ++i) {
    Piece trial = trials_[i];
    Piece& original = pieces[places_[i]];
    const std::size_t anchor = std::exchange(trial.anchor, 0);
    if (!trial.solved || trial.spans() > original.spans() + (anchor > 0 ? pieces[0].spans() : 0)) continue;
    if (anchor > 0) {
      const auto knot = std::ranges::find(trial.inner_knots, trial.rows[anchor].param);
      auto first =
          knot == trial.inner_knots.end() ? std::nullopt : split_piece(trial, knot - trial.inner_knots.begin());
      if (!first) continue;
      shift_piece(*first, -period_);
      first->rows.back().param = pieces[0].rows.back().param;
      trial.rows.back().vertex = original.rows.back().vertex;
      pieces[0] = std::move(*first);
    }
    original = std::move(trial);
  }
  return pieces;
}

}  // namespace batten::fitting
