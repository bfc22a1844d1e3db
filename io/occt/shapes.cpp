#include "io/occt/shapes.hpp"

#include <BRepBuilderAPI_NurbsConvert.hxx>
#include <BRepTools.hxx>
#include <BRepTools_WireExplorer.hxx>
#include <BRep_Tool.hxx>
#include <Geom2dConvert.hxx>
#include <Geom2d_BSplineCurve.hxx>
#include <Geom2d_TrimmedCurve.hxx>
#include <GeomAdaptor_Curve.hxx>
#include <GeomAdaptor_Surface.hxx>
#include <GeomConvert.hxx>
#include <Geom_BSplineCurve.hxx>
#include <Geom_BSplineSurface.hxx>
#include <Geom_BezierCurve.hxx>
#include <Geom_BezierSurface.hxx>
#include <Geom_TrimmedCurve.hxx>
#include <NCollection_Array1.hxx>
#include <NCollection_IndexedMap.hxx>
#include <Precision.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopTools_ShapeMapHasher.hxx>
#include <TopoDS.hxx>

#include <algorithm>
#include <cmath>
#include <optional>

namespace batten {
namespace {

/// Shapes without repeats, numbered from 1 in the order in which they were added.
using ShapeSet = NCollection_IndexedMap<TopoDS_Shape, TopTools_ShapeMapHasher>;

std::vector<double> plain_array(const NCollection_Array1<double>& values) { return {values.begin(), values.end()}; }

/// A Geom_BSplineCurve or Geom2d_BSplineCurve that is not periodic.
template <class Spline>
Curve open_curve(const Spline& spline, int dim) {
  Curve curve{.degree = spline.Degree(), .dim = dim, .knots = plain_array(spline.KnotSequence())};
  for (int i = 1; i <= spline.NbPoles(); ++i) {
    for (int c = 1; c <= dim; ++c) curve.control_points.push_back(spline.Pole(i).Coord(c));
    if (spline.IsRational()) curve.weights.push_back(spline.Weight(i));
  }
  return curve;
}

/// The part of a spline that an edge uses. A periodic curve comes clamped.
Curve edge_curve(const GeomAdaptor_Curve& edge) {
  const Handle(Geom_BSplineCurve) spline = edge.GetType() == GeomAbs_BezierCurve
                                               ? GeomConvert::CurveToBSplineCurve(edge.Bezier())
                                               : Handle(Geom_BSplineCurve)::DownCast(edge.BSpline()->Copy());
  const double slack = 1e-9 * (spline->LastParameter() - spline->FirstParameter());
  const bool whole = std::abs(edge.FirstParameter() - spline->FirstParameter()) <= slack &&
                     std::abs(edge.LastParameter() - spline->LastParameter()) <= slack;
  if (!whole) spline->Segment(edge.FirstParameter(), edge.LastParameter());
  if (spline->IsPeriodic()) spline->SetNotPeriodic();
  return open_curve(*spline, 3);
}

TrimLoop wire_loop(const TopoDS_Wire& wire, const TopoDS_Face& face, bool backwards) {
  TrimLoop loop;
  for (BRepTools_WireExplorer edges(wire, face); edges.More(); edges.Next()) {
    double first = 0;
    double last = 0;
    const Handle(Geom2d_Curve) in_plane = BRep_Tool::CurveOnSurface(edges.Current(), face, first, last);
    if (in_plane.IsNull() || !(first < last)) continue;
    if (!in_plane->IsPeriodic()) {
      first = std::max(first, in_plane->FirstParameter());
      last = std::min(last, in_plane->LastParameter());
    }
    const Handle(Geom2d_BSplineCurve) spline =
        Geom2dConvert::CurveToBSplineCurve(new Geom2d_TrimmedCurve(in_plane, first, last));
    if (spline->IsPeriodic()) spline->SetNotPeriodic();
    if ((edges.Current().Orientation() == TopAbs_REVERSED) != backwards) spline->Reverse();
    loop.push_back(open_curve(*spline, 2));
  }
  if (backwards) std::ranges::reverse(loop);
  return loop;
}

/// A face may cross the seam of a periodic surface, whose domain then has to move.
void open_around(Geom_BSplineSurface& spline, const TopoDS_Face& face) {
  if (!spline.IsUPeriodic() && !spline.IsVPeriodic()) return;
  double domain[4];
  double used[4];
  spline.Bounds(domain[0], domain[1], domain[2], domain[3]);
  BRepTools::UVBounds(face, used[0], used[1], used[2], used[3]);
  bool moved = false;
  for (const int k : {0, 2}) {
    const double period = domain[k + 1] - domain[k];
    const bool inside = used[k] > domain[k] - 1e-6 * period && used[k + 1] < domain[k + 1] + 1e-6 * period;
    if (inside || !(k == 0 ? spline.IsUPeriodic() : spline.IsVPeriodic())) continue;
    domain[k] = used[k];
    domain[k + 1] = std::min(used[k + 1], used[k] + period);
    moved = true;
  }
  if (moved) spline.Segment(domain[0], domain[1], domain[2], domain[3]);
  if (spline.IsUPeriodic()) spline.SetUNotPeriodic();
  if (spline.IsVPeriodic()) spline.SetVNotPeriodic();
}

/// Turns the normal round by running u backwards, and mirrors the loops with it.
void reverse_u(Geom_BSplineSurface& spline, std::vector<TrimLoop>& loops) {
  for (TrimLoop& loop : loops) {
    for (Curve& piece : loop) {
      for (std::size_t i = 0; i < piece.control_points.size(); i += 2)
        piece.control_points[i] = spline.UReversedParameter(piece.control_points[i]);
    }
  }
  spline.UReverse();
}

/// The surface's normal is that of the face.
Surface face_surface(const GeomAdaptor_Surface& geometry, TopoDS_Face face) {
  const bool is_reversed = face.Orientation() == TopAbs_REVERSED;
  face.Orientation(TopAbs_FORWARD);
  const Handle(Geom_BSplineSurface) spline = geometry.GetType() == GeomAbs_BezierSurface
                                                 ? GeomConvert::SurfaceToBSplineSurface(geometry.Bezier())
                                                 : Handle(Geom_BSplineSurface)::DownCast(geometry.BSpline()->Copy());
  open_around(*spline, face);
  std::vector<TrimLoop> loops;
  for (TopExp_Explorer wires(face, TopAbs_WIRE); wires.More(); wires.Next()) {
    TrimLoop loop = wire_loop(TopoDS::Wire(wires.Current()), face, is_reversed);
    if (!loop.empty()) loops.push_back(std::move(loop));
  }
  if (is_reversed) reverse_u(*spline, loops);
  Surface surface{.degree_u = spline->UDegree(),
                  .degree_v = spline->VDegree(),
                  .nu = static_cast<std::size_t>(spline->NbUPoles()),
                  .nv = static_cast<std::size_t>(spline->NbVPoles()),
                  .knots_u = plain_array(spline->UKnotSequence()),
                  .knots_v = plain_array(spline->VKnotSequence()),
                  .trims = std::move(loops)};
  for (int i = 1; i <= spline->NbUPoles(); ++i) {
    for (int j = 1; j <= spline->NbVPoles(); ++j) {
      for (int c = 1; c <= 3; ++c) surface.control_points.push_back(spline->Pole(i, j).Coord(c));
      if (spline->Weights() != nullptr) surface.weights.push_back(spline->Weight(i, j));
    }
  }

  return surface;
}

std::string name_of(const TopoDS_Shape& shape, const ShapeNames& names) {
  const auto name = names.find(shape.TShape().get());
  return name != names.end() ? name->second : std::string();
}

/// The curve of an edge, over the range of all the pieces that the edge is one of.
std::optional<GeomAdaptor_Curve> whole_edge(const TopoDS_Edge& edge, const std::vector<TopoDS_Edge>& pieces) {
  double first = 0;
  double last = 0;
  const Handle(Geom_Curve) curve = BRep_Tool::Curve(edge, first, last);
  if (curve.IsNull()) return std::nullopt;
  const double period = curve->IsPeriodic() ? curve->Period() : 0, slack = 1e-7 * (period > 0 ? period : last - first);
  const auto meet = [&](double a, double b) {
    return std::abs(period > 0 ? std::remainder(a - b, period) : a - b) <= slack;
  };
  std::vector<std::pair<double, double>> ranges;
  for (const TopoDS_Edge& piece : pieces) {
    if (piece.IsPartner(edge)) continue;
    auto& [from, to] = ranges.emplace_back();
    BRep_Tool::Range(piece, from, to);
  }
  for (std::size_t before = 0; before != ranges.size();) {
    before = ranges.size();
    std::erase_if(ranges, [&](const std::pair<double, double>& range) {
      const bool follows = meet(range.first, last), leads = !follows && meet(range.second, first);
      if (follows) last += range.second - range.first;
      if (leads) first -= range.second - range.first;
      return follows || leads;
    });
  }
  return GeomAdaptor_Curve(curve, first, period > 0 ? std::min(last, first + period) : last);
}

void collect_edge(const GeomAdaptor_Curve& geometry, CadCurve item, CadContents& contents) {
  const GeomAbs_CurveType type = geometry.GetType();
  const double first = geometry.FirstParameter(), last = geometry.LastParameter();
  if (type == GeomAbs_BSplineCurve || type == GeomAbs_BezierCurve) {
    item.curve = edge_curve(geometry);
  } else if (type > GeomAbs_Parabola || Precision::IsInfinite(first) || Precision::IsInfinite(last)) {
    ++contents.other_curves[type > GeomAbs_Parabola ? "offset curves" : "curves without ends"];
    return;
  } else {
    const Handle(Geom_BSplineCurve) spline =
        GeomConvert::CurveToBSplineCurve(new Geom_TrimmedCurve(geometry.Curve(), first, last));
    if (spline->IsPeriodic()) spline->SetNotPeriodic();
    item.curve = open_curve(*spline, 3);
    item.spline = false;
  }
  contents.curves.push_back(std::move(item));
}

/// The edges along which faces close on themselves.
ShapeSet seams_of(const ShapeSet& faces) {
  ShapeSet seams;
  for (int i = 1; i <= faces.Extent(); ++i) {
    for (TopExp_Explorer edges(faces(i), TopAbs_EDGE); edges.More(); edges.Next()) {
      if (BRep_Tool::IsClosed(TopoDS::Edge(edges.Current()), TopoDS::Face(faces(i)))) seams.Add(edges.Current());
    }
  }
  return seams;
}

void collect_face(const TopoDS_Face& face, const ShapeNames& names, CadContents& contents) {
  constexpr const char* kinds[] = {"planes", "cylinders", "cones", "spheres", "tori"};
  const GeomAdaptor_Surface geometry(BRep_Tool::Surface(face));
  const GeomAbs_SurfaceType type = geometry.GetType();
  if (type == GeomAbs_BSplineSurface || type == GeomAbs_BezierSurface) {
    contents.surfaces.push_back({face_surface(geometry, face), name_of(face, names)});
  } else if (contents.all_faces) {
    const TopoDS_Face converted = TopoDS::Face(BRepBuilderAPI_NurbsConvert(face, true).Shape());
    contents.surfaces.push_back({face_surface(BRep_Tool::Surface(converted), converted), name_of(face, names)});
  } else {
    ++contents.other_surfaces[type <= GeomAbs_Torus ? kinds[type] : "swept or offset surfaces"];
  }
}

}  // namespace

void collect_splines(const TopoDS_Shape& shape, const ShapeNames& names, const EdgePieces& pieces,
                     CadContents& contents) {
  // Free edges come first, in the file's order.
  ShapeSet edges;
  for (TopExp_Explorer loose(shape, TopAbs_EDGE, TopAbs_FACE); loose.More(); loose.Next()) edges.Add(loose.Current());
  const int free_edges = edges.Extent();
  TopExp::MapShapes(shape, TopAbs_EDGE, edges);
  ShapeSet faces;
  TopExp::MapShapes(shape, TopAbs_FACE, faces);
  ShapeSet passed = pieces.empty() ? seams_of(faces) : ShapeSet();
  const auto take_edge = [&](const TopoDS_Edge& edge, bool free) {
    const auto own = pieces.find(edge.TShape().get());
    if (own == pieces.end() ? !free && (!pieces.empty() || passed.Contains(edge))
                            : passed.Contains(own->second[0].Located(edge.Location())))
      return;
    if (own != pieces.end()) passed.Add(own->second[0].Located(edge.Location()));
    if (const auto geometry = whole_edge(edge, own != pieces.end() ? own->second : std::vector<TopoDS_Edge>()))
      collect_edge(*geometry, {.name = name_of(edge, names), .free = free}, contents);
  };
  for (int i = 1; i <= edges.Extent() + faces.Extent(); ++i) {
    try {
      if (i <= edges.Extent()) {
        take_edge(TopoDS::Edge(edges(i)), i <= free_edges);
      } else {
        collect_face(TopoDS::Face(faces(i - edges.Extent())), names, contents);
      }
    } catch (const Standard_Failure&) {
      ++contents.damaged;
    }
  }
  std::stable_partition(contents.curves.begin(), contents.curves.end(),
                        [](const CadCurve& item) { return item.spline; });
}

}  // namespace batten
