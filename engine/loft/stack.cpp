#include "engine/loft/stack.hpp"

#include <fmt/core.h>

#include "engine/core/batches.hpp"
#include "engine/core/failure.hpp"
#include "engine/geometry/vectors.hpp"
#include "engine/slice/planes.hpp"

namespace batten::engine::loft {
namespace {

void check_dimensions(const SampleBatch& samples, const LoftOptions& options) {
  if (samples.size() < 2) throw Error(fmt::format("a loft needs at least 2 sections, not {}", samples.size()));
  if (samples.dim == 2 && !options.spacing) {
    throw Error("the sections are 2D: give them a third coordinate, or stack them along z with --spacing");
  }
  if (samples.dim == 3 && options.spacing) throw Error("--spacing stacks 2D sections, and these are 3D");
  if (samples.dim != 2 && samples.dim != 3) throw Error(fmt::format("a loft needs 3D sections, not {}D", samples.dim));
}

Section read_section(const SampleBatch& samples, std::size_t index, double height) {
  Section section;
  for (std::size_t row = samples.offsets[index]; row < samples.offsets[index + 1]; ++row) {
    const std::span<const double> values(&samples.points[row * samples.dim], samples.dim);
    if (!all_finite(values)) {
      throw Failure(Status::not_finite, fmt::format("point {} of {} is not finite", row - samples.offsets[index],
                                                    section_label(index, samples.names)));
    }
    const Vec3 point{values[0], values[1], samples.dim == 3 ? values[2] : height};
    if (section.points.empty() || point != section.points.back()) section.points.push_back(point);
  }
  const bool at_end = index == 0 || index + 1 == samples.size();
  if (section.points.size() < (at_end ? 1 : 2)) {
    throw Failure(Status::too_few_points,
                  fmt::format("{} {}", section_label(index, samples.names),
                              section.points.empty() ? "is empty" : "is one point, as only the first and last may be"));
  }
  return section;
}

bool all_closed(const Stack& stack, const SampleBatch& samples) {
  const std::vector<std::uint8_t> closed = closed_flags(samples);
  const std::size_t first = stack.sections[0].is_tip() ? 1 : 0;
  const auto word = [&](std::size_t i) { return closed[i] != 0 ? "closed" : "open"; };
  for (std::size_t i = first; i < closed.size(); ++i) {
    if (stack.sections[i].is_tip() || (closed[i] != 0) == (closed[first] != 0)) continue;
    throw Error(fmt::format("{} is {} and {} is {}: a loft cannot mix them, so choose with --closed yes or --closed no",
                            section_label(first, samples.names), word(first), section_label(i, samples.names),
                            word(i)));
  }
  return closed[first] != 0;
}

}  // namespace

void Section::reverse() {
  std::reverse(points.begin(), points.end());
  std::reverse(params.begin(), params.end());
  for (double& t : params) t = 1 - t;
  reversed = !reversed;
}

std::string section_label(std::size_t index, const std::vector<std::string>& names) {
  const bool named = index < names.size() && !names[index].empty();
  return named ? fmt::format("section {} ({})", index, names[index]) : fmt::format("section {}", index);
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

Stack read_stack(const SampleBatch& samples, const LoftOptions& options) {
  check_dimensions(samples, options);
  Stack stack;
  for (std::size_t i = 0; i < samples.size(); ++i) {
    stack.sections.push_back(read_section(samples, i, static_cast<double>(i) * options.spacing.value_or(0)));
  }
  if (stack.sections[0].is_tip() && stack.sections[1].is_tip()) {
    throw Failure(Status::too_few_points, "both sections are single points");
  }
  stack.closed = options.closed == Closed::automatic ? all_closed(stack, samples) : options.closed == Closed::yes;
  for (Section& section : stack.sections) {
    if (stack.closed && section.points.back() != section.points.front()) section.points.push_back(section.points[0]);
  }
  return stack;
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
