#include "engine/loft/section_errors.hpp"

#include "engine/loft/crossings.hpp"
#include "engine/loft/pose.hpp"

namespace batten::engine::loft {
namespace {

/// Moves each parameter toward its foot, between the one before it and the next corner. Returns their spans.
std::vector<std::size_t> measure_misses(const Section& section, const SharedKnots& knots,
                                        const std::vector<SpanCubic>& cubics, double tol, std::vector<double>& params,
                                        SectionErrors& errors) {
  const std::size_t last = section.points.size() - 1;
  std::vector<std::size_t> spans(last + 1);
  SharedKnots::Place place{};
  for (std::size_t i = 0, stop = 0; i <= last; ++i) {
    if (i == last && i > 0) params[i] = params[0] + 1;
    while (stop < last && (stop <= i || section.corners[stop] == 0)) ++stop;
    const bool is_free = i > 0 && i < last && section.corners[i] == 0;
    double miss = move_to_foot(knots, cubics, section.points[i], is_free ? 3 : 0, params[i], place);
    if (is_free) {
      const double in_order = std::min(std::max(params[i], params[i - 1]), stop < last ? params[stop] : params[0] + 1);
      if (in_order != params[i]) miss = move_to_foot(knots, cubics, section.points[i], 0, params[i] = in_order, place);
    }
    errors.misses[i] = miss / tol;
    surface_fit::worsen(errors.by_span[spans[i] = place.span], errors.misses[i]);
  }
  return spans;
}

void charge_crossings(const Section& section, Vec3 normal, const SharedKnots& knots, std::vector<SpanCubic> cubics,
                      const std::vector<double>& params, SectionErrors& errors) {
  constexpr double charge = 1.5;
  const slice::Frame frame = frame_round(normal);
  for (SpanCubic& cubic : cubics) {
    for (Vec3& power : cubic.powers) power = frame.to_local(power);
  }
  const std::vector<std::size_t> spans =
      crossing_cubics(cubics, section.points.front() == section.points.back(), 1e-14);
  for (const std::size_t span : spans) errors.by_span[span] = charge;
  for (std::size_t i = 0; !spans.empty() && i < errors.strays.size(); ++i) {
    knots.for_each_part(params[i], params[i + 1], 0, [&](std::size_t span, double, double) {
      if (errors.by_span[span] == charge) errors.strays[i] = charge;
    });
  }
}

}  // namespace

SectionErrors compare_section(const Section& section, const SharedKnots& knots, std::span<const double> control_points,
                              SectionTolerance tolerance, std::vector<double>& params) {
  const std::vector<SpanCubic> cubics = span_cubics(knots, control_points);
  const std::size_t gaps = section.points.size() - 1;
  SectionErrors errors{std::vector<double>(gaps + 1), std::vector<double>(gaps),
                       surface_fit::SpanErrors(knots.spans())};
  const std::vector<std::size_t> spans = measure_misses(section, knots, cubics, tolerance.tol, params, errors);
  for (std::size_t i = 0; i < gaps; ++i) {
    const double bulge = tolerance.bulge * section.bulges[i], step = params[i + 1] - params[i];
    // Most gaps are cleared at once: a curve is within bend * step^2 / 8 of the chord between its own two points.
    const std::size_t from = spans[i], to = spans[i + 1];
    const bool is_smooth = step < 0.25 && (to == from || (to == from + 1 && !knots.starts_on_crease(to)));
    if (is_smooth && std::max(cubics[from].bend, cubics[to].bend) * step * step <= 8 * bulge) continue;
    knots.for_each_part(params[i], params[i + 1], from, [&](std::size_t span, double start, double end) {
      const double bound =
          cubics[span].distance_bound(start, end, section.points[i], section.points[i + 1], bulge + tolerance.tol, 2);
      surface_fit::worsen(errors.strays[i], (bound - bulge) / tolerance.tol);
      surface_fit::worsen(errors.by_span[span], (bound - bulge) / tolerance.tol);
    });
  }
  if (section.normal && std::ranges::max(errors.by_span) <= 1)
    charge_crossings(section, *section.normal, knots, cubics, params, errors);
  errors.worst = std::ranges::max(errors.by_span);
  return errors;
}

}  // namespace batten::engine::loft
