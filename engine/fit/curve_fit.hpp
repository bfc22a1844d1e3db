// One curve on its way from samples to a certified spline.
//
// It is a state machine, so that many curves can share the lanes of a search: `advance` runs until the curve needs
// segments searched, and hands those over. A segment that fails the search or the certificate is searched again with
// stricter bounds, and then falls back to its polyline, so every valid input gets a curve.
#pragma once

#include <limits>
#include <optional>
#include <vector>

#include "engine/core/failure.hpp"
#include "engine/fit/certify/certify.hpp"
#include "engine/fit/search/random_search.hpp"
#include "engine/fit/search/search.hpp"
#include "engine/fit/split/splitter.hpp"

namespace batten::engine::fit {

struct CurveResult {
  FittedCurve fitted;
  double max_error = std::numeric_limits<double>::quiet_NaN();
  std::optional<Failure> failure;
};

/// The stages: fit the windows and split; fit the segments, join and certify; for the effort `best`, random search.
class CurveFit {
 public:
  CurveFit(const SampleView& samples, const FitOptions& options);
  CurveFit(const CurveFit&) = delete;  // Segments point to its polyline.
  CurveFit& operator=(const CurveFit&) = delete;

  /// Runs until the curve needs searches, and appends them to `tasks`. Returns false if it is done instead.
  bool advance(std::vector<Task>& tasks);

  CurveResult take_result() { return std::move(result_); }

 private:
  enum class Stage { windows, segments, random_search, done };

  void start(const SampleView& samples, bool decimates);
  void restart();
  void split();
  void certify_segments();
  void finish_round();
  void start_round();
  Certificate try_segments(std::span<const Segment> segments);
  void fall_back(const Certificate* certificate);

  const FitOptions* options_;
  Stage stage_ = Stage::done;
  Polyline polyline_;
  std::optional<Splitter> splitter_;
  PoolVector<Segment> segments_;
  std::optional<RandomSearchRound> round_;
  int rounds_done_ = 0;
  /// The junctions are taken from the polyline, not from a fit of their windows. The polyline fallback can always meet
  /// such junctions.
  bool junctions_on_polyline_ = false;
  CurveResult result_;
};

}  // namespace batten::engine::fit
