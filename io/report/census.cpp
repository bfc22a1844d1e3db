#include "io/report/census.hpp"

#include "engine/clean/clean.hpp"
#include "engine/core/batches.hpp"
#include "engine/core/failure.hpp"
#include "engine/curves/validate.hpp"
#include "engine/pipeline/parallel.hpp"
#include "engine/preview/curve_preview.hpp"
#include "engine/sketch/sketch.hpp"
#include "engine/surfaces/net.hpp"

namespace batten::io::report {
namespace {

constexpr std::size_t failures_listed = 100;
constexpr std::size_t most_overview_points = 4'000'000;

std::optional<double> recorded_number(const Attributes& options, const std::string& name) {
  for (const auto& [key, value] : options) {
    const double* number = std::get_if<double>(&value);
    if (key == name && number != nullptr && *number > 0 && std::isfinite(*number)) return *number;
  }
  return {};
}

std::span<const double> points_of(const Batch& batch, std::size_t i) {
  const auto& samples = std::get<SampleBatch>(batch);
  return std::span(samples.points).subspan(samples.offsets[i] * samples.dim, point_count(batch, i) * samples.dim);
}

Report& report_to_edit(Batch& splines) {
  auto* curves = std::get_if<CurveBatch>(&splines);
  return curves != nullptr ? curves->report : std::get<SurfaceBatch>(splines).report;
}

void fail_malformed(Batch& splines) {
  Report& report = report_to_edit(splines);
  Curve curve;
  for (std::size_t i = 0; i < report.status.size(); ++i) {
    if (report.status[i] != Status::ok) continue;
    try {
      if (const auto* curves = std::get_if<CurveBatch>(&splines)) {
        load_valid_curve(*curves, i, curve);
      } else {
        valid_surface(std::get<SurfaceBatch>(splines), i);
      }
    } catch (const Failure& failure) {
      report.status[i] = failure.status();
      report.reasons[i] = failure.what();
    }
  }
}

std::vector<double> measure_errors(const CurveBatch& curves, const Batch& samples) {
  std::vector<double> errors(curves.size(), NAN);
  parallel_for(curves.size(), [&](std::size_t i) {
    if (curves.report.status[i] == Status::ok)
      errors[i] = engine::preview::farthest_distance(curves[i], points_of(samples, i));
  });
  return errors;
}

}  // namespace

Census::Census(Kind kind, const Attributes& options)
    : summary{.kind = kind},
      tol(recorded_number(options, "tol")),
      rel_tol(recorded_number(options, "rel_tol")),
      corners(recorded_number(options, "corners")),
      worst(kind == Kind::curves ? 5 : 2),
      largest(1),
      typical(kind == Kind::curves ? 8 : 4),
      overview(kind == Kind::curves ? 200 : 1000) {}

void Census::add(Batch& splines, const Batch* samples) {
  fill_defaults(splines);
  fail_malformed(splines);
  Report& report = report_to_edit(splines);
  if (samples != nullptr) sample_count += point_count(*samples);
  if (samples != nullptr && !report.measures.contains("max_error") && dimension_of(splines) > 1) {
    report.measures["max_error"] = measure_errors(std::get<CurveBatch>(splines), *samples);
    measured = true;
  }
  const auto recorded = report.measures.find("max_error");
  const std::vector<std::string>& names = names_of(splines);
  for (std::size_t i = 0; i < item_count(splines); ++i) {
    if (report.status[i] == Status::ok) {
      add_item(splines, samples, i, recorded != report.measures.end() ? recorded->second[i] : NAN);
    } else if (failures.size() < failures_listed) {
      failures.push_back({summary.items + i, names.empty() ? "" : names[i], report.status[i], report.reasons[i]});
    }
  }
  summary.add(splines);
  bound_overview();
}

void Census::add_item(const Batch& splines, const Batch* samples, std::size_t i, double error) {
  const auto alone = [&] { return Specimen{summary.items + i, copy_items(splines, i, i + 1)}; };
  const auto with_samples = [&] {
    Specimen specimen = alone();
    if (samples != nullptr) specimen.samples = std::get<SampleBatch>(copy_items(*samples, i, i + 1));
    return specimen;
  };
  const auto size = static_cast<double>(point_count(splines, i));
  errors.add(error);
  control_points.add(size);
  if (rel_tol && samples != nullptr && !measured) {
    BoxN box;
    box.add(points_of(*samples, i), dimension_of(*samples));
    shares.add(100 * error / (*rel_tol * box.diagonal()));
  }
  worst.offer(error, with_samples);
  largest.offer(size, with_samples);
  typical.offer(with_samples);
  overview.offer(alone);
}

std::vector<std::uint8_t> Census::kept_samples(const Specimen& specimen) const {
  const auto& curves = std::get<CurveBatch>(specimen.spline);
  const auto measure = [&](const char* name) {
    const auto found = curves.report.measures.find(name);
    return found != curves.report.measures.end() && std::isfinite(found->second[0]) ? found->second[0] : 0;
  };
  if (specimen.samples.size() == 0 || measure("outliers") <= 0) return {};
  // Given the noise that it would estimate, cleaning takes the same steps.
  CleanOptions options{.corners = corners, .closed = curves.closed[0] != 0 ? Closed::yes : Closed::no};
  if (!curves.segment_offsets.empty()) options.corners = engine::sketch::cleaned_corners;
  if (measure("noise") > 0) options.noise.sigma = measure("noise");
  engine::clean::Cleaned cleaned = engine::clean::clean_samples(specimen.samples, options, false);
  return cleaned.samples.report.status[0] == Status::ok ? std::move(cleaned.kept) : std::vector<std::uint8_t>();
}

void Census::bound_overview() {
  std::size_t points = 0;
  for (const Specimen& specimen : overview.items()) points += point_count(specimen.spline);
  if (points > most_overview_points && overview.items().size() > 8) overview.halve();
}

void Census::add_dots(const Batch& samples) {
  const auto add_points = [&](const std::vector<double>& points) {
    sample_count += points.size() / 3;
    for (std::size_t i = 0; i < points.size(); i += 3) dots.offer([&] { return to_vec(&points[i], 3); });
  };
  if (const auto* batch = std::get_if<GridBatch>(&samples)) {
    for (const Grid& grid : batch->grids) add_points(grid.points);
  } else if (dimension_of(samples) == 3) {
    add_points(std::get<SampleBatch>(samples).points);
  }
}

}  // namespace batten::io::report
