// One curve on its way from samples to a certified spline.
#pragma once

#include <limits>
#include <optional>
#include <vector>

#include "engine/core/failure.hpp"
#include "engine/fit/certify.hpp"
#include "engine/fit/cut.hpp"
#include "engine/fit/polish.hpp"
#include "engine/fit/solve.hpp"

namespace batten::fitting {

struct Outcome {
  Fitted fitted;
  double max_error = std::numeric_limits<double>::quiet_NaN();
  std::optional<Failure> failure;
};

/// The stages: solve the windows and cut; solve the pieces, join and certify; for the effort `best`, polish.
class Job {
 public:
  Job(const SampleView& samples, const FitOptions& options);
  Job(const Job&) = delete;  // Pieces point to its track.
  Job& operator=(const Job&) = delete;

  /// Goes on until the job needs searches, and appends them to `tasks`. Returns false once it is done instead.
  bool advance(std::vector<Task>& tasks);

  Outcome take_outcome() { return std::move(outcome_); }

 private:
  enum class Stage { windows, pieces, polish, done };

  void start(const SampleView& samples, bool sifts);
  void restart();
  void cut();
  void conclude();
  void polish();
  void start_round();
  Certificate try_pieces(std::span<const Piece> pieces);
  void take_more_care(const Certificate* certificate);

  const FitOptions* options_;
  Stage stage_ = Stage::done;
  Track track_;
  std::optional<Cutter> cutter_;
  Array<Piece> pieces_;
  std::optional<Polish> polish_;
  int round_ = 0;
  /// The junctions lie on the polyline, not on a fit of their windows. The last resort can always meet those.
  bool is_plain_ = false;
  Outcome outcome_;
};

}  // namespace batten::fitting
