// The two sides of a comparison.
#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "batten/splines.hpp"
#include "engine/meshes/triangle_tree.hpp"

namespace batten::engine::compare {

/// A point of one shape, and how far it is from the other.
struct Probe {
  Vec3 point;           ///< Not finite if the place does not count.
  Vec3 normal;          ///< Zero if the shape has none.
  double distance = 0;  ///< Negative behind the other shape, and NaN if the place does not count.
};

/// A shape is made of facets, on which a MeshPoint names a place. They are triangles, or else arcs or single points.
class Shape {
 public:
  virtual ~Shape() = default;

  /// About `count` places that each stand for an equal share of the shape. A cloud gives all of its points.
  virtual std::vector<MeshPoint> spread(std::size_t count) const = 0;

  /// One place for each vertex of the facets.
  virtual std::vector<MeshPoint> vertices() const = 0;

  /// Sets the point and the normal of a probe for each place.
  virtual void locate(std::span<const MeshPoint> places, std::span<Probe> probes) const = 0;
};

/// A shape from which distances can be measured.
class Target : public Shape {
 public:
  /// Sets the distance of each probe.
  virtual void measure(std::span<Probe> probes) const = 0;
};

/// The facet of a vertex that no facet uses.
inline constexpr std::uint32_t no_facet = ~std::uint32_t{0};

std::vector<MeshPoint> vertex_places(const Mesh& mesh);

/// `scan` must outlive the result.
std::unique_ptr<Target> scan_shape(const Mesh& scan);

/// The facets are within about `chord` of the splines. Both count in `left_out` the items that are not valid, and
/// throw Error if none is. `surfaces` must outlive the result.
std::unique_ptr<Target> surface_shape(const SurfaceBatch& surfaces, double chord, std::size_t& left_out);
std::unique_ptr<Shape> curve_shape(const CurveBatch& curves, double chord, std::size_t& left_out);

}  // namespace batten::engine::compare
