#include "engine/preview/curve_preview.hpp"

#include <numeric>

#include "engine/curves/closest.hpp"
#include "engine/curves/evaluate.hpp"
#include "engine/curves/segments.hpp"
#include "engine/geometry/vectors.hpp"
#include "engine/preview/stations.hpp"

namespace batten::engine::preview {
namespace {

constexpr std::size_t most_stations = 1500;
constexpr std::size_t most_marks = 1200;
constexpr double longest_whisker = 0.07;
constexpr double usual_tooth = 0.06;

/// The point of a curve that is nearest to a sample.
struct Foot {
  VecN place{};
  double distance = INFINITY;
};

Foot find_foot(ClosestPointSearch& search, std::span<const double> sample) {
  if (!all_finite(sample)) return {};
  const ClosestPoint closest = search.find(sample);
  return {to_vec(closest.point.data(), closest.point.size()), closest.distance};
}

Whisker whisker(const Point2& root, const Point2& direction, double factor) {
  return {root, {root[0] + factor * direction[0], root[1] + factor * direction[1]}};
}

std::vector<Point2> project(const View& view, std::span<const double> points, std::size_t dim) {
  std::vector<Point2> flat;
  for (std::size_t i = 0; i < points.size(); i += dim) flat.push_back(view(to_vec(&points[i], dim)));
  return flat;
}

/// Parameters along a line that was drawn at `params`, at even steps for a point that runs a tooth's length beside it.
std::vector<double> even_steps(const std::vector<Point2>& line, const std::vector<double>& params, std::size_t steps) {
  std::vector<double> run{0};
  Point2 before{};
  for (std::size_t i = 1; i < line.size(); ++i) {
    const Point2 step{line[i][0] - line[i - 1][0], line[i][1] - line[i - 1][1]};
    const double turn =
        std::atan2(std::abs(before[0] * step[1] - before[1] * step[0]), std::abs(dot(before.data(), step.data(), 2)));
    run.push_back(run.back() + std::hypot(step[0], step[1]) + usual_tooth * turn);
    before = step;
  }
  std::vector<double> even;
  for (std::size_t step = 0, i = 1; step <= steps; ++step) {
    const double goal = run.back() * step / steps;
    while (i + 1 < run.size() && run[i] < goal) ++i;
    const double share = (goal - run[i - 1]) / (run[i] - run[i - 1]);
    even.push_back(std::lerp(params[i - 1], params[i], share > 0 ? std::min(share, 1.0) : 0));
  }
  return even;
}

/// Teeth in proportion to the curvature. The few that would dwarf the rest are cut short.
std::vector<Whisker> curvature_comb(const Curve& curve, const View& view, const std::vector<double>& params) {
  const std::size_t dim = curve.dim;
  Evaluator evaluator(curve, 2);
  std::vector<Whisker> comb;
  std::vector<double> lengths;
  for (const double t : params) {
    const double* derivatives = evaluator.at(t);
    const double* velocity = derivatives + evaluator.width();
    const double* acceleration = velocity + evaluator.width();
    const double squared_speed = dot(velocity, velocity, dim);
    const double along = dot(velocity, acceleration, dim) / squared_speed;
    VecN outward{};
    for (std::size_t c = 0; c < dim; ++c)
      outward[c] = (along * velocity[c] - acceleration[c]) / squared_speed * view.size;
    const Point2 tooth = view.direction(outward);
    if (!all_finite(tooth)) continue;
    comb.push_back({view(to_vec(derivatives, dim)), tooth});
    lengths.push_back(std::hypot(tooth[0], tooth[1]));
  }
  if (comb.empty()) return {};
  std::sort(lengths.begin(), lengths.end());
  if (lengths.back() < 1e-6) return {};
  const double usual = std::max(lengths[lengths.size() * 3 / 4], std::min(lengths.back(), 2.0));
  for (Whisker& tooth : comb) {
    const double length = std::hypot(tooth.tip[0], tooth.tip[1]);
    tooth = whisker(tooth.root, tooth.tip, usual_tooth / std::max(usual, length / 2));
  }
  return comb;
}

void add_outliers(CurvePreview& preview, const View& view, std::span<const double> points, std::size_t dim,
                  std::span<const std::uint8_t> kept) {
  const std::size_t stride = std::ranges::count(kept, 0) / most_marks + 1;
  for (std::size_t i = 0, seen = 0; i < std::min(kept.size(), points.size() / dim); ++i) {
    if (kept[i] != 0 || !all_finite(points.subspan(i * dim, dim)) || seen++ % stride != 0) continue;
    preview.outliers.push_back(view(to_vec(&points[i * dim], dim)));
  }
}

/// `foot_of` takes the number of a sample.
template <class FootOf>
void add_samples(CurvePreview& preview, const View& view, std::span<const double> points, std::size_t dim,
                 std::span<const std::uint8_t> kept, const FootOf& foot_of) {
  add_outliers(preview, view, points, dim, kept);
  const std::size_t count = points.size() / dim;
  const std::size_t run = (count + most_marks - 1) / most_marks;
  for (std::size_t first = 0; first < count; first += run) {
    Foot foot{.distance = -1};
    std::size_t chosen = first;
    for (std::size_t i = first; i < std::min(first + run, count); ++i) {
      if (!kept.empty() && kept[i] == 0) continue;
      const Foot next = foot_of(i);
      if (std::isfinite(next.distance) && next.distance > foot.distance) std::tie(foot, chosen) = std::pair(next, i);
    }
    if (foot.distance < 0) continue;
    if (!(foot.distance <= preview.farthest)) {
      preview.farthest = foot.distance;
      preview.worst = preview.samples.size();
    }
    preview.samples.push_back(view(to_vec(&points[chosen * dim], dim)));
    preview.deviations.push_back({view(foot.place), preview.samples.back()});
  }
  const double rounding = 1e-12 * (view.size + largest_magnitude(view.centre));
  if (!(preview.farthest > rounding)) return preview.deviations.clear();
  preview.magnification = std::max(1.0, round_number_below(longest_whisker * view.size / preview.farthest));
  for (Whisker& each : preview.deviations) {
    each = whisker(each.root, {each.tip[0] - each.root[0], each.tip[1] - each.root[1]}, preview.magnification);
  }
}

/// `stations` are those of the whole curve.
SegmentPreview preview_segment(const Curve& curve, const View& view, const SketchSegment& segment,
                               const std::vector<double>& stations) {
  constexpr double leader_length = 0.035;
  std::vector<double> params{segment.params.start};
  if (segment.kind != SegmentKind::line)
    params.insert(params.end(), std::ranges::upper_bound(stations, segment.params.start),
                  std::ranges::upper_bound(stations, segment.params.end));
  params.push_back(segment.params.end);
  SegmentPreview preview{segment.kind, project(view, trace(curve, params), curve.dim), segment.radius};
  if (segment.kind != SegmentKind::arc) return preview;
  const Vec3 middle = point_on_arc(segment, segment.sweep / 2), outward = unit(middle - to_vec3(segment.centre));
  preview.leader =
      whisker(view({middle.x, middle.y, middle.z}), view.direction({outward.x, outward.y, outward.z}), leader_length);
  return preview;
}

/// The parameter is stretched to twice the range of the values. Samples are placed by their own parameters.
CurvePreview preview_graph(const Curve& curve, const SampleBatch& samples, std::span<const std::uint8_t> kept,
                           const std::vector<double>& params) {
  const auto [low, high] = std::minmax_element(curve.control_points.begin(), curve.control_points.end());
  const double stretch = (*high > *low ? 2 * (*high - *low) : 1) / (params.back() - params.front());
  const auto graph = [&](const std::vector<double>& at, const std::vector<double>& values) {
    std::vector<double> points;
    for (std::size_t i = 0; i < at.size(); ++i) points.insert(points.end(), {stretch * (at[i] - params[0]), values[i]});
    return points;
  };
  const std::vector<double> line = graph(params, trace(curve, params));
  const View view = best_view(line, 2);
  CurvePreview preview{.plane = "the plane of parameter and value", .line = project(view, line, 2)};
  std::vector<double> abscissae;
  for (auto knot = curve.knots.begin() + 1; abscissae.size() < curve.size(); ++knot) {
    abscissae.push_back(std::accumulate(knot, knot + curve.degree, 0.0) / curve.degree);
  }
  if (curve.size() <= most_marks) preview.polygon = project(view, graph(abscissae, curve.control_points), 2);
  const std::vector<double> points = graph(samples.params, samples.points);
  Evaluator evaluator(curve, 0);
  add_samples(preview, view, points, 2, kept, [&](std::size_t i) {
    if (!all_finite({&points[2 * i], 2})) return Foot();
    const double value = *evaluator.at(samples.params[i]);
    return Foot{{points[2 * i], value}, std::abs(value - samples.points[i])};
  });
  return preview;
}

}  // namespace

std::vector<double> trace(const Curve& curve, std::span<const double> params, std::vector<double>* radii) {
  Evaluator evaluator(curve, 0);
  std::vector<double> points;
  for (const double t : params) {
    const double* point = evaluator.at(t);
    points.insert(points.end(), point, point + curve.dim);
    if (radii != nullptr && !curve.radii.empty()) radii->push_back(point[curve.dim]);
  }
  return points;
}

double farthest_distance(const Curve& curve, std::span<const double> samples) {
  ClosestPointSearch search(curve);
  double farthest = NAN;
  for (std::size_t i = 0; i < samples.size(); i += curve.dim) {
    const double apart = find_foot(search, samples.subspan(i, curve.dim)).distance;
    if (std::isfinite(apart)) farthest = std::fmax(farthest, apart);
  }
  return farthest;
}

double round_number_below(double value) {
  const double power = std::pow(10.0, std::floor(std::log10(value)));
  for (const double digit : {5.0, 2.0}) {
    if (value >= digit * power) return digit * power;
  }
  return power;
}

CurvePreview preview_curve(const Curve& curve, const SampleBatch& samples, std::span<const std::uint8_t> kept,
                           std::span<const SketchSegment> segments) {
  const std::size_t dim = curve.dim;
  const std::size_t wanted = std::clamp<std::size_t>(24 * curve.size(), 800, most_stations);
  const std::vector<double> params = stations(curve.knots, curve.degree, wanted);
  if (dim == 1) return preview_graph(curve, samples, kept, params);
  CurvePreview preview;
  const bool disks = largest_magnitude(curve.radii) > 0;
  const std::vector<double> line = trace(curve, params, disks ? &preview.radii : nullptr);
  const View view = best_view(line, dim);
  preview.plane = view.name;
  preview.size = view.size;
  preview.line = project(view, line, dim);
  for (double& radius : preview.radii) radius = std::max(radius / view.size, 0.0);
  if (curve.size() <= most_marks) preview.polygon = project(view, curve.control_points, dim);
  const std::size_t teeth = std::clamp<std::size_t>(8 * curve.size(), 220, 600);
  preview.comb = curvature_comb(curve, view, even_steps(preview.line, params, teeth));
  if (segments.size() <= most_marks) {
    for (const SketchSegment& segment : segments)
      preview.segments.push_back(preview_segment(curve, view, segment, params));
  }
  if (samples.points.empty()) return preview;
  ClosestPointSearch search(curve);
  add_samples(preview, view, samples.points, dim, kept, [&](std::size_t i) {
    return find_foot(search, {&samples.points[i * dim], dim});
  });
  return preview;
}

}  // namespace batten::engine::preview
