// Evaluation of a tensor-product surface, one pair of parameters to a lane.
#pragma once

#include <cstddef>

#include "kernels/isa.hpp"

namespace batten::kernels {

inline constexpr int surface_max_degree = 25;

/// How many parameters of v `surface_grid` takes at a time. It is a multiple of every vector's width.
inline constexpr std::size_t surface_block = 128;

struct SurfaceNet {
  int degree_u;
  int degree_v;
  std::size_t nv;
  const double* knots_u;
  const double* knots_v;
  const double* points;   ///< [nu, nv, 3]
  const double* weights;  ///< [nu, nv], or null.
  double aspect;          ///< The length of the domain in v over that in u.
};

/// Values of one parameter, each with the index of the first control point that acts there.
struct SurfaceSites {
  const double* at;
  const std::size_t* first;
  std::size_t count;
};

/// Where results go. Null ones are skipped. Normals and curvatures are NaN where the tangent plane degenerates.
struct SurfaceResults {
  int order;            ///< The highest derivative that anything below needs, up to 2.
  double* partials[6];  ///< [N, 3] each: the point, then by u, v, uu, uv and vv.
  double* normals;      ///< [N, 3]
  double* gaussian;     ///< [N]
  double* mean;         ///< [N], with `gaussian`.
};

/// The number of doubles that `surface_grid` works in.
constexpr std::size_t surface_grid_scratch(int degree_u, int degree_v) {
  return 3 * surface_block * static_cast<std::size_t>(4 * (degree_u + 1) + degree_v + 1);
}

/// Evaluates at (u[i], v[i]) for each i.
BATTEN_KERNEL(void, surface_scattered, const SurfaceNet& net, SurfaceSites u, SurfaceSites v,
              const SurfaceResults& results);

/// Evaluates at (u[i], v[j]) for each i and j, with the same arithmetic as `surface_scattered`.
BATTEN_KERNEL(void, surface_grid, const SurfaceNet& net, SurfaceSites u, SurfaceSites v, double* scratch,
              const SurfaceResults& results);

}  // namespace batten::kernels
