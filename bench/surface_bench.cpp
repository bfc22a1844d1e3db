// Surface evaluation beside OpenCASCADE's, and the growth of a loft's time. Each case reports a ratio from one run, on
// one thread, and fails if that misses its target.
#include <benchmark/benchmark.h>
#include <GeomAdaptor_Surface.hxx>

#include "batten/loft.hpp"
#include "bench/curve_data.hpp"
#include "engine/geometry/vec3.hpp"
#include "engine/pipeline/parallel.hpp"
#include "tests/engine/surfaces/shapes.hpp"
#include "tests/peers/surfaces/opencascade_surface.hpp"

namespace batten::shapes {
namespace {

/// A bicubic with a net of about 20 by 20.
Surface bicubic(bool rational) {
  std::mt19937 random(1);
  Surface surface = wavy_sheet(random, 3, 3, rational);
  for (const Direction direction : {Direction::u, Direction::v}) {
    const Interval range = domain(surface, direction);
    surface = insert_knots(surface, direction, evenly({range.start + 0.01, range.end - 0.01}, 15));
  }
  return surface;
}

/// Fills [N, 3] arrays as `evaluate_grid` does, through either of OpenCASCADE's evaluators.
template <class Peer>
void evaluate_by_peer(const Peer& peer, const std::vector<double>& u, const std::vector<double>& v, int derivatives,
                      SurfaceValues& values) {
  const auto store = [](const gp_XYZ& from, double* to) { Vec3{from.X(), from.Y(), from.Z()}.store(to); };
  std::size_t at = 0;
  gp_Pnt point;
  gp_Vec du;
  gp_Vec dv;
  for (const double at_u : u) {
    for (const double at_v : v) {
      if (derivatives == 0) {
        peer.D0(at_u, at_v, point);
      } else {
        peer.D1(at_u, at_v, point, du, dv);
        store(du.XYZ(), &values.du[at]);
        store(dv.XYZ(), &values.dv[at]);
      }
      store(point.XYZ(), &values.points[at]);
      at += 3;
    }
  }
}

void grid_evaluation(benchmark::State& state) {
  constexpr int side = 256;
  const Surface surface = bicubic(state.range(0) != 0);
  const int derivatives = static_cast<int>(state.range(1));
  const std::vector<double> u = evenly(domain(surface, Direction::u), side);
  const std::vector<double> v = evenly(domain(surface, Direction::v), side);
  const auto peer = to_opencascade(surface);
  const GeomAdaptor_Surface cached_peer(peer);
  SurfaceValues values = evaluate_grid(surface, u, v, {derivatives});
  SurfaceValues expected = values;
  std::vector<double> times;
  for ([[maybe_unused]] auto iteration : state) {
    times = bench::least_times(8, {[&] { values = evaluate_grid(surface, u, v, {derivatives}); },
                                   [&] { evaluate_by_peer(*peer, u, v, derivatives, expected); },
                                   [&] { evaluate_by_peer(cached_peer, u, v, derivatives, expected); }});
  }
  const double ours = times[0], plain = times[1], cached = times[2];
  for (std::size_t i = 0; i < values.points.size(); ++i) {
    if (!(std::abs(values.points[i] - expected.points[i]) < 1e-12)) return state.SkipWithError("the points differ");
  }
  state.counters["ns_a_point"] = 1e9 * ours / (side * side);
  state.counters["over_Geom_BSplineSurface"] = plain / ours;
  state.counters["over_GeomAdaptor_Surface"] = cached / ours;
  if (plain < 10 * ours) state.SkipWithError("less than 10 times as fast as Geom_BSplineSurface");
}

/// "growth" is the time for a section over that in a loft of 32.
void loft_growth(benchmark::State& state) {
  constexpr int few = 32;
  const int many = static_cast<int>(state.range(0));
  const SampleBatch small = bench::vase(few);
  const SampleBatch large = bench::vase(many);
  std::vector<double> times;
  SurfaceBatch result;
  for ([[maybe_unused]] auto iteration : state) {
    times = bench::least_times_on_one_thread(
        1, {[&] { result = loft(small, {.tol = 1e-3}); }, [&] { result = loft(large, {.tol = 1e-3}); }});
  }
  const double base = times[0], ours = times[1];
  if (result.report.status[0] != Status::ok) return state.SkipWithError("the loft failed");
  const double growth = ours / many / (base / few);
  state.counters["ms_a_section"] = 1e3 * ours / many;
  state.counters["growth"] = growth;
  state.counters["control_points"] = static_cast<double>(result.surfaces[0].nu * result.surfaces[0].nv);
  if (growth > 2) state.SkipWithError("a section takes more than twice as long as in a loft of 32");
}

BENCHMARK(grid_evaluation)
    ->ArgsProduct({{0, 1}, {0, 1}})
    ->ArgNames({"rational", "derivatives"})
    ->Iterations(1)
    ->Unit(benchmark::kMillisecond);
BENCHMARK(loft_growth)->Arg(128)->Arg(512)->Arg(1024)->Iterations(1)->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace batten::shapes
