#include "io/cad/step_entities.hpp"

#include <algorithm>
#include <map>

#include "batten/toolkit.hpp"
#include "engine/geometry/vectors.hpp"
#include "io/cad/cad_sink.hpp"
#include "io/cad/escapes.hpp"
#include "io/text/numbers.hpp"

namespace batten {
namespace {

/// Short lines suit readers with a fixed buffer.
void separate_item(std::string& text, std::size_t index, std::size_t per_line) {
  if (index > 0) text += index % per_line == 0 ? ",\n" : ",";
}

const char* step_logical(bool value) { return value ? ".T." : ".F."; }

}  // namespace

bool are_seam_twins(const FaceEdge& a, const FaceEdge& b, double tol) {
  const std::size_t count = a.in_space.size();
  if (a.in_plane.size() != 2 || b.in_plane.size() != 2 || b.in_space.size() != count) return false;
  for (std::size_t i = 0; i < count; ++i) {
    if (distance(&a.in_space.control_points[3 * i], &b.in_space.control_points[3 * (count - 1 - i)], 3) > tol) {
      return false;
    }
  }
  return true;
}

struct StepEntities::Face {
  Id surface;
  Id plane;  ///< The context of curves in (u, v).
  double tol;
  Topology& topology;
};

StepEntities::Id StepEntities::begin(std::string_view text) {
  put_reference(out_.entities);
  out_.text += '=';
  put(text);
  return out_.entities++;
}

void StepEntities::put_reference(Id id) {
  out_.text += '#';
  out_.refer(id);
}

void StepEntities::put_references(std::span<const Id> ids) {
  put("(");
  for (std::size_t i = 0; i < ids.size(); ++i) {
    separate_item(out_.text, i, 10);
    put_reference(ids[i]);
  }
  put(")");
}

void StepEntities::put_reals(std::span<const double> values) {
  out_.text += '(';
  for (std::size_t i = 0; i < values.size(); ++i) {
    separate_item(out_.text, i, 5);
    append_real(out_.text, values[i]);
  }
  out_.text += ')';
}

void StepEntities::put_knots(std::span<const double> knots, bool multiplicities) {
  put("(");
  for (std::size_t i = 0, index = 0; i < knots.size(); ++index) {
    const std::size_t first = i;
    while (i < knots.size() && knots[i] == knots[first]) ++i;
    separate_item(out_.text, index, multiplicities ? 40 : 5);
    if (multiplicities) {
      append_integer(out_.text, static_cast<std::int64_t>(i - first));
    } else {
      append_real(out_.text, knots[first]);
    }
  }
  put("),\n");
}

StepEntities::Id StepEntities::entity(std::string_view pattern, std::initializer_list<Id> ids) {
  const Id id = begin("");
  for (const Id reference : ids) {
    const std::size_t mark = pattern.find('#');
    put(pattern.substr(0, mark));
    put_reference(reference);
    pattern.remove_prefix(mark + 1);
  }
  put(pattern);
  put(";\n");
  return id;
}

std::vector<StepEntities::Id> StepEntities::points(std::span<const double> coordinates, std::size_t dim) {
  std::vector<Id> ids(coordinates.size() / dim);
  for (std::size_t i = 0; i < ids.size(); ++i) {
    ids[i] = begin("CARTESIAN_POINT('',");
    put_reals(coordinates.subspan(i * dim, dim));
    put(");\n");
  }
  return ids;
}

StepEntities::Id StepEntities::curve(const Curve& curve, std::string_view name) {
  const std::vector<Id> poles = points(curve.control_points, curve.dim);
  const bool rational = !curve.weights.empty();
  const Id id =
      begin(rational ? "(BOUNDED_CURVE() B_SPLINE_CURVE(" : "B_SPLINE_CURVE_WITH_KNOTS(" + step_string(name) + ",");
  put(std::to_string(curve.degree) + ",");
  put_references(poles);
  put(",\n.UNSPECIFIED.,");
  put(step_logical(curve.closed));
  put(rational ? ",.U.) B_SPLINE_CURVE_WITH_KNOTS(" : ",.U.,");
  put_knots(curve.knots, true);
  put_knots(curve.knots, false);
  put(".UNSPECIFIED.)");
  if (rational) {
    put(" CURVE() GEOMETRIC_REPRESENTATION_ITEM() RATIONAL_B_SPLINE_CURVE(\n");
    put_reals(curve.weights);
    put(") REPRESENTATION_ITEM(" + step_string(name) + "))");
  }
  put(";\n");
  return id;
}

StepEntities::Id StepEntities::direction(Vec3 vector) {
  double coordinates[3];
  unit(vector).store(coordinates);
  const Id id = begin("DIRECTION('',");
  put_reals(coordinates);
  put(");\n");
  return id;
}

StepEntities::Id StepEntities::segment(const Curve& curve, const SketchSegment& segment, std::string_view name) {
  if (segment.kind == SegmentKind::spline) return this->curve(segment_curve(curve, segment), name);
  const Vec3 start = to_vec3(segment.start), way = to_vec3(segment.end) - start;
  const Id from = points(segment.start, 3)[0];
  Id basis = 0;
  if (segment.kind == SegmentKind::line) {
    basis = entity("LINE('',#,#)", {from, entity("VECTOR('',#,1.)", {direction(way)})});
  } else {
    const Id placement = entity(
        "AXIS2_PLACEMENT_3D('',#,#,#)",
        {points(segment.centre, 3)[0], direction(to_vec3(segment.normal)), direction(start - to_vec3(segment.centre))});
    basis = begin("CIRCLE(" + step_string(is_whole_circle(segment) ? name : "") + ",");
    put_reference(placement);
    append_real(out_.text += ',', segment.radius);
    put(");\n");
    if (is_whole_circle(segment) && curve.closed && segment.params.end - segment.params.start == 1) return basis;
  }
  const Id to = points(segment.end, 3)[0], id = begin("TRIMMED_CURVE(" + step_string(name) + ",");
  put_reference(basis);
  for (const auto& [point, param] :
       {std::pair(from, 0.0), std::pair(to, segment.kind == SegmentKind::line ? norm(way) : segment.sweep)}) {
    put(",(");
    put_reference(point);
    append_real(out_.text += ",PARAMETER_VALUE(", param);
    put("))");
  }
  put(",.T.,.PARAMETER.);\n");
  return id;
}

StepEntities::Id StepEntities::sketch(const Curve& curve, std::span<const SketchSegment> segments,
                                      std::string_view name) {
  if (segments.size() == 1) return segment(curve, segments[0], name);
  std::vector<Id> parts;
  for (const SketchSegment& each : segments) {
    const bool is_last = parts.size() + 1 == segments.size() && !curve.closed;
    parts.push_back(entity(
        is_last ? "COMPOSITE_CURVE_SEGMENT(.DISCONTINUOUS.,.T.,#)" : "COMPOSITE_CURVE_SEGMENT(.CONTINUOUS.,.T.,#)",
        {segment(curve, each, {})}));
  }
  const Id id = begin("COMPOSITE_CURVE(" + step_string(name) + ",");
  put_references(parts);
  put(",.U.);\n");
  return id;
}

StepEntities::Id StepEntities::surface(const Surface& surface, std::string_view name) {
  const std::vector<Id> poles = points(surface.control_points, 3);
  const bool rational = !surface.weights.empty();
  const Id id = begin(rational ? "(BOUNDED_SURFACE() B_SPLINE_SURFACE("
                               : "B_SPLINE_SURFACE_WITH_KNOTS(" + step_string(name) + ",");
  put(std::to_string(surface.degree_u) + "," + std::to_string(surface.degree_v) + ",(");
  for (std::size_t i = 0; i < surface.nu; ++i) {
    separate_item(out_.text, i, 1);
    put_references(std::span(poles).subspan(i * surface.nv, surface.nv));
  }
  put("),\n.UNSPECIFIED.,");
  for (const bool along_u : {true, false}) put(step_logical(edges_meet(surface, along_u)) + std::string(","));
  put(rational ? ".U.) B_SPLINE_SURFACE_WITH_KNOTS(" : ".U.,");
  for (const bool multiplicities : {true, false}) {
    put_knots(surface.knots_u, multiplicities);
    put_knots(surface.knots_v, multiplicities);
  }
  put(".UNSPECIFIED.)");
  if (rational) {
    put(" GEOMETRIC_REPRESENTATION_ITEM() RATIONAL_B_SPLINE_SURFACE((\n");
    for (std::size_t i = 0; i < surface.nu; ++i) {
      separate_item(out_.text, i, 1);
      put_reals(std::span(surface.weights).subspan(i * surface.nv, surface.nv));
    }
    put(")) REPRESENTATION_ITEM(" + step_string(name) + ") SURFACE())");
  }
  put(";\n");
  return id;
}

StepEntities::Id StepEntities::vertex(Face& face, const double* point) {
  const auto last = face.topology.vertices.upper_bound(point[0] + face.tol);
  for (auto known = face.topology.vertices.lower_bound(point[0] - face.tol); known != last; ++known) {
    if (distance(known->second.first, point, 3) <= face.tol) return known->second.second;
  }
  const Id id = entity("VERTEX_POINT('',#)", {points({point, 3}, 3)[0]});
  face.topology.vertices.insert({point[0], {point, id}});
  return id;
}

StepEntities::Id StepEntities::plane_curve(const Face& face, const Curve& curve) {
  const Id definition = entity("DEFINITIONAL_REPRESENTATION('',(#),#)", {this->curve(curve), face.plane});
  return entity("PCURVE('',#,#)", {face.surface, definition});
}

StepEntities::Id StepEntities::edge_curve(Face& face, const FaceEdge& edge, const FaceEdge* twin) {
  const std::vector<double>& poles = edge.in_space.control_points;
  const Id start = vertex(face, poles.data());
  const Id end = vertex(face, &poles[poles.size() - 3]);
  const Id in_space = curve(edge.in_space);
  const Id in_plane = plane_curve(face, edge.in_plane);
  if (twin == nullptr) {
    const Id geometry = entity("SURFACE_CURVE('',#,(#),.PCURVE_S1.)", {in_space, in_plane});
    return entity("EDGE_CURVE('',#,#,#,.T.)", {start, end, geometry});
  }
  Curve other_side = reverse(twin->in_plane);
  other_side.knots = edge.in_plane.knots;
  const Id seam = entity("SEAM_CURVE('',#,(#,#),.PCURVE_S1.)", {in_space, in_plane, plane_curve(face, other_side)});
  return entity("EDGE_CURVE('',#,#,#,.T.)", {start, end, seam});
}

/// STEP has no edges of zero length: the neighbours of a collapsed one share a vertex.
StepEntities::Id StepEntities::edge_loop(Face& face, const FaceLoop& loop) {
  std::map<const FaceEdge*, Id> seams;
  std::vector<Id> oriented;
  std::vector<const FaceEdge*> added;
  for (auto edge = loop.begin(); edge != loop.end(); ++edge) {
    if (edge->collapsed) continue;
    if (const auto seam = seams.find(&*edge); seam != seams.end()) {
      oriented.push_back(entity("ORIENTED_EDGE('',*,*,#,.F.)", {seam->second}));
      continue;
    }
    std::vector<const FaceEdge*>& unpaired = face.topology.unpaired;
    const auto neighbour =
        std::ranges::find_if(unpaired, [&](const FaceEdge* other) { return are_seam_twins(*edge, *other, face.tol); });
    if (neighbour != unpaired.end()) {
      oriented.push_back(entity("ORIENTED_EDGE('',*,*,#,.F.)", {face.topology.edges.at(*neighbour)}));
      unpaired.erase(neighbour);
      continue;
    }
    const auto twin = std::find_if(edge + 1, loop.end(),
                                   [&](const FaceEdge& other) { return are_seam_twins(*edge, other, face.tol); });
    const Id id = edge_curve(face, *edge, twin != loop.end() ? &*twin : nullptr);
    face.topology.edges[&*edge] = id;
    if (twin == loop.end()) added.push_back(&*edge);
    if (twin != loop.end()) seams[&*twin] = id;
    oriented.push_back(entity("ORIENTED_EDGE('',*,*,#,.T.)", {id}));
  }
  face.topology.unpaired.insert(face.topology.unpaired.end(), added.begin(), added.end());
  if (oriented.empty()) return entity("VERTEX_LOOP('',#)", {vertex(face, loop[0].in_space.control_points.data())});
  const Id id = begin("EDGE_LOOP('',");
  put_references(oriented);
  put(");\n");
  return id;
}

StepEntities::Id StepEntities::bounded_face(Id surface, std::span<const Id> loops, std::string_view name,
                                            bool same_sense) {
  const std::string ending = std::string(",") + step_logical(same_sense) + ")";
  std::vector<Id> bounds;
  for (const Id loop : loops)
    bounds.push_back(entity((bounds.empty() ? "FACE_OUTER_BOUND('',#" : "FACE_BOUND('',#") + ending, {loop}));
  const Id id = begin("ADVANCED_FACE(" + step_string(name) + ",");
  put_references(bounds);
  put(",");
  put_reference(surface);
  put(ending + ";\n");
  return id;
}

StepEntities::Id StepEntities::face(Id surface, std::span<const FaceLoop> loops, std::string_view name, double tol,
                                    bool same_sense, Topology& topology) {
  const Id plane = entity(
      "(GEOMETRIC_REPRESENTATION_CONTEXT(2) PARAMETRIC_REPRESENTATION_CONTEXT() REPRESENTATION_CONTEXT('',''))", {});
  Face own{surface, plane, tol, topology};
  std::vector<Id> ids;
  for (const FaceLoop& loop : loops) ids.push_back(edge_loop(own, loop));
  return bounded_face(surface, ids, name, same_sense);
}

StepEntities::Id StepEntities::flat_face(const Surface& plane, std::span<const std::vector<Id>> edges,
                                         std::string_view name, bool same_sense) {
  const double* corners = plane.control_points.data();
  const Vec3 along = Vec3::at(corners + 6) - Vec3::at(corners), across = Vec3::at(corners + 3) - Vec3::at(corners);
  const Id placement =
      entity("AXIS2_PLACEMENT_3D('',#,#,#)",
             {points({corners, 3}, 3)[0], direction(cross(unit(along), unit(across))), direction(along)});
  std::vector<Id> loops;
  for (const std::vector<Id>& loop : edges) {
    std::vector<Id> oriented;
    for (const Id edge : loop) oriented.push_back(entity("ORIENTED_EDGE('',*,*,#,.F.)", {edge}));
    loops.push_back(begin("EDGE_LOOP('',"));
    put_references(oriented);
    put(");\n");
  }
  return bounded_face(entity("PLANE('',#)", {placement}), loops, name, same_sense);
}

StepEntities::Id StepEntities::closed_shell(std::span<const Id> faces) {
  const Id id = begin("CLOSED_SHELL('',");
  put_references(faces);
  put(");\n");
  return id;
}

StepEntities::Id StepEntities::solid(Id shell, std::span<const Id> cavities, std::string_view name) {
  std::vector<Id> voids;
  for (const Id cavity : cavities) voids.push_back(entity("ORIENTED_CLOSED_SHELL('',*,#,.F.)", {cavity}));
  const Id id = begin((voids.empty() ? "MANIFOLD_SOLID_BREP(" : "BREP_WITH_VOIDS(") + step_string(name) + ",");
  put_reference(shell);
  if (!voids.empty()) put(","), put_references(voids);
  put(");\n");
  return id;
}

StepEntities::Id StepEntities::face_model(Id surface, const FaceLoops& loops, std::string_view name, double tol) {
  Topology topology;
  const Id shell = entity("OPEN_SHELL('',(#))", {face(surface, loops, name, tol, true, topology)});
  const Id model = begin("SHELL_BASED_SURFACE_MODEL(" + step_string(name) + ",");
  put_references({&shell, 1});
  put(");\n");
  return model;
}

}  // namespace batten
