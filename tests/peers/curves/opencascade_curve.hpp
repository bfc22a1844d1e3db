#pragma once

#include <Geom_BSplineCurve.hxx>

#include <algorithm>
#include <vector>

#include "batten/splines.hpp"

namespace batten {

/// A 3D curve as OpenCASCADE's.
inline Handle(Geom_BSplineCurve) opencascade_curve(const Curve& curve) {
  const int count = static_cast<int>(curve.size());
  TColgp_Array1OfPnt poles(1, count);
  TColStd_Array1OfReal weights(1, count);
  for (int i = 0; i < count; ++i) {
    const double* point = &curve.control_points[3 * i];
    poles(i + 1) = {point[0], point[1], point[2]};
    weights(i + 1) = curve.weights.empty() ? 1 : curve.weights[i];
  }
  std::vector<double> breaks = curve.knots;
  breaks.erase(std::unique(breaks.begin(), breaks.end()), breaks.end());
  TColStd_Array1OfReal knots(1, static_cast<int>(breaks.size()));
  TColStd_Array1OfInteger copies(1, knots.Length());
  for (int i = 1; i <= knots.Length(); ++i) {
    knots(i) = breaks[i - 1];
    copies(i) = static_cast<int>(std::count(curve.knots.begin(), curve.knots.end(), knots(i)));
  }
  return new Geom_BSplineCurve(poles, weights, knots, copies, curve.degree);
}

}  // namespace batten
