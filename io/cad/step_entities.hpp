// Geometry and topology as the entities of ISO 10303-42.
#pragma once

#include <map>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "engine/curves/segments.hpp"
#include "engine/trim/faces.hpp"
#include "io/text/numbered_text.hpp"

namespace batten {

/// Whether two edges are one line of constant parameter run both ways, as at the seam of a closed surface.
bool are_seam_twins(const FaceEdge& a, const FaceEdge& b, double tol);

/// The entities of one batch. Each function adds one, after those that it refers to, and returns its number.
class StepEntities {
 public:
  using Id = std::uint64_t;

  /// A curve in 2D or 3D, with its knots as they are.
  Id curve(const Curve& curve, std::string_view name = {});

  /// A composite curve of lines, circles and splines, or just one of those.
  Id sketch(const Curve& curve, std::span<const SketchSegment> segments, std::string_view name);

  Id surface(const Surface& surface, std::string_view name);

  /// A surface model of one face. Points closer than `tol` become one vertex.
  Id face_model(Id surface, const FaceLoops& loops, std::string_view name, double tol);

  /// The vertices and edges that faces may have in common. The faces' loops must outlive it.
  struct Topology {
    std::multimap<double, std::pair<const double*, Id>> vertices;  ///< By x.
    std::map<const FaceEdge*, Id> edges;
    std::vector<const FaceEdge*> unpaired;
  };

  /// A face, turned over unless `same_sense`.
  Id face(Id surface, std::span<const FaceLoop> loops, std::string_view name, double tol, bool same_sense,
          Topology& topology);

  /// A face in the plane of a parallelogram. Each loop runs back along its edges, and the first is the outer one.
  Id flat_face(const Surface& plane, std::span<const std::vector<Id>> edges, std::string_view name, bool same_sense);

  Id closed_shell(std::span<const Id> faces);
  Id solid(Id shell, std::span<const Id> cavities, std::string_view name);

  const NumberedText& text() const { return out_; }

 private:
  struct Face;

  Id begin(std::string_view text);
  void put(std::string_view text) { out_.text += text; }
  void put_reference(Id id);
  void put_references(std::span<const Id> ids);
  void put_reals(std::span<const double> values);
  void put_knots(std::span<const double> knots, bool multiplicities);
  /// An entity from a pattern in which each # stands for the next of `ids`.
  Id entity(std::string_view pattern, std::initializer_list<Id> ids);
  std::vector<Id> points(std::span<const double> coordinates, std::size_t dim);

  Id direction(Vec3 vector);
  Id segment(const Curve& curve, const SketchSegment& segment, std::string_view name);

  Id vertex(Face& face, const double* point);
  Id plane_curve(const Face& face, const Curve& curve);
  Id edge_curve(Face& face, const FaceEdge& edge, const FaceEdge* twin);
  Id edge_loop(Face& face, const FaceLoop& loop);
  Id bounded_face(Id surface, std::span<const Id> loops, std::string_view name, bool same_sense);

  NumberedText out_;
};

}  // namespace batten
