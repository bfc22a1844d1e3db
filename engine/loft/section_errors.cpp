#include "engine/loft/section_errors.hpp"

#include "engine/loft/crossings.hpp"
#include "engine/loft/pose.hpp"

namespace batten::engine::loft {
namespace {

/// Moves the parameters of a section's samples toward their feet, in order.
class Feet {
 public:
  Feet(const Section& section, const SharedKnots& knots, const std::vector<SpanCubic>& cubics,
       std::vector<double>& params)
      : section_(section),
        knots_(knots),
        cubics_(cubics),
        params_(params),
        before_(params),
        misses_(params.size()),
        spans_(params.size()) {}

  void find(int steps, double tol) {
    const std::size_t last = params_.size() - 1;
    if (last > 0) before_[last] = params_[last] = params_[0] + 1;
    for (std::size_t i = 0, stop = 0; i <= last; ++i) {
      while (stop < last && (stop <= i || section_.corners[stop] == 0)) ++stop;
      const bool is_free = i > 0 && i < last && section_.corners[i] == 0;
      place(i, params_[i], is_free ? steps : 0);
      if (!is_free) continue;
      const double in_order = std::min(std::max(params_[i], params_[i - 1]), params_[stop]);
      if (in_order == params_[i]) continue;
      place(i, in_order, 0);
      if (misses_[i] > tol) take_back(i);
    }
  }

  const std::vector<double>& misses() const { return misses_; }
  const std::vector<std::size_t>& spans() const { return spans_; }

 private:
  void place(std::size_t i, double u, int steps) {
    misses_[i] = move_to_foot(knots_, cubics_, section_.points[i], steps, params_[i] = u, latest_);
    spans_[i] = latest_.span;
  }

  /// Beside a spike, a foot may lie on its other side, and hold up the samples that follow. They all go back to where
  /// they were, if that is better.
  void take_back(std::size_t i) {
    constexpr std::size_t most = 8;
    std::size_t first = i;
    while (first > 0 && params_[first - 1] > before_[first]) {
      if (i - --first == most) return;
    }
    double now = 0, then = 0;
    for (std::size_t k = first; k <= i; ++k) {
      double u = before_[k];
      now = std::max(now, misses_[k]);
      then = std::max(then, move_to_foot(knots_, cubics_, section_.points[k], 0, u, latest_));
    }
    for (std::size_t k = first; k <= i && then < now; ++k) place(k, before_[k], 0);
  }

  const Section& section_;
  const SharedKnots& knots_;
  const std::vector<SpanCubic>& cubics_;
  std::vector<double>& params_;
  std::vector<double> before_;
  std::vector<double> misses_;
  std::vector<std::size_t> spans_;
  SharedKnots::Place latest_{};
};

void charge_crossings(const Section& section, Vec3 normal, const SharedKnots& knots, std::vector<SpanCubic> cubics,
                      const std::vector<double>& params, SectionErrors& errors) {
  constexpr double charge = 1.5;
  const slice::Frame frame = frame_round(normal);
  for (SpanCubic& cubic : cubics) {
    for (Vec3& power : cubic.powers) power = frame.to_local(power);
  }
  const std::vector<std::size_t> spans =
      crossing_cubics(cubics, section.points.front() == section.points.back(), 1e-14);
  errors.crosses = !spans.empty();
  for (const std::size_t span : spans) errors.by_span[span] = charge;
  for (std::size_t i = 0; !spans.empty() && i < errors.strays.size(); ++i) {
    knots.for_each_part(params[i], params[i + 1], 0, [&](std::size_t span, double, double) {
      if (errors.by_span[span] == charge) errors.strays[i] = charge;
    });
  }
}

}  // namespace

SectionErrors compare_section(const Section& section, const SharedKnots& knots, std::span<const double> control_points,
                              SectionTolerance tolerance, std::vector<double>& params, int steps) {
  const std::vector<SpanCubic> cubics = span_cubics(knots, control_points);
  const std::size_t gaps = section.points.size() - 1;
  SectionErrors errors{std::vector<double>(gaps + 1), std::vector<double>(gaps),
                       surface_fit::SpanErrors(knots.spans())};
  Feet feet(section, knots, cubics, params);
  feet.find(steps, tolerance.tol);
  const std::vector<std::size_t>& spans = feet.spans();
  for (std::size_t i = 0; i <= gaps; ++i)
    surface_fit::worsen(errors.by_span[spans[i]], errors.misses[i] = feet.misses()[i] / tolerance.tol);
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
