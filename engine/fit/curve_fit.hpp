// One curve on its way from samples to a certified spline.
//
// It is a state machine, so that many curves can share the lanes of a search: `advance` runs until the curve needs
// segments searched, and hands those over. When the certificate finds a fault that it cannot mend, these remedies
// follow in turn, so that every valid input gets a curve:
//
// 1. Lower what is allowed near the fault, and refit the curve there. A few rounds cure nearly all faults.
// 2. Search the segment in double precision, with stricter bounds.
// 3. Follow the segment's polyline.
// 4. Start again without decimation, and at last with the junctions on the polyline.
#pragma once

#include <optional>
#include <vector>

#include "engine/core/failure.hpp"
#include "engine/fit/certify/certify.hpp"
#include "engine/fit/results.hpp"
#include "engine/fit/search/search.hpp"
#include "engine/fit/search/trials.hpp"
#include "engine/fit/split/splitter.hpp"

namespace batten::engine::fit {

/// The stages: fit the windows and split; fit the segments, join, certify and refit; for the effort `best`, descent.
class CurveFit {
 public:
  CurveFit(const SampleView& samples, const FitOptions& options);
  CurveFit(const CurveFit&) = delete;  // Segments point to its polyline.
  CurveFit& operator=(const CurveFit&) = delete;

  /// Runs until the curve needs searches, and appends them to `tasks`. Returns false if it is done instead.
  bool advance(std::vector<Task>& tasks);

  CurveResult take_result();

 private:
  enum class Stage { windows, segments, refit, descent, done };

  /// Each start takes fewer short cuts than the one before.
  enum class Start {
    decimated,
    every_vertex,
    /// Almost no samples are merged, since that can make the polyline cross itself.
    barely_merged,
    /// The junctions are taken from the polyline, not from a fit of their windows. The polyline fallback can always
    /// meet such junctions.
    on_polyline,
    /// The same, and almost no samples are merged, so that the polyline fallback is as simple as the samples are.
    unmerged,
    /// The same, and only exact repeats are merged. A tolerance far above the curve's size can need that.
    exact,
  };

  bool run_stages(std::vector<Task>& tasks);
  void start(SampleView samples, Start kind);
  void restart(Start kind);
  void refit(const Certificate& certificate);
  void remove_crossings(const Certificate& certificate);
  void give_up(const char* reason);
  void split();
  void end_thinning();
  void certify_segments();
  void finish_refit();
  void finish_round();
  void start_round();
  Certificate try_segments(std::span<const Segment> segments);
  Certificate try_curve(FittedCurve fitted, std::span<const Segment> segments);
  void fall_back(const Certificate* certificate);

  const FitOptions* options_;
  Stage stage_ = Stage::done;
  Polyline polyline_;
  std::optional<Splitter> splitter_;
  std::optional<Certifier> certifier_;
  PoolVector<Segment> segments_;
  Start start_ = Start::decimated;
  int stray_rounds_ = 0;
  int crossing_rounds_ = 0;
  std::optional<Trials> trials_;
  int rounds_done_ = 0;
  CurveResult result_;
};

}  // namespace batten::engine::fit
