// One curve on its way from samples to a proved sketch.
//
// It is a state machine, so that the splines of many curves can be fitted together: `advance` runs until the curve
// needs some, and hands those over.
#pragma once

#include <optional>

#include "engine/sketch/assemble.hpp"
#include "engine/sketch/repair.hpp"
#include "engine/sketch/splines.hpp"

namespace batten::engine::sketch {

class CurveSketch {
 public:
  /// `options` hold the tolerance, unless `samples` does. `noise` is that of cleaned samples, or 0. Throws Failure.
  CurveSketch(const fit::SampleView& samples, const FitOptions& options, bool allows_splines, double noise);
  CurveSketch(const CurveSketch&) = delete;  // Its members point to each other.
  CurveSketch& operator=(const CurveSketch&) = delete;

  /// Returns false if the curve is done, and has added no request.
  bool advance(SplineRequests& requests);

  /// Takes the fits of the requests, which have parameters.
  void receive(const CurveBatch& splines);

  Sketch result() const { return assemble(chain_); }

 private:
  void start(bool thins);
  void follow_polyline();
  void adjust_unproved();
  void adjust_run(std::size_t first, std::size_t count);
  Faults find_faults();
  Faults find_crossings();
  void refuse_spline(std::size_t k);
  void remove_refused_splines();

  fit::Polyline polyline_;
  bool allows_splines_;
  double allowed_trend_;
  std::optional<Vertices> vertices_;
  Chain chain_{};
  bool is_thinned_ = false;
  bool may_cross_ = false;  ///< The polyline does.
  int round_ = 0;
  std::size_t first_request_ = 0;
};

}  // namespace batten::engine::sketch
