#include "engine/preview/scene.hpp"

#include "batten/surface_toolkit.hpp"
#include "engine/preview/curve_preview.hpp"
#include "engine/preview/stations.hpp"
#include "engine/trim/region.hpp"

namespace batten::engine::preview {
namespace {

/// Keeps at most `count` rows, evenly spread, with the first and the last.
std::vector<double> thinned(std::vector<double> rows, std::size_t width, std::size_t count) {
  const std::size_t size = rows.size() / width;
  if (size <= count) return rows;
  std::vector<double> kept;
  for (std::size_t i = 0; i < count; ++i) {
    const double* row = &rows[i * (size - 1) / (count - 1) * width];
    kept.insert(kept.end(), row, row + width);
  }
  return kept;
}

std::vector<double> at_most_stations(std::span<const double> knots, int degree, std::size_t count) {
  std::vector<double> params = stations(knots, degree, count * 3 / 4);
  return params.size() <= count ? params : thinned(stations(knots, degree, count / 2), 1, count);
}

double share_of(double t, Interval range) { return (t - range.start) / (range.end - range.start); }

std::vector<double> loop_outline(const Surface& surface, const TrimLoop& loop, std::size_t budget) {
  std::vector<double> points;
  for (const Curve& piece : loop) {
    const std::size_t wanted = std::max<std::size_t>(budget / loop.size() / 2, 2);
    const std::vector<double> more = trace(piece, stations(piece.knots, piece.degree, wanted));
    points.insert(points.end(), more.begin(), more.end());
  }
  const std::array ranges{domain(surface, Direction::u), domain(surface, Direction::v)};
  for (std::size_t i = 0; i < points.size(); ++i) points[i] = share_of(points[i], ranges[i % 2]);
  return thinned(std::move(points), 2, budget);
}

/// Loops past the budget are left out.
std::vector<std::vector<double>> trim_outlines(const Surface& surface, std::size_t budget) {
  constexpr std::size_t fewest_points = 12;
  std::vector<TrimLoop> loops = boundary_loops(surface);
  loops.resize(std::min(loops.size(), budget / fewest_points));
  std::vector<std::vector<double>> outlines;
  outlines.reserve(loops.size());
  for (const TrimLoop& loop : loops) {
    outlines.push_back(loop_outline(surface, loop, std::min<std::size_t>(budget / loops.size(), 800)));
  }
  return outlines;
}

}  // namespace

SurfaceGrid grid_of(const Surface& surface, std::size_t budget) {
  const auto side = static_cast<std::size_t>(std::sqrt(budget));
  SurfaceGrid sheet{.u = at_most_stations(surface.knots_u, surface.degree_u, side),
                    .v = at_most_stations(surface.knots_v, surface.degree_v, side)};
  SurfaceValues values = evaluate_grid(surface, sheet.u, sheet.v, {.normals = true});
  sheet.points = std::move(values.points);
  sheet.normals = std::move(values.normals);
  for (double& u : sheet.u) u = share_of(u, domain(surface, Direction::u));
  for (double& v : sheet.v) v = share_of(v, domain(surface, Direction::v));
  if (!surface.trims.empty()) sheet.loops = trim_outlines(surface, std::min<std::size_t>(budget, 6000));
  return sheet;
}

Polyline polyline_of(const Curve& curve, std::size_t budget) {
  const std::vector<double> points = trace(curve, at_most_stations(curve.knots, curve.degree, budget));
  Polyline strand{.closed = curve.closed};
  for (std::size_t i = 0; i < points.size(); i += curve.dim) {
    const VecN place = to_vec(&points[i], curve.dim);
    strand.points.insert(strand.points.end(), place.begin(), place.begin() + 3);
  }
  return strand;
}

void normalise(Scene& scene) {
  std::vector<std::vector<double>*> arrays{&scene.dots};
  for (SurfaceGrid& sheet : scene.sheets) arrays.push_back(&sheet.points);
  for (Polyline& strand : scene.strands) arrays.push_back(&strand.points);
  BoxN box;
  for (const std::vector<double>* points : arrays) box.add(*points, 3);
  const double radius = box.diagonal() > 0 ? box.diagonal() / 2 : 1;
  for (std::vector<double>* points : arrays) {
    for (std::size_t i = 0; i < points->size(); ++i) (*points)[i] = ((*points)[i] - box.middle(i % 3)) / radius;
  }
}

}  // namespace batten::engine::preview
