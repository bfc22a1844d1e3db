// Means and shares come from evenly spread points. The largest distance is looked for at those and at every vertex,
// and then by a pattern search round the worst of them.
#include "engine/compare/compare.hpp"

#include <fmt/core.h>

#include <numeric>

#include "engine/core/batches.hpp"
#include "engine/meshes/meshes.hpp"
#include "engine/pipeline/parallel.hpp"
#include "engine/surface_fit/tolerance.hpp"

namespace batten {
namespace engine::compare {
namespace {

constexpr std::size_t spread_count = 200'000;

/// A place that does not count is never the worst.
double size_of(const Probe& probe) { return std::isnan(probe.distance) ? -1 : std::abs(probe.distance); }

/// The places one step away on the same facet.
void add_neighbours(MeshPoint place, double step, std::vector<MeshPoint>& places) {
  for (const auto& [along, across] : {std::pair(1, 0), {-1, 0}, {0, 1}, {0, -1}, {1, -1}, {-1, 1}}) {
    const double second = std::clamp(place.second + along * step, 0.0, 1.0);
    places.push_back({place.triangle, second, std::clamp(place.third + across * step, 0.0, 1 - second)});
  }
}

Probe farthest_near(const Shape& shape, std::span<const MeshPoint> places, std::span<const Probe> probes,
                    const Target& other) {
  constexpr std::size_t most_starts = 200;
  constexpr int rounds = 24;
  std::vector<std::size_t> order(places.size());
  std::iota(order.begin(), order.end(), 0);
  std::erase_if(order, [&](std::size_t i) { return std::isnan(probes[i].distance); });
  const std::size_t starts = std::min(most_starts, order.size());
  std::partial_sort(order.data(), order.data() + starts, order.data() + order.size(),
                    [&](std::size_t a, std::size_t b) { return size_of(probes[a]) > size_of(probes[b]); });
  struct Climb {
    MeshPoint place;
    Probe best;
    double step = 0.25;
  };
  std::vector<Climb> climbs;
  for (std::size_t k = 0; k < starts; ++k) climbs.push_back({places[order[k]], probes[order[k]]});
  for (int round = 0; round < rounds; ++round) {
    std::vector<MeshPoint> trials;
    for (const Climb& climb : climbs) add_neighbours(climb.place, climb.step, trials);
    const std::vector<Probe> found = probe(shape, trials, other);
    for (Climb& climb : climbs) climb.step /= 1.5;
    for (std::size_t i = 0; i < trials.size(); ++i) {
      Climb& climb = climbs[i * starts / trials.size()];
      if (size_of(found[i]) > size_of(climb.best)) climb = {trials[i], found[i], climb.step};
    }
  }
  Probe farthest{.distance = NAN};
  for (const Climb& climb : climbs) farthest = size_of(climb.best) > size_of(farthest) ? climb.best : farthest;
  return farthest;
}

struct OneWay {
  Deviation deviation;
  std::vector<Probe> spread;
  std::vector<Probe> at_vertices;
};

OneWay measure_one_way(const Shape& shape, const Target& other, double tol, const char* name) {
  const std::vector<MeshPoint> places = shape.spread(spread_count), vertices = shape.vertices();
  OneWay way{.spread = probe(shape, places, other)};
  const auto same = [](const MeshPoint& a, const MeshPoint& b) {
    return a.triangle == b.triangle && a.second == b.second && a.third == b.third;
  };
  way.at_vertices = std::ranges::equal(places, vertices, same) ? way.spread : probe(shape, vertices, other);
  const Probe farthest =
      std::max(farthest_near(shape, places, way.spread, other), farthest_near(shape, vertices, way.at_vertices, other),
               [](const Probe& a, const Probe& b) { return size_of(a) < size_of(b); });
  std::erase_if(way.spread, [](const Probe& each) { return std::isnan(each.distance); });
  if (way.spread.empty()) throw Error(fmt::format("the {} has no area to measure", name));
  double squares = 0, outside = 0;
  for (const Probe& each : way.spread) {
    squares += each.distance * each.distance;
    outside += size_of(each) > tol ? 1 : 0;
  }
  if (size_of(farthest) > tol) outside = std::max(outside, 1.0);
  const auto count = static_cast<double>(way.spread.size());
  way.deviation = {size_of(farthest), std::sqrt(squares / count), 1 - outside / count};
  farthest.point.store(way.deviation.farthest.data());
  return way;
}

struct Scale {
  double tol;
  double chord;  ///< How near to the model its facets have to be.
};

Scale scale_of(const Mesh& scan, const CompareOptions& options) {
  surface_fit::validate_tolerances(options.tol, options.rel_tol);
  const Box3 box = box_of(scan);
  if (box.low.x > box.high.x) throw Error("the scan has no finite point");
  const double size = surface_fit::extent_of(box);
  if (!(size < 1e50)) throw Error("the scan is too large to measure: it spans more than 1e50");
  if (size == 0 && !options.tol) throw Error("the scan is a single point, so give the tolerance with --tol");
  const double tol = options.tol.value_or(options.rel_tol.value_or(1e-3) * size);
  return {tol, size > 0 ? std::clamp(tol / 8, 1e-6 * size, 2e-4 * size) : tol / 8};
}

void warn_of_gaps(const Mesh& scan, std::size_t left_out, const char* items, Comparison& comparison) {
  std::size_t not_finite = 0;
  for (std::size_t i = 0; i < scan.vertices.size() / 3; ++i) not_finite += is_finite(vertex_of(scan, i)) ? 0 : 1;
  if (not_finite > 0)
    comparison.warnings.push_back(fmt::format("points of the scan left out as not finite: {}", not_finite));
  if (left_out > 0)
    comparison.warnings.push_back(fmt::format("{} of the model left out as failed or not valid: {}", items, left_out));
}

}  // namespace

std::vector<Probe> probe(const Shape& shape, std::span<const MeshPoint> places, const Target& other) {
  constexpr std::size_t block = 512;
  std::vector<Probe> probes(places.size());
  parallel_for((places.size() + block - 1) / block, [&](std::size_t index) {
    const std::size_t first = index * block, count = std::min(block, places.size() - first);
    const std::span<Probe> own(&probes[first], count);
    shape.locate(places.subspan(first, count), own);
    std::vector<Probe> counted;
    std::copy_if(own.begin(), own.end(), std::back_inserter(counted), [](auto& each) { return is_finite(each.point); });
    other.measure(counted);
    const Probe* next = counted.data();
    for (Probe& each : own) each.distance = is_finite(each.point) ? next++->distance : NAN;
  });
  return probes;
}

Survey survey(const Mesh& scan, const SurfaceBatch& model, const CompareOptions& options) {
  const Scale scale = scale_of(scan, options);
  check_labels(model.size(), model.names, model.report);
  std::size_t left_out = 0;
  const std::unique_ptr<Target> surfaces = surface_shape(model, scale.chord, left_out), scanned = scan_shape(scan);
  OneWay there = measure_one_way(*scanned, *surfaces, scale.tol, "scan");
  OneWay back = measure_one_way(*surfaces, *scanned, scale.tol, "model");
  Comparison comparison{scale.tol, there.deviation, back.deviation, scan};
  for (const Probe& each : there.at_vertices) comparison.distances.push_back(each.distance);
  warn_of_gaps(scan, left_out, "surfaces", comparison);
  return {std::move(comparison), std::move(there.spread), std::move(back.spread)};
}

Survey survey(const Mesh& scan, const CurveBatch& model, const CompareOptions& options) {
  const Scale scale = scale_of(scan, options);
  check_layout(model);
  const std::vector<double> areas = triangle_areas(scan);
  if (!areas.empty() && *std::max_element(areas.begin(), areas.end()) == 0)
    throw Error("the scan has no area to measure");
  std::size_t left_out = 0;
  OneWay back = measure_one_way(*curve_shape(model, scale.chord, left_out), *scan_shape(scan), scale.tol, "model");
  Comparison comparison{scale.tol, {}, back.deviation};
  for (const Probe& each : back.spread) {
    comparison.map.vertices.insert(comparison.map.vertices.end(), {each.point.x, each.point.y, each.point.z});
    comparison.distances.push_back(each.distance);
  }
  warn_of_gaps(scan, left_out, "curves", comparison);
  return {std::move(comparison), {}, std::move(back.spread)};
}

}  // namespace engine::compare

Comparison compare(const Mesh& scan, const SurfaceBatch& model, const CompareOptions& options) {
  return engine::compare::survey(scan, model, options).comparison;
}

Comparison compare(const Mesh& scan, const CurveBatch& model, const CompareOptions& options) {
  return engine::compare::survey(scan, model, options).comparison;
}

}  // namespace batten
