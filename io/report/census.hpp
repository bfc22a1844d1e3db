// All that a page shows of a stream of curves or surfaces, gathered in bounded memory.
#pragma once

#include "engine/geometry/box.hpp"
#include "io/files/format.hpp"
#include "io/jobs/summary.hpp"
#include "io/report/selection.hpp"
#include "io/report/tally.hpp"

namespace batten::io::report {

/// One curve or surface that may be drawn.
struct Specimen {
  std::size_t index = 0;
  Batch spline;         ///< It alone, with its name and measures.
  SampleBatch samples;  ///< Its own, or none.
};

struct Census {
  Census(Kind kind, const Attributes& options);

  /// Fails the splines that are malformed, and measures the error of curves that have samples but record none.
  void add(Batch& splines, const Batch* samples);

  /// Samples or grids, to be drawn beside surfaces.
  void add_dots(const Batch& samples);

  /// If the curve was fitted with --noise: 0 for each of its samples that was dropped, and 1 for the rest. Results do
  /// not record which those were, so the samples are cleaned again. Otherwise it is empty.
  std::vector<std::uint8_t> kept_samples(const Specimen& specimen) const;

  Summary summary;
  std::optional<double> tol;
  std::optional<double> rel_tol;
  std::optional<double> corners;
  std::size_t sample_count = 0;
  bool measured = false;  ///< Whether the errors were measured here.
  Tally errors;
  Tally shares;  ///< Of a relative tolerance, in percent.
  Tally control_points;
  std::vector<Summary::Failed> failures;  ///< The first ones.
  Highest<Specimen> worst;
  Highest<Specimen> largest;
  Spread<Specimen> typical;
  Spread<Specimen> overview;  ///< Without their samples.
  Spread<VecN> dots{8000};

 private:
  void add_item(const Batch& splines, const Batch* samples, std::size_t i, double error);
  void bound_overview();
};

}  // namespace batten::io::report
