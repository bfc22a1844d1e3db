#include "engine/loft/stack.hpp"

#include <fmt/core.h>

#include "engine/core/batches.hpp"
#include "engine/core/failure.hpp"
#include "engine/fit/certify/plane.hpp"
#include "engine/fit/prepare/corners.hpp"
#include "engine/geometry/vectors.hpp"
#include "engine/slice/planes.hpp"

namespace batten::engine::loft {
namespace {

void check_dimensions(const SampleBatch& samples, const LoftOptions& options) {
  check_count_and_dimension(samples.size(), samples.dim);
  if (samples.dim == 2 && !options.spacing) {
    throw Error("the sections are 2D: give them a third coordinate, or stack them along z with --spacing");
  }
  if (samples.dim == 3 && options.spacing) throw Error("--spacing stacks 2D sections, and these are 3D");
}

Section read_section(const SampleBatch& samples, std::size_t index, double height) {
  Section section{.index = index, .label = fmt::format("section {}", index)};
  if (index < samples.names.size() && !samples.names[index].empty()) section.label += " (" + samples.names[index] + ")";
  for (std::size_t row = samples.offsets[index]; row < samples.offsets[index + 1]; ++row) {
    const std::span<const double> values(&samples.points[row * samples.dim], samples.dim);
    if (!all_finite(values)) {
      throw Failure(Status::not_finite,
                    fmt::format("point {} of {} is not finite", row - samples.offsets[index], section.label));
    }
    const Vec3 point{values[0], values[1], samples.dim == 3 ? values[2] : height};
    if (section.points.empty() || point != section.points.back()) section.points.push_back(point);
  }
  const bool at_end = index == 0 || index + 1 == samples.size();
  if (section.points.size() < (at_end ? 1 : 2)) {
    throw Failure(Status::too_few_points,
                  fmt::format("{} {}", section.label,
                              section.points.empty() ? "is empty" : "is one point, as only the first and last may be"));
  }
  return section;
}

}  // namespace

void Section::reverse() {
  std::reverse(points.begin(), points.end());
  std::reverse(params.begin(), params.end());
  std::reverse(corners.begin(), corners.end());
  std::reverse(bulges.begin(), bulges.end());
  for (double& t : params) t = 1 - t;
  reversed = !reversed;
}

void validate(const LoftOptions& options) {
  surface_fit::validate_tolerances(options.tol, options.rel_tol);
  if (options.against == Against::params) throw OptionError("a loft is measured against samples or polyline");
  slice::validate({.axis = options.axis, .normal = options.normal, .count = 1});
  if (options.corners && !(*options.corners > 0 && *options.corners < 180))
    throw OptionError(fmt::format("--corners must be between 0 and 180 degrees, not {}", *options.corners));
  if (options.spacing && (*options.spacing == 0 || !std::isfinite(*options.spacing))) {
    throw OptionError(fmt::format("--spacing must be a number other than 0, not {}", *options.spacing));
  }
}

void check_count_and_dimension(std::size_t count, int dim) {
  if (count < 2) throw Error(fmt::format("a loft needs at least 2 sections, not {}", count));
  if (dim != 2 && dim != 3) throw Error(fmt::format("a loft needs 3D sections, not {}D", dim));
}

std::vector<Section> read_sections(const SampleBatch& samples, const LoftOptions& options) {
  check_dimensions(samples, options);
  const std::vector<std::uint8_t> closed = closed_flags(samples);
  std::vector<Section> sections;
  for (std::size_t i = 0; i < samples.size(); ++i) {
    Section& section =
        sections.emplace_back(read_section(samples, i, static_cast<double>(i) * options.spacing.value_or(0)));
    section.closed = options.closed == Closed::automatic ? closed[i] != 0 : options.closed == Closed::yes;
    if (section.closed && section.points.back() != section.points.front()) section.points.push_back(section.points[0]);
  }
  if (sections[0].is_tip() && sections[1].is_tip())
    throw Failure(Status::too_few_points, "both sections are single points");
  return sections;
}

Stack stack_of(std::vector<Section> sections) {
  const Section& first = sections[sections[0].is_tip() ? 1 : 0];
  const bool closed = first.closed;
  const auto word = [](const Section& section) { return section.closed ? "closed" : "open"; };
  for (const Section& section : sections) {
    if (section.is_tip() || section.closed == closed) continue;
    throw Error(fmt::format("{} is {} and {} is {}: a loft cannot mix them, so choose with --closed yes or --closed no",
                            first.label, word(first), section.label, word(section)));
  }
  return {std::move(sections), closed};
}

SampleBatch samples_of(const Section& section) {
  const std::size_t count = section.points.size() - (section.closed ? 1 : 0);
  SampleBatch samples{.dim = 3, .points = std::vector<double>(3 * count), .offsets = {0, count}};
  samples.closed = {static_cast<std::uint8_t>(section.closed)};
  for (std::size_t i = 0; i < count; ++i) section.points[i].store(&samples.points[3 * i]);
  return samples;
}

void read_contract(Section& section, double tol, const LoftOptions& options) {
  section.corners.assign(section.points.size(), 0);
  section.bulges.assign(section.points.size() - 1, 0);
  if (section.points.size() < (section.closed ? 4 : 3)) return;
  const SampleBatch samples = samples_of(section);
  const FitOptions fitting{.tol = tol, .against = options.against};
  fit::Polyline polyline;
  fit::make_polyline(polyline, fit::view_curve(samples, 0, fitting), fitting);
  for (std::size_t i = 0; i < section.bulges.size(); ++i)
    section.bulges[i] = polyline.frame.unit * polyline.bulges[0][i];
  if (options.corners) {
    for (const std::uint32_t vertex : fit::find_corners(polyline, *options.corners))
      section.corners[polyline.sample_of(vertex)] = 1;
    section.corners.back() = section.corners.front();
  }
  const std::optional<fit::Plane> plane = fit::find_plane(polyline);
  if (!plane || fit::touches_itself(polyline, *plane, 0)) return;
  double x[3]{}, y[3]{};
  for (int d = 0; d < polyline.frame.axis_count; ++d)
    x[polyline.frame.axes[d]] = plane->x[d], y[polyline.frame.axes[d]] = plane->y[d];
  if (const Vec3 normal = cross(Vec3::at(x), Vec3::at(y)); norm(normal) > 0.5) section.normal = unit(normal);
}

void measure_chords(Section& section, double noise) {
  const std::vector<Vec3>& points = section.points;
  std::vector<double>& params = section.params;
  params.assign(points.size(), 0);
  if (section.is_tip()) return;
  double path = 0;
  for (std::size_t i = 1, start = 0; i < points.size(); ++i) {
    params[i] = path += norm(points[i] - points[i - 1]) + 1e-18;
    const double chord = norm(points[i] - points[start]);
    if (chord < noise && i + 1 < points.size()) continue;
    const double shrink = std::max(chord / path, 0.01);
    for (std::size_t k = start + 1; k <= i; ++k) params[k] = params[start] + shrink * params[k];
    start = i;
    path = 0;
  }
  section.length = params.back();
  for (double& t : params) t /= section.length;
}

}  // namespace batten::engine::loft
