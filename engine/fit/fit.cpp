// The steps of a fit. Each step takes all the curves of a batch, so that the searches in it fill their lanes.
#include "batten/fit.hpp"

#include <algorithm>
#include <limits>

#include "engine/core/batches.hpp"
#include "engine/core/failure.hpp"
#include "engine/fit/certify.hpp"
#include "engine/fit/cut.hpp"
#include "engine/fit/last_resort.hpp"
#include "engine/fit/options.hpp"
#include "engine/fit/rows.hpp"
#include "engine/fit/solve.hpp"

namespace batten::fitting {
namespace {

/// One curve on its way through the steps.
struct Job {
  Track track;
  std::optional<Cutter> cutter;
  std::vector<Piece> pieces;
  Fitted fitted;
  double max_error = std::numeric_limits<double>::quiet_NaN();
  std::optional<Failure> failure;
};

void add_unsolved(std::vector<Piece>& pieces, std::vector<Piece*>& list) {
  for (Piece& piece : pieces) {
    if (!piece.solved) list.push_back(&piece);
  }
}

/// Returns the jobs that can be fitted.
std::vector<Job*> start_jobs(std::vector<Job>& jobs, const SampleBatch& samples, const FitOptions& options) {
  std::vector<Job*> started;
  for (std::size_t i = 0; i < jobs.size(); ++i) {
    try {
      jobs[i].track = make_track(view_curve(samples, i, options), options);
      jobs[i].cutter.emplace(jobs[i].track, options.corners);
      started.push_back(&jobs[i]);
    } catch (const Failure& failure) {
      jobs[i].failure = failure;
    }
  }
  return started;
}

void cut_into_pieces(std::vector<Job*> jobs) {
  while (!jobs.empty()) {
    std::vector<Piece*> windows;
    for (Job* job : jobs) add_unsolved(job->cutter->windows(), windows);
    solve_pieces(std::move(windows), Aim::window);
    std::erase_if(jobs, [](Job* job) {
      if (job->cutter->widen()) return false;
      job->pieces = job->cutter->cut();
      job->cutter.reset();
      return true;
    });
  }
}

/// Sets a piece up for a more careful try. False if it has had the last.
bool take_more_care(Piece& piece) {
  if (piece.care == Care::last_resort) return false;
  if (piece.care == Care::strict) {
    follow_polyline(piece);
    return true;
  }
  piece.care = Care::strict;
  piece.solved = false;
  reset_params(*piece.track, piece.rows);
  seed_piece(piece);
  return true;
}

/// True if the certificate finds a fault in a piece, or on the chords that its ends lie on.
bool is_blamed(const Piece& piece, const Certificate& certificate) {
  const Track& track = *piece.track;
  const std::size_t after = piece.rows.back().vertex + 1;
  const auto fault = std::ranges::lower_bound(certificate.faults, track.vertices[piece.rows[0].vertex].first_sample);
  return certificate.malformed ||
         (fault != certificate.faults.end() && (after > track.last() || *fault < track.vertices[after].first_sample));
}

/// Joins and certifies a job's pieces. Returns false if some of them must be tried again.
bool conclude(Job& job) {
  if (!std::ranges::all_of(job.pieces, &Piece::solved)) {
    for (Piece& piece : job.pieces) {
      if (!piece.solved) take_more_care(piece);
    }
    return false;
  }
  job.fitted = join_pieces(job.track, job.pieces);
  const auto corners =
      std::count_if(job.pieces.begin() + 1, job.pieces.end(), [](const Piece& piece) { return !piece.head.smooth; });
  const Certificate certificate = certify(job.track, job.fitted, corners);
  if (certificate.holds()) {
    job.max_error = certificate.max_error;
    return true;
  }
  bool retries = false;
  for (Piece& piece : job.pieces) retries = (is_blamed(piece, certificate) && take_more_care(piece)) || retries;
  if (!retries)
    job.failure = Failure(Status::tolerance_unreachable, "rounding keeps every curve outside the tolerance");
  return !retries;
}

void fit_pieces(std::vector<Job*> jobs, Aim aim) {
  while (!jobs.empty()) {
    std::vector<Piece*> pieces;
    for (Job* job : jobs) add_unsolved(job->pieces, pieces);
    solve_pieces(std::move(pieces), aim);
    std::erase_if(jobs, [](Job* job) { return conclude(*job); });
  }
}

CurveBatch collect(const std::vector<Job>& jobs, const SampleBatch& samples, const FitOptions& options) {
  CurveBatch result;
  result.dim = samples.dim;
  std::vector<double> max_errors;
  for (const Job& job : jobs) {
    if (job.failure) {
      result.push_failure(job.failure->status(), job.failure->what());
    } else {
      result.push_back(job.fitted.curve);
    }
    max_errors.push_back(job.max_error);
  }
  result.report.measures["max_error"] = std::move(max_errors);
  result.names = samples.names;
  if (options.keep_params) {
    result.param_offsets = samples.offsets;
    result.params.assign(samples.offsets.back(), std::numeric_limits<double>::quiet_NaN());
    for (std::size_t i = 0; i < jobs.size(); ++i) {
      if (!jobs[i].failure) std::ranges::copy(jobs[i].fitted.params, result.params.begin() + samples.offsets[i]);
    }
  }
  return result;
}

}  // namespace
}  // namespace batten::fitting

namespace batten {

CurveBatch fit(const SampleBatch& samples, const FitOptions& given) {
  using namespace fitting;
  const FitOptions options = validated(given);
  if (options.against == Against::params && samples.params.empty() && !samples.points.empty()) {
    throw Error("--against params needs a parameter for each sample, and the input has none");
  }
  std::vector<Job> jobs(samples.size());
  const std::vector<Job*> started = start_jobs(jobs, samples, options);
  cut_into_pieces(started);
  fit_pieces(started, options.effort == Effort::fast ? Aim::fast : Aim::balanced);
  return collect(jobs, samples, options);
}

}  // namespace batten
