#include <array>

#include "engine/blend/bridge.hpp"
#include "engine/core/batches.hpp"
#include "engine/curves/knots.hpp"
#include "engine/curves/split_join.hpp"
#include "engine/geometry/box.hpp"
#include "engine/geometry/vectors.hpp"
#include "engine/pipeline/parts.hpp"
#include "engine/surfaces/net.hpp"
#include "engine/trim/whole.hpp"

namespace batten::engine::blend {
namespace {

/// The edge at which a parameter starts or ends.
struct SurfaceEdge {
  Direction direction;
  End end;
};

struct EdgePair {
  SurfaceEdge from, to;
  bool is_given = true;
};

/// The mean distance between points at like shares of two edges, which may run either way.
double edge_distance(const std::vector<Vec3>& a, const std::vector<Vec3>& b) {
  double forward = 0, backward = 0;
  for (std::size_t i = 0; i < a.size(); ++i) forward += norm(a[i] - b[i]), backward += norm(a[i] - b[b.size() - 1 - i]);
  return std::min(forward, backward) / double(a.size());
}

std::vector<Vec3> edge_points(const Surface& surface, SurfaceEdge edge) {
  constexpr int steps = 8;
  const Interval range = domain(surface, edge.direction), along = domain(surface, across(edge.direction));
  const Curve curve = iso_curve(surface, edge.direction, edge.end == End::end ? range.end : range.start);
  std::vector<Vec3> points;
  for (const double t : subdivided(std::array{along.start, along.end}, steps))
    points.push_back(Vec3::at(evaluate(curve, t).data()));
  return points;
}

/// The seam of a closed surface is no edge.
EdgePair nearest_edges(const Surface& first, const Surface& second, EdgePair given) {
  const auto edges_of = [](const Surface& surface) {
    std::vector<std::pair<SurfaceEdge, std::vector<Vec3>>> edges;
    for (const Direction direction : {Direction::u, Direction::v}) {
      if (is_closed_along(surface, direction)) continue;
      for (const End end : {End::end, End::start})
        edges.emplace_back(SurfaceEdge{direction, end}, edge_points(surface, {direction, end}));
    }
    return edges;
  };
  const bool has_seam = is_closed_along(first, given.from.direction) || is_closed_along(second, given.to.direction);
  double least =
      has_seam ? HUGE_VAL : nearer_share * edge_distance(edge_points(first, given.from), edge_points(second, given.to));
  const auto of_second = edges_of(second);
  for (const auto& [from, a] : edges_of(first)) {
    for (const auto& [to, b] : of_second) {
      if (const double apart = edge_distance(a, b); apart < least) least = apart, given = {from, to, false};
    }
  }
  return given;
}

Surface mirrored_along(const Surface& surface, Direction direction) {
  return with_lines(surface, direction, mirrored(lines_along(surface, direction)));
}

Surface with_parameters_swapped(const Surface& surface) {
  return {surface.degree_v,
          surface.degree_u,
          surface.nv,
          surface.nu,
          surface.knots_v,
          surface.knots_u,
          transposed(surface.control_points, surface.nu, surface.nv, 3),
          surface.weights.empty() ? surface.weights : transposed(surface.weights, surface.nu, surface.nv, 1)};
}

/// True if the two edges are clearly nearer to each other when one is run backwards.
bool runs_backward(const Surface& first, const Surface& second, Direction edge) {
  const Curve from = iso_curve(first, edge, domain(first, edge).end);
  const Curve to = iso_curve(second, edge, domain(second, edge).start);
  const auto at = [](const Curve& curve, double share) {
    return Vec3::at(evaluate(curve, std::lerp(domain(curve).start, domain(curve).end, share)).data());
  };
  constexpr int steps = 16;
  double forward = 0;
  double backward = 0;
  for (int i = 0; i < steps; ++i) {
    const double start = static_cast<double>(i) / steps;
    const double end = static_cast<double>(i + 1) / steps;
    const Vec3 step = at(from, end) - at(from, start);
    forward += dot(step, at(to, end) - at(to, start));
    backward += dot(step, at(to, 1 - end) - at(to, 1 - start));
  }
  return backward > 0 && backward > 1.5 * forward;
}

/// Maps clamped knots onto the range of `model`. One that lands within rounding of a knot of `model` becomes it.
void adopt_range(std::vector<double>& knots, const std::vector<double>& model) {
  const Interval old{knots.front(), knots.back()};
  const double slack = 1e-12 * (model.back() - model.front()) + 4 * double_epsilon * largest_magnitude(model);
  for (double& knot : knots) {
    knot = std::lerp(model.front(), model.back(), (knot - old.start) / (old.end - old.start));
    const auto near = std::lower_bound(model.begin(), model.end(), knot - slack);
    if (near != model.end() && *near <= knot + slack) knot = *near;
  }
}

/// Gives both surfaces the same degree and knots along the seam, and weights if either has them.
void make_compatible(Surface& first, Surface& second, Direction edge) {
  if (!first.weights.empty() || !second.weights.empty()) {
    first.weights.resize(first.nu * first.nv, 1);
    second.weights.resize(second.nu * second.nv, 1);
  }
  const Direction seam = across(edge);
  Curve ours = lines_along(first, seam);
  Curve theirs = lines_along(second, seam);
  if (runs_backward(first, second, edge)) theirs = reverse(theirs);
  if (ours.degree != theirs.degree || ours.knots != theirs.knots) {
    const int degree = std::max(ours.degree, theirs.degree);
    ours = raise_degree(clamp(ours), degree);
    theirs = raise_degree(clamp(theirs), degree);
    adopt_range(theirs.knots, ours.knots);
    std::vector<double> knots;
    std::set_union(ours.knots.begin(), ours.knots.end(), theirs.knots.begin(), theirs.knots.end(),
                   back_inserter(knots));
    ours = respline(ours, knots, degree);
    theirs = respline(theirs, knots, degree);
  }
  first = with_lines(first, seam, ours);
  second = with_lines(second, seam, theirs);
}

void measure_seam(const Surface& first, const Surface& second, Direction edge, Measures& measures) {
  const std::vector<double> breaks = breakpoints(first, across(edge));
  std::vector<double> along;
  for (std::size_t i = 1; i < breaks.size(); ++i) {
    for (const double share : {0.1, 0.3, 0.5, 0.7, 0.9}) along.push_back(std::lerp(breaks[i - 1], breaks[i], share));
  }
  const auto on_seam = [&](const Surface& surface, double at) {
    const SurfaceQuery query{.normals = true, .curvatures = true};
    return edge == Direction::u ? evaluate_grid(surface, {&at, 1}, along, query)
                                : evaluate_grid(surface, along, {&at, 1}, query);
  };
  const SurfaceValues before = on_seam(first, domain(first, edge).end);
  const SurfaceValues after = on_seam(second, domain(second, edge).start);
  for (std::size_t i = 0; i < along.size(); ++i) {
    const double turn = angle(Vec3::at(&before.normals[3 * i]), Vec3::at(&after.normals[3 * i]));
    measures.tangent_jump = std::fmax(measures.tangent_jump, turn);
    measures.curvature_jump = std::fmax(measures.curvature_jump, std::abs(before.mean[i] - after.mean[i]));
  }
  if (std::isnan(measures.tangent_jump)) throw Failure(Status::no_solution, "the second has no normal along the seam");
}

/// Two surfaces, turned so that the edge where the first's parameter ends is to be joined to that where the second's
/// starts.
class SurfacePair : public BundlePair {
 public:
  void prepare(Surface from, Surface to, const BlendOptions& options, Report& report) {
    edge_ = options.edge;
    const EdgePair edges = nearest_edges(from, to, {{edge_, End::end}, {edge_, End::start}});
    if (!edges.is_given && options.ends == BlendEnds::given) ++report.warnings[nearer_ends_warning];
    if (!edges.is_given && options.ends == BlendEnds::nearest) {
      edge_ = edges.from.direction;
      is_mirrored_ = edges.from.end == End::start;
      if (is_mirrored_) from = mirrored_along(from, edge_);
      if (edges.to.direction != edge_) to = with_parameters_swapped(to);
      if (edges.to.end == End::end) to = mirrored_along(to, edge_);
    }
    make_compatible(from, to, edge_);
    columns = {.dim = 3, .weight = !from.weights.empty()};
    first = lines_along(from, edge_);
    second = lines_along(to, edge_);
    from_ = std::move(from);
    to_ = std::move(to);
  }

