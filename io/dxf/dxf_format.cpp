// DXF of AutoCAD 2007, the first in UTF-8. Curves become splines, sketches lines and arcs, and samples polylines.
#include <memory>

#include "batten/toolkit.hpp"
#include "engine/curves/cubics.hpp"
#include "io/cad/cad_sink.hpp"
#include "io/dxf/dxf_entities.hpp"
#include "io/dxf/dxf_frame.hpp"
#include "io/dxf/dxf_reader.hpp"

namespace batten {
namespace {

class DxfSink : public CadSink {
 public:
  explicit DxfSink(const WriteRequest& request) : CadSink(request, "DXF") {
    if (request.flat) {
      held_ = std::make_unique<OutputFile>(OutputFile::scratch(request.target, request.path.string()));
    } else {
      file_.write(opening());
    }
  }

  Write encode(const Batch& batch) override {
    return in_order_if_flat([this, &batch] { return encode_curves(batch); });
  }

 private:
  Write encode_curves(const Batch& batch) {
    DxfEntities entities;
    BoxN extents;
    for_each_curve(batch, [&](const CurveToWrite& item) {
      extents.add(item.curve.control_points, 3);
      entities.layer = item.layer ? planes_.names()[*item.layer] : "0";
      if (kind_of(batch) == Kind::samples) return entities.add_polyline(item.curve, item.name);
      const auto add_splines = [&](const Curve& curve) {
        for (const Curve& spline : splines_for(curve)) entities.add_spline(spline, item.name);
      };
      if (item.segments.empty()) add_splines(item.curve);
      for (const SketchSegment& segment : item.segments) {
        if (segment.kind == SegmentKind::line) entities.add_line(segment, item.name);
        if (segment.kind == SegmentKind::arc) entities.add_arc(segment, item.name);
        if (segment.kind == SegmentKind::spline) add_splines(segment_curve(item.curve, segment));
      }
    });
    return [this, text = std::move(entities.out), extents] {
      (held_ ? *held_ : file_).write(text.numbered_from(next_handle_, 16));
      next_handle_ += text.entities;
      extents_.add(extents);
    };
  }

  /// The curve within DXF's limits: degree 11, and counts of 16 bits.
  std::vector<Curve> splines_for(const Curve& curve) {
    constexpr int highest_degree = 11;
    constexpr std::size_t most_knots = 32'767;
    const bool high = curve.degree > highest_degree;
    if (high) notes_.add("DXF has no curves above degree 11; curves redrawn as cubics to 1e-7 of their size");
    Curve spline = high ? follow_with_cubics(curve, resolution(curve.control_points)) : clamp(curve);
    if (curve.closed && ends_meet(curve))
      std::copy_n(spline.control_points.begin(), 3, spline.control_points.end() - 3);
    if (spline.knots.size() <= most_knots) return {std::move(spline)};
    notes_.add("a DXF spline holds 32,767 knots; curves written in several pieces");
    std::vector<Curve> parts;
    for (std::size_t first = spline.degree, last = 0; first < spline.size(); first = last) {
      last = std::min(first + most_knots - 3 * highest_degree, spline.size());
      if (spline.knots[first] < spline.knots[last])
        parts.push_back(segment(spline, {spline.knots[first], spline.knots[last]}));
    }
    return parts;
  }

  std::string opening() const {
    const LengthUnit* unit = find_length_unit(request_.units);
    return dxf_opening(unit != nullptr ? unit->dxf_code : 0, extents_, next_handle_, planes_.names());
  }

  void write_ending() override {
    if (held_) {
      file_.write(opening());
      file_.write(*held_);
    } else {
      file_.overwrite(0, opening());
    }
    file_.write(dxf_ending());
  }

  std::unique_ptr<OutputFile> held_;  ///< With --flat: the entities, until their layers are known.
  BoxN extents_;
  std::uint64_t next_handle_ = dxf_first_handle;
};

}  // namespace

Format dxf_format() {
  return {"DXF", {".dxf"}, read_dxf, [](const WriteRequest& request) { return std::make_unique<DxfSink>(request); },
          false, true};
}

}  // namespace batten
