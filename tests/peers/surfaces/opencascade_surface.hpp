// batten's surfaces as OpenCASCADE's.
#pragma once

#include <Geom_BSplineSurface.hxx>

#include <map>

#include "batten/splines.hpp"

namespace batten::shapes {

/// Distinct knots, with their multiplicities.
struct DistinctKnots {
  TColStd_Array1OfReal values;
  TColStd_Array1OfInteger repeats;

  explicit DistinctKnots(const std::vector<double>& knots) {
    std::map<double, int> counts;
    for (const double knot : knots) ++counts[knot];
    values.Resize(1, static_cast<int>(counts.size()), false);
    repeats.Resize(1, values.Size(), false);
    int i = 0;
    for (const auto& [value, count] : counts) {
      values(++i) = value;
      repeats(i) = count;
    }
  }
};

inline Handle(Geom_BSplineSurface) to_opencascade(const Surface& surface) {
  const int nu = static_cast<int>(surface.nu);
  const int nv = static_cast<int>(surface.nv);
  TColgp_Array2OfPnt poles(1, nu, 1, nv);
  TColStd_Array2OfReal weights(1, nu, 1, nv);
  for (int i = 0; i < nu * nv; ++i) {
    const double* point = &surface.control_points[3 * i];
    poles(1 + i / nv, 1 + i % nv) = gp_Pnt(point[0], point[1], point[2]);
    weights(1 + i / nv, 1 + i % nv) = surface.weights.empty() ? 1 : surface.weights[i];
  }
  const DistinctKnots u(surface.knots_u);
  const DistinctKnots v(surface.knots_v);
  return new Geom_BSplineSurface(poles, weights, u.values, v.values, u.repeats, v.repeats, surface.degree_u,
                                 surface.degree_v);
}

}  // namespace batten::shapes
