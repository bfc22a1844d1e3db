// Curves and surfaces of each kind that a format must hold.
#pragma once

#include <gtest/gtest.h>

#include <cmath>
#include <numbers>

#include "batten/toolkit.hpp"
#include "engine/geometry/vectors.hpp"

namespace batten::shapes {

inline Curve circle(double x, double y, double r, int dim) {
  const double w = std::sqrt(0.5);
  Curve curve{.degree = 2,
              .dim = dim,
              .knots = {0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4},
              .weights = {1, w, 1, w, 1, w, 1, w, 1},
              .closed = true};
  const int steps[] = {1, 1, 0, -1, -1, -1, 0, 1};
  for (int i = 0; i < 9; ++i) {
    curve.control_points.insert(curve.control_points.end(), {x + r * steps[i % 8], y + r * steps[(i + 6) % 8]});
    if (dim == 3) curve.control_points.push_back(0);
  }
  return curve;
}

/// A periodic curve in 3D with the given steps between its knots.
inline Curve ring(int degree, const std::vector<double>& steps) {
  Curve curve{.degree = degree, .dim = 3, .knots = {0}, .closed = true};
  const std::size_t n = steps.size();
  for (std::size_t i = 0; i < n + 2 * degree; ++i) curve.knots.push_back(curve.knots.back() + steps[i % n]);
  for (std::size_t i = 0; i < n + degree; ++i) {
    const double angle = 2 * std::numbers::pi * static_cast<double>(i % n) / static_cast<double>(n);
    curve.control_points.insert(curve.control_points.end(),
                                {9 * std::cos(angle), 5 * std::sin(angle), std::sin(3 * angle)});
  }
  return curve;
}

/// Open, rational, periodic, periodic with a corner at the seam, of high degree, and with a corner; all with awkward
/// names.
inline CurveBatch curves() {
  const Curve open{3, 3, {0, 0, 0, 0, 1e-5, 2, 2, 2, 2}, {0, 0, 0, 1e-5, 2e-5, 0, 3, 1, 1, 4, -1, 2, 6.25, 0, 1.0 / 3}};
  CurveBatch batch;
  batch.push_back(open);
  batch.push_back(circle(1, 2, 3, 3));
  batch.push_back(ring(3, {1, 2, 1, 0.5, 1, 3, 1}));
  batch.push_back(ring(3, {1, 1, 1, 0, 0, 1, 1, 1}));
  batch.push_back(ring(5, {1, 2, 1, 0.5, 1, 3, 1, 1}));
  batch.push_back({2, 3, {0, 0, 0, 1, 1, 2, 2, 2}, {0, 0, 0, 1, 1, 0, 2, 0, 0, 3, 1, 0, 4, 0, 1}});
  batch.names = {"it's a \\ rib",
                 "=Fl\xC3\xBCgel \xE7\xBF\xBC \xF0\x9F\x98\x80",
                 "a',b'); #1=X('",
                 "two\n0\nlines ^J \\U+0041 <&>",
                 std::string(300, 'n') + ",;",
                 ""};
  return batch;
}

inline Surface dome() {
  Surface surface{3, 2, 5, 3, {0, 0, 0, 0, 0.4, 1, 1, 1, 1}, {0, 0, 0, 1, 1, 1}};
  for (int i = 0; i < 5; ++i) {
    for (int j = 0; j < 3; ++j) {
      surface.control_points.insert(surface.control_points.end(), {10.0 * i, 12.0 * j + i, 6 * std::sin(i + 2.0 * j)});
    }
  }
  return surface;
}

/// The cone or cylinder of height 4 between circles of radius 3 and `top`.
inline Surface cone(double top) {
  const Curve unit = circle(0, 0, 1, 2);
  Surface surface{2, 1, 9, 2, unit.knots, {0, 0, 1, 1}};
  for (std::size_t i = 0; i < 9; ++i) {
    const double* p = &unit.control_points[2 * i];
    surface.control_points.insert(surface.control_points.end(), {3 * p[0], 3 * p[1], 0, top * p[0], top * p[1], 4});
    surface.weights.insert(surface.weights.end(), 2, unit.weights[i]);
  }
  return surface;
}

/// Whole, closed, closed with a pole, cut to a disc with a triangular hole, and whole but for a hole.
inline SurfaceBatch surfaces() {
  const Curve triangle{1, 2, {0, 0, 1, 2, 3, 3}, {0.4, 0.4, 0.6, 0.4, 0.5, 0.65, 0.4, 0.4}};
  Surface washer = dome();
  washer.trims = {{circle(0.5, 0.5, 0.4, 2)}, {triangle}};
  Surface pierced = cone(2);
  pierced.trims = {{reverse(circle(2, 0.5, 0.3, 2))}};
  pierced.trim_rule = TrimRule::handed;
  SurfaceBatch batch;
  for (const Surface& surface : {dome(), cone(3), cone(0), washer, pierced}) batch.push_back(surface);
  batch.names = {"dome", "tube", "cone", "washer \xC3\xA9", "pierced"};
  return batch;
}

/// The largest distance between two curves at equal parameters.
inline double distance(const Curve& a, const Curve& b) {
  const Interval range = domain(a);
  double worst = 0;
  for (int i = 0; i <= 97; ++i) {
    const double t = range.start + (range.end - range.start) * i / 97;
    worst = std::max(worst, batten::distance(evaluate(a, t).data(), evaluate(b, t).data(), std::min(a.dim, b.dim)));
  }
  return worst;
}

/// Checks what a format gives back of `curves()`.
inline void expect_same_curves(const CurveBatch& read) {
  const CurveBatch written = curves();
  ASSERT_EQ(read.size(), written.size());
  EXPECT_EQ(read.names, written.names);
  EXPECT_EQ(read.closed, written.closed);
  for (std::size_t i = 0; i < read.size(); ++i) EXPECT_LT(distance(written[i], read[i]), 1e-11) << "curve " << i;
  EXPECT_TRUE(is_periodic(read[2]));
  EXPECT_TRUE(is_periodic(read[4]));
}

}  // namespace batten::shapes