  Surface finish(const BlendOptions&, const Bridge& joined, Measures& measures) const {
    Surface result = with_lines(from_, edge_, joined.lines);
    measures = {joined.beta, joined.energy};
    measure_seam(result, to_, edge_, measures);
    measures.check();
    return is_mirrored_ ? mirrored_along(result, edge_) : result;
  }

 private:
  Surface from_, to_;
  Direction edge_ = Direction::u;
  bool is_mirrored_ = false;
};

}  // namespace

SurfaceBatch blend_surfaces(const SurfaceBatch& first, const SurfaceBatch& second, const BlendOptions& options) {
  validate(options);
  if (options.setback || options.keep != BlendKeep::first)
    throw OptionError("--setback and --keep are for curves, and these are surfaces");
  check_labels(first.size(), first.names, first.report);
  check_labels(second.size(), second.names, second.report);
  expect_paired("FIRST", first.size(), "SECOND", second.size());
  SurfaceBatch result;
  constexpr std::size_t block_size = 16;  // Each holds several copies of its surfaces.
  blend_pairs<SurfacePair>(first, options, block_size, result, [&](std::size_t i, SurfacePair& pair) {
    Surface from = one_of_pair("first", [&] { return whole_surface(valid_surface(first, i), "blend"); });
    Surface to = one_of_pair("second", [&] { return whole_surface(valid_surface(second, i), "blend"); });
    pair.prepare(std::move(from), std::move(to), options, result.report);
  });
  return result;
}

}  // namespace batten::engine::blend

namespace batten {

SurfaceBatch blend(const SurfaceBatch& first, const SurfaceBatch& second, const BlendOptions& options) {
  return on_all_cores(engine::blend::blend_surfaces, options, first, second);
}

}  // namespace batten
