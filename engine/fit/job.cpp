#include "engine/fit/job.hpp"

#include <algorithm>
#include <utility>

#include "engine/fit/grain.hpp"
#include "engine/fit/last_resort.hpp"
#include "engine/fit/rows.hpp"
#include "engine/fit/sift.hpp"

namespace batten::fitting {
namespace {

/// True if the certificate finds a fault in a piece, or on the chords that its ends lie on.
bool is_blamed(const Piece& piece, const Certificate& certificate) {
  const Track& track = *piece.track;
  const auto has_fault = [&](std::size_t first_vertex, std::size_t last_vertex) {
    const auto fault = std::ranges::lower_bound(certificate.faults, track.first_samples[first_vertex]);
    return fault != certificate.faults.end() &&
           (last_vertex == track.last() || *fault < track.first_samples[last_vertex + 1]);
  };
  const std::size_t first = piece.rows[0].vertex, last = piece.rows.back().vertex;
  return certificate.malformed ||
         (piece.anchor > 0 ? has_fault(first, track.last()) || has_fault(0, last) : has_fault(first, last));
}

bool add_tasks(Array<Piece>& pieces, Aim aim, std::vector<Task>& tasks) {
  const std::size_t before = tasks.size();
  for (Piece& piece : pieces) {
    if (is_pending(piece, aim)) tasks.push_back({&piece, aim});
  }
  return tasks.size() > before;
}

}  // namespace

Job::Job(const SampleView& samples, const FitOptions& options) : options_(&options) {
  try {
    start(samples, !options.corners);
  } catch (const Failure& failure) {
    outcome_.failure = failure;
  }
}

void Job::start(const SampleView& samples, bool sifts) {
  lay_track(track_, samples, *options_);
  if (sifts) sift_vertices(track_);
  track_.grain = find_grain(track_, options_->effort);
  cutter_.emplace(track_, options_->corners, options_->effort);
  stage_ = Stage::windows;
}

bool Job::advance(std::vector<Task>& tasks) {
  for (;;) {
    switch (stage_) {
      case Stage::windows:
        if (!is_plain_ && add_tasks(cutter_->windows(), Aim::window, tasks)) return true;
        cut();
        break;
      case Stage::pieces:
        if (add_tasks(pieces_, Aim::piece, tasks)) return true;
        conclude();
        break;
      case Stage::polish:
        if (add_tasks(polish_->trials(), Aim::polish, tasks)) return true;
        polish();
        break;
      case Stage::done:
        return false;
    }
  }
}

/// Starts again with every vertex, which the last resort needs.
void Job::restart() {
  const SampleView samples = std::exchange(track_, {}).samples;
  start(samples, false);
}

void Job::cut() {
  pieces_ = cutter_->cut();
  cutter_.reset();
  stage_ = Stage::pieces;
}

/// Joins and certifies the pieces, and keeps the curve if it holds.
Certificate Job::try_pieces(std::span<const Piece> pieces) {
  Fitted fitted = join_pieces(track_, pieces);
  const auto corners = std::ranges::count_if(pieces.subspan(1), [](const Piece& piece) { return !piece.head.smooth; });
  Certificate certificate = certify(track_, fitted, corners);
  if (certificate.holds()) {
    outcome_.fitted = std::move(fitted);
    outcome_.max_error = certificate.max_error;
  }
  return certificate;
}

void Job::conclude() {
  if (!std::ranges::all_of(pieces_, &Piece::solved)) return take_more_care(nullptr);
  for (Piece& piece : pieces_) {
    if (polyline_is_better(piece)) follow_polyline(piece);
  }
  const Certificate certificate = try_pieces(pieces_);
  if (!certificate.holds()) return take_more_care(&certificate);
  if (options_->effort == Effort::best) return start_round();
  stage_ = Stage::done;
}

/// Sets up a more careful try of each piece that is unsolved or that the certificate blames.
void Job::take_more_care(const Certificate* certificate) {
  bool retries = false;
  for (Piece& piece : pieces_) {
    const bool failed = certificate != nullptr ? is_blamed(piece, *certificate) : !piece.solved;
    if (!failed || piece.care == Care::last_resort) continue;
    retries = true;
    if (piece.care == Care::usual && !polyline_is_better(piece)) {
      piece.care = Care::strict;
      seed_piece(piece);
    } else if (track_.shares.empty()) {
      follow_polyline(piece);
    } else {
      return restart();
    }
  }
  if (retries) return;
  if (!std::exchange(is_plain_, true)) return restart();
  outcome_.failure = Failure(Status::tolerance_unreachable, "rounding keeps every curve outside the tolerance");
  stage_ = Stage::done;
}

void Job::start_round() {
  stage_ = round_ < polishing_rounds ? Stage::polish : Stage::done;
  if (stage_ == Stage::polish) polish_.emplace(pieces_, round_++);
}

/// Takes what the round found, less the trials that the certificate blames.
void Job::polish() {
  for (bool again = true; again;) {
    Array<Piece> pieces = polish_->result();
    const Certificate certificate = try_pieces(pieces);
    if (certificate.holds()) pieces_ = std::move(pieces);
    again =
        !certificate.holds() && polish_->withdraw([&](const Piece& trial) { return is_blamed(trial, certificate); });
  }
  start_round();
}

}  // namespace batten::fitting
