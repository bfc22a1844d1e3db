// The members of each struct that crosses between C++ and Python, under the names that both sides use.
#pragma once

#include "batten/surface_toolkit.hpp"
#include "batten/trim.hpp"
#include "engine/curves/segments.hpp"
#include "engine/operations/operation.hpp"
#include "io/jobs/info.hpp"

namespace batten::python {

#define FIELD(name) visit(#name, it.name)

void fields(Report& it, auto visit) { FIELD(status), FIELD(reasons), FIELD(measures); }

void fields(Curve& it, auto visit) {
  FIELD(degree), FIELD(dim), FIELD(knots), FIELD(control_points), FIELD(weights), FIELD(radii), FIELD(closed);
}

void fields(Surface& it, auto visit) {
  FIELD(degree_u), FIELD(degree_v), FIELD(nu), FIELD(nv), FIELD(knots_u), FIELD(knots_v), FIELD(control_points);
  FIELD(weights), FIELD(trims), FIELD(trim_rule);
}

void fields(Grid& it, auto visit) { FIELD(nu), FIELD(nv), FIELD(points); }

void fields(Mesh& it, auto visit) { FIELD(vertices), FIELD(triangles); }

void fields(SampleBatch& it, auto visit) {
  FIELD(dim), FIELD(points), FIELD(offsets), FIELD(closed), FIELD(names), FIELD(params), FIELD(radii), FIELD(tangents);
  FIELD(derivative_count), FIELD(derivatives), FIELD(weight_count), FIELD(weights), FIELD(report);
  FIELD(pinned), FIELD(against);
}

void fields(CurveBatch& it, auto visit) {
  FIELD(dim), FIELD(degree), FIELD(knots), FIELD(knot_offsets), FIELD(control_points), FIELD(offsets), FIELD(weights);
  FIELD(radii), FIELD(closed), FIELD(names), FIELD(params), FIELD(param_offsets), FIELD(report);
  FIELD(against), FIELD(contract), FIELD(segment_offsets), FIELD(segment_kinds), FIELD(segment_params);
}

void fields(SegmentArrays& it, auto visit) { FIELD(ends), FIELD(centres), FIELD(normals), FIELD(radii), FIELD(sweeps); }

void fields(SurfaceBatch& it, auto visit) { FIELD(surfaces), FIELD(names), FIELD(report); }

void fields(GridBatch& it, auto visit) { FIELD(grids), FIELD(names); }

void fields(MeshBatch& it, auto visit) { FIELD(meshes), FIELD(names), FIELD(report); }

void fields(Interval& it, auto visit) { FIELD(start), FIELD(end); }

void fields(ClosestPoint& it, auto visit) { FIELD(t), FIELD(distance), FIELD(point); }

void fields(SurfaceQuery& it, auto visit) { FIELD(derivatives), FIELD(normals), FIELD(curvatures); }

void fields(SurfaceValues& it, auto visit) {
  FIELD(points), FIELD(du), FIELD(dv), FIELD(duu), FIELD(duv), FIELD(dvv), FIELD(normals), FIELD(gaussian), FIELD(mean);
}

void fields(Input& it, auto visit) { FIELD(name), FIELD(kinds), FIELD(optional); }

void fields(Signature& it, auto visit) { FIELD(summary), FIELD(inputs); }

void fields(Option& it, auto visit) { FIELD(name), FIELD(help), FIELD(type), FIELD(choices); }

void fields(Summary::Failed& it, auto visit) { FIELD(index), FIELD(name), FIELD(status), FIELD(reason); }

void fields(Summary& it, auto visit) {
  FIELD(kind), FIELD(items), FIELD(points), FIELD(failed), FIELD(first_failures), FIELD(largest);
}

void fields(Deviation& it, auto visit) { FIELD(max), FIELD(rms), FIELD(within), FIELD(farthest); }

void fields(Comparison& it, auto visit) {
  FIELD(tol), FIELD(scan_to_model), FIELD(model_to_scan), FIELD(map), FIELD(distances);
}

void fields(JobResult& it, auto visit) {
  FIELD(summary), FIELD(seconds), FIELD(units), FIELD(notes), FIELD(batch), FIELD(comparison);
}

void fields(KindInfo& it, auto visit) {
  FIELD(summary), FIELD(dim), FIELD(fewest_points), FIELD(most_points), FIELD(closed), FIELD(triangles), FIELD(degrees);
  FIELD(extras), FIELD(lower), FIELD(upper);
}

void fields(FileInfo& it, auto visit) { FIELD(format), FIELD(files), FIELD(units), FIELD(options), FIELD(kinds); }

#undef FIELD

}  // namespace batten::python
