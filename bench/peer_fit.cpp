// Cubic fits by SISL or OpenCASCADE, for compare.py. peers.py describes the lines that this reads and writes.
#include <sisl.h>
#include <sys/time.h>
#include <GeomAPI_PointsToBSpline.hxx>
#include <Geom_BSplineCurve.hxx>
#include <Standard_Failure.hxx>

#include <cstdio>
#include <ctime>
#include <iostream>
#include <string_view>
#include <vector>

namespace {

struct Request {
  int seconds = 0;
  double tol = 0;
  bool closed = false;
  int count = 0;
  int dim = 0;
  std::vector<double> points;
};

/// Degree 0 stands for a failure.
struct Spline {
  int degree = 0;
  std::vector<double> knots;
  std::vector<double> points;
};

/// The thread's clock, since the process's turns coarse while a timer runs on it.
double cpu_seconds() {
  timespec now{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return double(now.tv_sec) + double(now.tv_nsec) * 1e-9;
}

bool read(Request& request) {
  if (!(std::cin >> request.seconds >> request.tol >> request.closed >> request.count >> request.dim)) return false;
  request.points.resize(std::size_t(request.count) * request.dim);
  for (double& value : request.points) std::cin >> value;
  return bool(std::cin);
}

void write(double seconds, const Spline& spline) {
  std::printf("%g %d %zu", seconds, spline.degree, spline.knots.size());
  for (const double knot : spline.knots) std::printf(" %.17g", knot);
  for (const double value : spline.points) std::printf(" %.17g", value);
  std::puts("");
  std::fflush(stdout);
}

Spline fit_with_sisl(Request& request) {
  constexpr int by_chord = 1, fixed_at_ends = 1, most_rounds = 20, order = 4;
  constexpr double linear_share = 0;  // Of the tolerance, for thinning the polyline first; 0 is its default.
  std::vector<double> tolerances(request.dim, request.tol), errors(request.dim);
  SISLCurve* curve = nullptr;
  int status = 0;
  s1961(request.points.data(), request.count, request.dim, by_chord, nullptr, tolerances.data(), fixed_at_ends,
        fixed_at_ends, request.closed ? SISL_CRV_PERIODIC : SISL_CRV_OPEN, linear_share, most_rounds, order, &curve,
        errors.data(), &status);
  if (status < 0 || curve == nullptr) return {};
  Spline spline{curve->ik - 1,
                {curve->et, curve->et + curve->in + curve->ik},
                {curve->ecoef, curve->ecoef + std::ptrdiff_t(curve->in) * curve->idim}};
  freeCurve(curve);
  return spline;
}

/// It has no periodic form, so a closed curve gets a corner at its first point.
Spline fit_with_opencascade(Request& request) try {
  if (request.dim > 3) return {};
  TColgp_Array1OfPnt points(1, request.count);
  for (int i = 0; i < request.count; ++i) {
    for (int c = 0; c < request.dim; ++c) points(i + 1).SetCoord(c + 1, request.points[i * request.dim + c]);
  }
  const GeomAPI_PointsToBSpline fit(points, Approx_ChordLength, 3, 3, GeomAbs_C2, request.tol);
  const Geom_BSplineCurve& curve = *fit.Curve();
  Spline spline{curve.Degree()};
  for (const double knot : curve.KnotSequence()) spline.knots.push_back(knot);
  for (const gp_Pnt& pole : curve.Poles()) {
    for (int c = 0; c < request.dim; ++c) spline.points.push_back(pole.Coord(c + 1));
  }
  return spline;
} catch (const Standard_Failure&) {
  return {};
}

}  // namespace

int main(int argc, char** argv) {
  const std::string_view peer = argc == 2 ? argv[1] : "";
  if (peer != "sisl" && peer != "opencascade") {
    std::fputs("usage: peer_fit sisl|opencascade\n", stderr);
    return 2;
  }
  for (Request request; read(request);) {
    const itimerval limit{.it_value = {.tv_sec = request.seconds}};
    setitimer(ITIMER_PROF, &limit, nullptr);
    const double start = cpu_seconds();
    const Spline spline = peer == "sisl" ? fit_with_sisl(request) : fit_with_opencascade(request);
    write(cpu_seconds() - start, spline);
  }
}
