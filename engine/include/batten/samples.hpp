// Measured data: sampled curves, grids of points, and meshes.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "batten/status.hpp"

#pragma GCC visibility push(default)
namespace batten {

inline constexpr int max_dimensions = 8;
inline constexpr std::size_t max_samples_per_curve = 20'000'000;

/// What a tolerance is measured against.
enum class Against {
  samples,    ///< Each sample is within `tol`, in order. Between two, the curve may bulge as far as the data turn.
  polyline,   ///< The curve and the whole polyline are within `tol` of each other.
  params,     ///< |C(params[i]) - points[i]| <= tol.
  automatic,  ///< Whatever the batch says of each curve in its member `against`, or else `samples`.
};

/// Sampled curves, one after another. Arrays are row-major, and an optional array is empty when absent.
struct SampleBatch {
  int dim = 0;
  std::vector<double> points;           ///< [N, dim]
  std::vector<std::size_t> offsets{0};  ///< [C + 1]: curve i is rows offsets[i] to offsets[i + 1].
  std::vector<std::uint8_t> closed;     ///< [C], optional. A closed curve may repeat its first point or not.
  std::vector<std::string> names;       ///< [C], optional.
  std::vector<double> params;           ///< [N], optional.
  std::vector<double> radii;            ///< [N], optional.
  std::vector<double> tangents;         ///< [N, dim], optional directions. A NaN row is free.
  int derivative_count = 0;
  std::vector<double> derivatives;  ///< [N, derivative_count, dim]. A NaN row frees that order and the higher ones.
  int weight_count = 0;
  /// [N, weight_count]. For `extend`: the weight of a rational target, then its derivatives. For `clean`: the
  /// confidence in the sample, inverse to its noise.
  std::vector<double> weights;
  Report report;                     ///< Empty unless an operation made these samples.
  std::vector<std::uint8_t> pinned;  ///< [N], optional. `fit` passes exactly through these, and `clean` leaves them.
  /// [C], optional: `polyline` where the straight lines between the samples are the real shape, or else `samples`.
  std::vector<Against> against;

  std::size_t size() const { return offsets.size() - 1; }
};

/// A grid of 3D points, row-major [nu, nv, 3].
struct Grid {
  std::size_t nu = 0;
  std::size_t nv = 0;
  std::vector<double> points;
};

struct GridBatch {
  std::vector<Grid> grids;
  std::vector<std::string> names;  ///< Optional.

  std::size_t size() const { return grids.size(); }
};

/// A triangle mesh, or a point cloud if it has no triangles.
struct Mesh {
  std::vector<double> vertices;  ///< [V, 3]
  std::vector<std::array<std::uint32_t, 3>> triangles;
};

struct MeshBatch {
  std::vector<Mesh> meshes;
  std::vector<std::string> names;  ///< Optional.
  Report report;                   ///< Empty unless an operation made these meshes.

  std::size_t size() const { return meshes.size(); }
};

}  // namespace batten
#pragma GCC visibility pop
