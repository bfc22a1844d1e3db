#include "io/cad/cad_sink.hpp"

#include <fmt/core.h>

#include <numeric>
#include <utility>

#include "batten/surface_toolkit.hpp"
#include "engine/core/batches.hpp"
#include "engine/core/failure.hpp"
#include "engine/curves/knots.hpp"
#include "engine/curves/rewrap.hpp"
#include "engine/curves/validate.hpp"
#include "engine/geometry/vectors.hpp"
#include "engine/surfaces/net.hpp"

namespace batten {
namespace {

const std::string& name_at(const std::vector<std::string>& names, std::size_t i) {
  static const std::string none;
  return names.empty() ? none : names[i];
}

Curve polyline_of(const SampleBatch& samples, std::size_t i, bool closed) {
  pass_on_failure(samples.report, i);
  const std::size_t dim = samples.dim;
  const double* first = samples.points.data() + samples.offsets[i] * dim;
  const double* last = samples.points.data() + samples.offsets[i + 1] * dim;
  Curve curve{.degree = 1, .dim = samples.dim, .control_points = {first, last}, .closed = closed};
  if (curve.size() < 2) throw Failure(Status::too_few_points, "");
  if (closed && !std::equal(first, first + dim, last - dim)) {
    curve.control_points.insert(curve.control_points.end(), first, first + dim);
  }
  curve.knots.resize(curve.size() + 2);
  std::iota(curve.knots.begin() + 1, curve.knots.end(), 0.0);
  curve.knots.back() -= 1;
  validate(curve);
  return curve;
}

/// A signal gets its Greville abscissae for x, which makes x the parameter.
void move_into_space(Curve& curve) {
  if (curve.dim == 3) return;
  std::vector<double> points(3 * curve.size());
  for (std::size_t i = 0; i < curve.size(); ++i) {
    const double* knots = &curve.knots[i + 1];
    if (curve.dim == 1) points[3 * i] = std::accumulate(knots, knots + curve.degree, 0.0) / curve.degree;
    std::copy_n(&curve.control_points[i * curve.dim], std::min(curve.dim, 3),
                &points[3 * i + (curve.dim == 1 ? 1 : 0)]);
  }
  curve.closed = curve.closed && curve.dim > 1;
  curve.control_points = std::move(points);
  curve.dim = 3;
}

}  // namespace

CadSink::CadSink(const WriteRequest& request, const char* format)
    : request_(request), format_(format), file_(request.target, request.path.string()) {}

void CadSink::finish() {
  write_ending();
  file_.close();
  notes_.report(request_.path.string(), request_.warn);
}

void CadSink::for_each_curve(const Batch& batch, const std::function<void(CurveToWrite&)>& visit) {
  const auto* samples = std::get_if<SampleBatch>(&batch);
  const auto* curves = std::get_if<CurveBatch>(&batch);
  if (samples == nullptr && curves == nullptr) {
    throw Error(
        fmt::format("{}: batten cannot write {} as {}", request_.path.string(), kind_name(kind_of(batch)), format_));
  }
  const std::vector<std::uint8_t> closed = samples != nullptr ? closed_flags(*samples) : std::vector<std::uint8_t>();
  const auto load = [&](std::size_t i) {
    Curve curve = samples != nullptr ? polyline_of(*samples, i, closed[i] != 0) : valid_curve(*curves, i);
    curve.radii.clear();
    move_into_space(curve);
    for (double& coordinate : curve.control_points) coordinate *= scale_;
    return curve;
  };
  // Straight curves at the start take their plane from the first that has one.
  for (std::size_t i = 0; request_.flat && planes_.names().empty() && i < item_count(batch); ++i) {
    try {
      if (planes_.note_direction(load(i))) break;
    } catch (const Failure&) {
      continue;
    }
  }
  std::size_t written = 0;
  for (std::size_t i = 0; i < item_count(batch); ++i) {
    try {
      CurveToWrite item{load(i), name_at(names_of(batch), i)};
      if (request_.flat) item.layer = planes_.lay_flat(item.curve);
      if (request_.flat && !item.layer) notes_.add("curves that lie in no plane, and were not laid flat");
      if (curves != nullptr) measure(item, *curves, i);
      item.segments.empty() ? visit_parts(item, visit) : visit(item);
      ++written;
    } catch (const Failure& failure) {
      note_left_out("curves", failure);
    }
  }
  const bool radii = !(samples != nullptr ? samples->radii : curves->radii).empty();
  if (radii) notes_.add(format_ + " cannot hold radii; curves written as their centre lines", written);
  if (dimension_of(batch) == 1) notes_.add("curves of one dimension, written as graphs over their parameter", written);
  if (dimension_of(batch) > 3)
    notes_.add(format_ + " cannot hold more than three dimensions; curves cut down", written);
}

void CadSink::measure(CurveToWrite& item, const CurveBatch& curves, std::size_t index) {
  try {
    item.segments = measure_segments(curves, index, item.curve);
  } catch (const Failure&) {
    notes_.add("curves that do not match their segments, written as splines");
  }
  if (item.segments.size() == 1 && item.segments[0].kind == SegmentKind::spline) item.segments.clear();
  // CAD would lose the digits of an arc that cannot be told from its chord.
  const double least_sag = item.segments.empty() ? 0 : 1e-3 * resolution(item.curve.control_points);
  for (SketchSegment& segment : item.segments) {
    if (segment.kind == SegmentKind::arc && segment.radius * segment.sweep * segment.sweep / 8 <= least_sag &&
        segment.sweep < 1e-6)
      segment.kind = SegmentKind::line;
  }
}

void CadSink::visit_parts(CurveToWrite& item, const std::function<void(CurveToWrite&)>& visit) {
  weld_knots(item.curve, resolution(item.curve.control_points));
  const std::vector<double> jumps = repeated_knots(item.curve, item.curve.degree + 1);
  if (jumps.size() == 2) return visit(item);
  for (std::size_t k = 1; k < jumps.size(); ++k) {
    CurveToWrite part{segment(item.curve, {jumps[k - 1], jumps[k]}), item.name, {}, item.layer};
    visit(part);
  }
  notes_.add("curves split at a gap, where a knot is repeated more often than their degree");
}

Sink::Write CadSink::in_order_if_flat(const std::function<Write()>& encode) const {
  if (!request_.flat) return encode();
  return [encode] { encode()(); };
}

void CadSink::for_each_surface(const SurfaceBatch& batch,
                               const std::function<void(const Surface&, const std::string&, std::size_t)>& visit) {
  for (std::size_t i = 0; i < batch.size(); ++i) {
    try {
      Surface surface = clamp(valid_surface(batch, i));
      for (double& coordinate : surface.control_points) coordinate *= scale_;
      visit(surface, name_at(batch.names, i), i);
    } catch (const Error& error) {
      note_left_out("surfaces", error);
    }
  }
}

void CadSink::note_left_out(const char* items, const Error& error) {
  const auto* failure = dynamic_cast<const Failure*>(&error);
  const Status status = failure != nullptr ? failure->status() : Status::invalid_curve;
  notes_.add(fmt::format("{} left out as {}", items, to_string(status)));
}

const LengthUnit& CadSink::convert_to_millimetres(const LengthUnit& unit) {
  if (request_.warn)
    request_.warn(fmt::format("{}: {} has no unit {}, so the coordinates are converted to mm", request_.path.string(),
                              format_, unit.name));
  scale_ = unit.millimetres;
  return length_units[0];
}

const LengthUnit& CadSink::required_unit() const {
  if (const LengthUnit* unit = find_length_unit(request_.units)) return *unit;
  if (request_.warn) {
    request_.warn(
        fmt::format("{}: {} needs a unit, so the file says mm; --units sets another", request_.path.string(), format_));
  }
  return length_units[0];
}

bool ends_meet(const Curve& curve) {
  const Interval range = domain(curve);
  const double gap = distance(evaluate(curve, range.start).data(), evaluate(curve, range.end, 0, Side::left).data(), 3);
  return gap <= resolution(curve.control_points);
}

bool edges_meet(const Surface& surface, bool along_u) {
  const double tol = resolution(surface.control_points);
  const std::size_t across = along_u ? (surface.nu - 1) * surface.nv : surface.nv - 1;
  for (std::size_t k = 0; k < (along_u ? surface.nv : surface.nu); ++k) {
    const double* point = &surface.control_points[3 * (along_u ? k : k * surface.nv)];
    if (distance(point, point + 3 * across, 3) > tol) return false;
  }
  return true;
}

}  // namespace batten
