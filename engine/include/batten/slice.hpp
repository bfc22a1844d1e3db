// Sections of meshes and point clouds by parallel planes.
#pragma once

#include <optional>
#include <vector>

#include "batten/samples.hpp"

#pragma GCC visibility push(default)
namespace batten {

enum class Axis { x, y, z };

/// A plane's height is the dot product of its points with the unit normal. Give one of `count`, `step` and `at`.
struct SliceOptions {
  std::optional<Axis> axis;    ///< The planes' normal. With no `normal` either, this is x.
  std::vector<double> normal;  ///< Three numbers, of any length but zero.
  std::optional<int> count;    ///< Cuts the middle of each of this many equal layers.
  std::optional<double> step;  ///< Cuts the middle of layers this thick, from the lowest point up.
  std::vector<double> at;      ///< Cuts at these heights.
  /// Loose ends that are this near are joined. By default that is 1e-5 of a mesh's diagonal, which closes the cracks
  /// that rounding leaves, and about six times a cloud's spacing.
  std::optional<double> gap;
  /// Of the slab that is taken from a cloud around each plane. By default about four times the cloud's spacing.
  std::optional<double> thickness;
  bool longest = false;  ///< Keeps only the longest curve of each plane, as a loft needs.
};

/// Cuts a mesh, or a cloud if it has no triangles, into 3D polylines, working on the planes in parallel.
/// The curves come plane by plane from the lowest, and in a plane from the longest. A closed one runs anticlockwise
/// about the normal and does not repeat its first point. The measures "plane" and "height" say where each curve lies.
/// Vertices that are not finite are left out, with their triangles. So are the stray points of a cloud.
/// The report warns of strays, and of planes that give no curve. Throws Error if no plane gives one.
/// The sections of a mesh are marked Against::polyline, and those of a cloud are not.
SampleBatch slice(const Mesh& mesh, const SliceOptions& options);

/// The sections of each mesh in turn. With several meshes, a curve's name or a warning starts with the mesh's name.
SampleBatch slice(const MeshBatch& batch, const SliceOptions& options);

}  // namespace batten
#pragma GCC visibility pop
