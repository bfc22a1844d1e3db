// The sections are fitted on one shared knot vector in u, and their control points are then fitted across, in v.
#include "batten/loft.hpp"

#include <fmt/core.h>

#include "engine/core/batches.hpp"
#include "engine/core/failure.hpp"
#include "engine/loft/pose.hpp"
#include "engine/loft/section_fit.hpp"
#include "engine/loft/spacing.hpp"
#include "engine/pipeline/parallel.hpp"
#include "engine/surfaces/net.hpp"

namespace batten {
namespace engine::loft {
namespace {

/// The most control points that the sections' curves may have together.
constexpr std::size_t most_loft_points = 10'000'000;

/// Every section on one set of knots.
struct Ribs {
  SharedKnots knots;
  std::vector<SectionFit> fits;
};

/// A surface, and the u at which it passes each sample of each section.
struct Skin {
  Surface surface;
  std::vector<std::vector<double>> params;
};

std::optional<Ribs> fit_ribs(const Stack& stack, SectionTolerance tolerance, std::size_t limit) {
  std::optional<Ribs> latest;
  std::optional<Ribs> best;
  const auto attempt = [&](const std::vector<surface_fit::Breaks>& breaks) {
    Ribs ribs{SharedKnots(breaks[0].at, stack.closed), std::vector<SectionFit>(stack.sections.size())};
    parallel_for(ribs.fits.size(),
                 [&](std::size_t k) { ribs.fits[k] = fit_section(stack.sections[k], ribs.knots, tolerance); });
    surface_fit::SpanErrors excess(ribs.knots.spans());
    for (const SectionFit& fit : ribs.fits) {
      for (std::size_t span = 0; span < excess.size(); ++span) surface_fit::worsen(excess[span], fit.excess[span]);
    }
    latest = std::move(ribs);
    return std::vector<surface_fit::SpanErrors>{excess};
  };
  surface_fit::Breaks start{stack.closed ? std::vector{0.0, 0.25, 0.5, 0.75, 1.0} : std::vector{0.0, 1.0}};
  double longest = tolerance.tol;
  for (const Section& section : stack.sections) longest = std::max(longest, section.length);
  start.shortest_span = std::max(start.shortest_span, 1e-3 * tolerance.tol / longest);
  surface_fit::search_knots({start}, limit, {attempt, [&] { best.swap(latest); }});
  return best;
}

/// Fits the ribs' control points across the stack, with as few knots as leave every section within the tolerance.
std::optional<Skin> fit_across(const Stack& stack, const Ribs& ribs, const surface_fit::Sites& sites,
                               SectionTolerance tolerance) {
  std::vector<double> rows;
  for (const SectionFit& fit : ribs.fits) rows.insert(rows.end(), fit.control_points.begin(), fit.control_points.end());
  const Surface frame{.degree_u = 3, .nu = ribs.knots.spans() + 3, .knots_u = ribs.knots.knots()};
  Skin latest;
  std::optional<Skin> best;
  const auto attempt = [&](const std::vector<surface_fit::Breaks>& breaks) {
    const Curve lines = sites.fit(breaks[0], rows);
    const std::vector<double> reached = sites.values_of(lines);
    latest = {with_lines(frame, Direction::v, lines), std::vector<std::vector<double>>(sites.size())};
    std::vector<double> errors(sites.size());
    parallel_for(sites.size(), [&](std::size_t k) {
      const auto row = std::span(reached).subspan(k * lines.dim, lines.dim);
      latest.params[k] = ribs.fits[k].params;
      errors[k] = compare_section(stack.sections[k], ribs.knots, row, tolerance, latest.params[k]).worst;
    });
    return std::vector<surface_fit::SpanErrors>{surface_fit::Sites::by_span(breaks[0], errors)};
  };
  surface_fit::search_knots({sites.fewest_breaks()}, SIZE_MAX, {attempt, [&] { best = latest; }});
  return best;
}

std::optional<Skin> fit_skin(const Stack& stack, const surface_fit::Sites& sites, SectionTolerance tolerance,
                             double share_for_ribs, std::size_t limit) {
  const auto ribs = fit_ribs(stack, {share_for_ribs * tolerance.tol, share_for_ribs * tolerance.bulge}, limit);
  return ribs ? fit_across(stack, *ribs, sites, tolerance) : std::nullopt;
}

/// The ribs first get nearly all of the tolerance. If the stack proves smooth, leaving some to fit across may do
/// better.
Skin smallest_skin(const Stack& stack, const surface_fit::Sites& sites, SectionTolerance tolerance) {
  std::optional<Skin> skin = fit_skin(stack, sites, tolerance, 0.99, most_loft_points / sites.size());
  if (!skin) {
    throw Failure(Status::tolerance_unreachable,
                  fmt::format("no surface of up to {} control points meets the tolerance", most_loft_points));
  }
  const Surface& first = skin->surface;
  if (first.nv > 5 && 10 * first.nv < 9 * sites.size()) {
    auto other = fit_skin(stack, sites, tolerance, 0.6, 2 * first.nu);
    if (other && other->surface.control_points.size() < first.control_points.size()) return *other;
  }
  return *skin;
}

/// The box round all sections, and the diagonal of the largest one's own.
std::pair<Box3, double> bounds_of(const Stack& stack) {
  Box3 whole;
  double largest = 0;
  for (const Section& section : stack.sections) {
    Box3 box;
    for (const Vec3 point : section.points) box.add(point);
    whole.add(box.low);
    whole.add(box.high);
    largest = std::max(largest, surface_fit::extent_of(box));
  }
  return {whole, largest};
}

Surface loft_stack(const SampleBatch& samples, const LoftOptions& options, double& error) {
  Stack stack = read_stack(samples, options);
  const auto [box, largest] = bounds_of(stack);
  const surface_fit::Workspace workspace(box);
  const double tol = options.tol.value_or(options.rel_tol.value_or(1e-3) * largest);
  const SectionTolerance tolerance{workspace.local_tolerance(tol), options.against == Against::polyline ? 0 : 0.25};
  const Stack given = stack;
  for (Section& section : stack.sections) {
    for (Vec3& point : section.points) point = workspace.to_local(point);
    measure_chords(section, std::min(4 * tolerance.tol, workspace.local_tolerance(tol + largest / 50)));
  }
  check_one_loop_per_plane(stack, samples.names);
  const std::vector<double> distances = align_sections(stack);
  const surface_fit::Sites sites = sites_across(stack, distances, samples.names);
  Skin skin = smallest_skin(stack, sites, tolerance);

  std::vector<double> params;
  std::vector<double> points;
  for (std::size_t k = 0; k < sites.size(); ++k) {
    const std::vector<Vec3>& own = given.sections[k].points;
    for (std::size_t i = 0; i < own.size(); ++i) {
      const double u = skin.params[k][stack.sections[k].reversed ? own.size() - 1 - i : i];
      params.insert(params.end(), {stack.closed ? u - std::floor(u) : u, sites.params()[k]});
      points.insert(points.end(), {own[i].x, own[i].y, own[i].z});
    }
  }
  Surface surface = workspace.to_world(std::move(skin.surface));
  error = workspace.verified_error(surface, params, points, tol);
  return surface;
}

}  // namespace
}  // namespace engine::loft

SurfaceBatch loft(const SampleBatch& sections, const LoftOptions& options) {
  engine::loft::validate(options);
  check_layout(sections);
  LoftOptions settled = options;
  if (options.against == Against::automatic && std::ranges::count(sections.against, Against::polyline) > 0)
    settled.against = Against::polyline;
  SurfaceBatch result;
  double& error = result.report.measures["max_error"].emplace_back(NAN);
  push_or_fail(result, [&] { return engine::loft::loft_stack(sections, settled, error); });
  return result;
}

}  // namespace batten
