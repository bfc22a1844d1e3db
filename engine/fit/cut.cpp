#include "engine/fit/cut.hpp"

#include <algorithm>

#include "engine/fit/corners.hpp"
#include "engine/fit/jets.hpp"
#include "engine/fit/rows.hpp"
#include "engine/fit/solve.hpp"

namespace batten::fitting {
namespace {

/// The place in a window, which may have gained rows since, of one of the track's rows.
std::size_t find_row(const Piece& window, const Row& wanted) {
  const auto same = [&](const Row& row) { return row.vertex == wanted.vertex && row.fraction == wanted.fraction; };
  return std::find_if(window.rows.begin() + 1, window.rows.end(), same) - window.rows.begin();
}

/// `insert` would copy them one by one, because of the allocator.
void append(Array<Row>& rows, const Row* first, const Row* end) {
  rows.resize(rows.size() + (end - first));
  std::copy_backward(first, end, rows.end());
}

}  // namespace

Cutter::Cutter(const Track& track, std::optional<double> corner_degrees, Effort effort)
    : track_(&track), sizes_(cut_sizes(track, effort)), rows_(lay_rows(track)) {
  if (corner_degrees) {
    std::size_t row = 0;
    for (const std::uint32_t vertex : find_corners(track, *corner_degrees)) {
      while (rows_[row].vertex < vertex) ++row;
      corner_rows_.push_back(row);
    }
  }
  place_sites();
  lay_windows();
}

void Cutter::place_sites() {
  const bool smooth_seam = track_->samples.closed && (corner_rows_.empty() || corner_rows_[0] > 0);
  const std::size_t piece_rows = sizes_.piece_rows;
  sites_.reserve(4);
  sites_ = {{0, smooth_seam}};
  const auto reach = [&](std::size_t row, bool smooth) {
    const std::size_t start = sites_.back().row, pieces = (row - start + piece_rows - 1) / piece_rows;
    for (std::size_t k = 1; k < pieces; ++k) sites_.push_back({start + (row - start) * k / pieces, true});
    sites_.push_back({row, smooth});
  };
  for (const std::size_t row : corner_rows_) {
    if (row > 0) reach(row, false);
  }
  reach(rows_.size() - 1, smooth_seam);
}

void Cutter::lay_windows() {
  const std::size_t half_window = sizes_.half_window;
  for (std::size_t i = 0; i + 1 < sites_.size(); ++i) {
    Site &site = sites_[i], &next = sites_[i + 1];
    const std::size_t gaps = next.row - site.row;
    if (site.smooth) site.after = std::min(half_window, next.smooth ? gaps / 2 : gaps);
    if (next.smooth) next.before = std::min(half_window, gaps - site.after);
  }
  windows_.reserve(std::ranges::count_if(sites_, &Site::smooth) - (sites_.back().smooth ? 1 : 0));
  for (std::size_t i = 0; i + 1 < sites_.size(); ++i) {
    Site& site = sites_[i];
    if (!site.smooth) continue;
    site.window = windows_.size();
    Piece& window = windows_.emplace_back();
    window.track = track_;
    const Site& arrival = i > 0 ? site : sites_.back();
    window.rows.reserve(arrival.before + site.after + 1);
    append(window.rows, &rows_[arrival.row - arrival.before], &rows_[arrival.row]);
    for (std::size_t k = 0; i == 0 && k < arrival.before; ++k) window.rows[k].param -= period();
    append(window.rows, &rows_[site.row], &rows_[site.row] + site.after + 1);
    window.head = jet_on_row(*track_, window.rows[0]);
    window.tail = jet_on_row(*track_, window.rows.back());
    seed_piece(window);
  }
}

Array<Piece> Cutter::cut() {
  Array<Piece> pieces(sites_.size() - 1);
  for (std::size_t i = 0; i < pieces.size(); ++i) {
    const Site &site = sites_[i], &next = sites_[i + 1];
    const bool is_last = i + 1 == pieces.size();
    Piece& piece = pieces[i];
    Array<Row>& rows = piece.rows;
    piece.track = track_;
    if (site.smooth || sites_.size() > 2) rows.reserve(next.row - site.row + 1);
    if (site.smooth) {
      const Piece& window = windows_[site.window];
      const std::size_t centre = find_row(window, rows_[site.row]);
      piece.head = i > 0 ? pieces[i - 1].tail : jet_within(window, centre);
      append(rows, &window.rows[centre], &window.rows.back());
    }
    if (site.smooth || sites_.size() > 2) {
      append(rows, &rows_[site.row + site.after], &rows_[next.row - next.before] + 1);
    } else {
      rows = std::move(rows_);
    }
    if (next.smooth) {
      const Piece& window = windows_[next.window];
      const std::size_t centre = find_row(window, rows_[is_last ? 0 : next.row]);
      piece.tail = is_last ? pieces[0].head : jet_within(window, centre);
      for (std::size_t k = 1; k <= centre; ++k) {
        rows.push_back(window.rows[k]);
        if (is_last) rows.back().param += period();
      }
      if (is_last)
        rows.back() = {rows_.back().param + (window.rows[centre].param - rows_[0].param), 0, rows_.back().vertex};
    }
    if (!site.smooth) piece.head = i == 0 ? jet_at_end(*track_, rows[0], rows[1]) : jet_on_row(*track_, rows[0]);
    if (!next.smooth)
      piece.tail = is_last ? jet_at_end(*track_, rows.back(), rows.end()[-2]) : jet_on_row(*track_, rows.back());
    seed_piece(piece);
  }
  return pieces;
}

}  // namespace batten::fitting
