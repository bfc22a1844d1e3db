// Times one fitter in memory on all the curves of a file, for compare.py. It writes the splines, and prints the least
// time of several runs in seconds.
#include <2geom/bezier-utils.h>
#include <geos_c.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <functional>
#include <map>
#include <string>
#include <vector>

#include "batten/fit.hpp"
#include "batten/io.hpp"
#include "bench/timing.hpp"
#include "engine/pipeline/parallel.hpp"

namespace batten::bench {
namespace {

/// A curve as the plane fitters get it: along the two axes on which it varies, in units of its tolerance.
struct PlaneCurve {
  std::vector<double> origin;
  std::array<int, 2> axes{0, 1};
  double tol = 0;
  std::vector<Geom::Point> points;  ///< A closed curve repeats its first.

  /// A spline with these control points, which are Bézier segments joined end to end.
  Curve spline(int degree, const std::vector<Geom::Point>& controls) const {
    Curve curve{.degree = degree, .dim = int(origin.size()), .knots = {0}};
    for (std::size_t joint = 0; joint * degree < controls.size(); ++joint) {
      curve.knots.insert(curve.knots.end(), degree, double(joint));
    }
    curve.knots.push_back(double{curve.knots.back()});
    for (const Geom::Point& control : controls) {
      std::vector<double> point = origin;
      for (int c = 0; c < 2; ++c) point[axes[c]] += tol * control[c];
      curve.control_points.insert(curve.control_points.end(), point.begin(), point.end());
    }
    return curve;
  }
};

PlaneCurve plane_curve(const SampleBatch& samples, std::size_t index, double rel_tol) {
  const std::size_t dim = samples.dim, count = samples.offsets[index + 1] - samples.offsets[index];
  const double* const rows = &samples.points[samples.offsets[index] * dim];
  PlaneCurve curve{.origin = {rows, rows + dim}};
  std::multimap<double, int, std::greater<>> extents;
  for (std::size_t c = 0; c < dim; ++c) {
    double low = HUGE_VAL, high = -HUGE_VAL;
    for (std::size_t i = 0; i < count; ++i) {
      low = std::min(low, rows[i * dim + c]);
      high = std::max(high, rows[i * dim + c]);
    }
    extents.emplace(high - low, int(c));
    curve.tol = std::hypot(curve.tol, rel_tol * (high - low));
  }
  if (dim < 2 || (dim > 2 && std::next(extents.begin(), 2)->first > 1e-3 * curve.tol)) {
    throw Error("the curves do not lie in planes along the axes");
  }
  curve.axes = {extents.begin()->second, std::next(extents.begin())->second};
  const auto coordinate = [&](std::size_t i, int axis) { return (rows[i * dim + axis] - rows[axis]) / curve.tol; };
  for (std::size_t i = 0; i < count; ++i) {
    curve.points.emplace_back(coordinate(i, curve.axes[0]), coordinate(i, curve.axes[1]));
  }
  if (samples.closed[index] != 0 && curve.points.back() != Geom::Point(0, 0)) curve.points.emplace_back(0, 0);
  return curve;
}

/// Schneider's method, as Inkscape uses it.
double fit_with_lib2geom(const std::vector<PlaneCurve>& curves, CurveBatch& splines) {
  std::vector<std::vector<Geom::Point>> segments;
  segments.reserve(curves.size());
  for (const PlaneCurve& curve : curves) segments.emplace_back(4 * curve.points.size());
  std::vector<int> counts(curves.size());
  const double seconds = least_seconds([&] {
    for (std::size_t i = 0; i < curves.size(); ++i) {
      const int size = int(curves[i].points.size());
      counts[i] = Geom::bezier_fit_cubic_r(segments[i].data(), curves[i].points.data(), size, 1, size);
    }
  });
  for (std::size_t i = 0; i < curves.size(); ++i) {
    if (counts[i] <= 0) {
      splines.push_failure(Status::no_solution);
      continue;
    }
    std::vector<Geom::Point> controls{segments[i][0]};
    for (int k = 0; k < 4 * counts[i]; ++k) {
      if (k % 4 != 0) controls.push_back(segments[i][k]);
    }
    splines.push_back(curves[i].spline(3, controls));
  }
  return seconds;
}

/// The method of Douglas and Peucker, whose result is a polyline. Building GEOS's own lines is not timed.
double simplify_with_geos(const std::vector<PlaneCurve>& curves, CurveBatch& splines) {
  initGEOS(nullptr, nullptr);
  std::vector<GEOSGeometry*> lines, simplified(curves.size());
  for (const PlaneCurve& curve : curves) {
    GEOSCoordSequence* points = GEOSCoordSeq_create(curve.points.size(), 2);
    for (unsigned i = 0; i < curve.points.size(); ++i)
      GEOSCoordSeq_setXY(points, i, curve.points[i][0], curve.points[i][1]);
    lines.push_back(GEOSGeom_createLineString(points));
  }
  const double seconds = least_seconds([&] {
    for (std::size_t i = 0; i < curves.size(); ++i) {
      GEOSGeom_destroy(simplified[i]);
      simplified[i] = GEOSSimplify(lines[i], 1);
    }
  });
  for (std::size_t i = 0; i < curves.size(); ++i) {
    std::vector<Geom::Point> controls(simplified[i] == nullptr ? 0 : GEOSGetNumCoordinates(simplified[i]));
    for (unsigned k = 0; k < controls.size(); ++k) {
      GEOSCoordSeq_getXY(GEOSGeom_getCoordSeq(simplified[i]), k, &controls[k][0], &controls[k][1]);
    }
    controls.size() < 2 ? splines.push_failure(Status::no_solution) : splines.push_back(curves[i].spline(1, controls));
    GEOSGeom_destroy(simplified[i]);
    GEOSGeom_destroy(lines[i]);
  }
  finishGEOS();
  return seconds;
}

void run(const std::vector<std::string>& words) {
  const std::string& fitter = words[0];
  const auto samples = std::get<SampleBatch>(read(words[1], Kind::samples).batch);
  const double rel_tol = std::stod(words[3]);
  CurveBatch splines{.dim = samples.dim};
  double seconds = 0;
  if (fitter == "lib2geom" || fitter == "geos") {
    std::vector<PlaneCurve> curves;
    curves.reserve(samples.size());
    for (std::size_t i = 0; i < samples.size(); ++i) curves.push_back(plane_curve(samples, i, rel_tol));
    seconds = fitter == "geos" ? simplify_with_geos(curves, splines) : fit_with_lib2geom(curves, splines);
  } else {
    const std::map<std::string, Effort> efforts{
        {"fast", Effort::fast}, {"balanced", Effort::balanced}, {"best", Effort::best}};
    const FitOptions options{.rel_tol = rel_tol,
                             .effort = efforts.at(fitter),
                             .against = words[4] == "polyline" ? Against::polyline : Against::samples};
    with_threads(std::stoi(words[5]), [&] { seconds = least_seconds([&] { splines = fit(samples, options); }); });
  }
  write(words[2], splines);
  std::printf("%g\n", seconds);
}

}  // namespace
}  // namespace batten::bench

int main(int argc, char** argv) try {
  if (argc != 7) {
    std::fputs("usage: batch_fit fast|balanced|best|lib2geom|geos IN OUT REL_TOL samples|polyline THREADS\n", stderr);
    return 2;
  }
  batten::bench::run({argv + 1, argv + argc});
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
