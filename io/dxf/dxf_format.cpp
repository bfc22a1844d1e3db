// DXF of AutoCAD 2007, the first in UTF-8. Curves become splines, and samples become polylines.
#include <fmt/core.h>

#include "batten/toolkit.hpp"
#include "engine/curves/cubics.hpp"
#include "io/cad/cad_sink.hpp"
#include "io/dxf/dxf_frame.hpp"
#include "io/dxf/dxf_reader.hpp"
#include "io/dxf/dxf_text.hpp"
#include "io/text/numbered_text.hpp"
#include "io/text/numbers.hpp"

namespace batten {
namespace {

/// The entities of one batch.
class DxfEntities {
 public:
  /// `curve` is clamped. Its closed flag stays off, because readers disagree on what that means.
  void add_spline(const Curve& curve, std::string_view name) {
    const bool flat = BoxN(curve.control_points, 3).width(2) == 0;
    begin("SPLINE");
    out.text += flat ? "100\nAcDbSpline\n210\n0.0\n220\n0.0\n230\n1.0\n" : "100\nAcDbSpline\n";
    out.text +=
        fmt::format(" 70\n{}\n 71\n{}\n 72\n{}\n 73\n{}\n 74\n0\n", (flat ? 8 : 0) + (curve.weights.empty() ? 0 : 4),
                    curve.degree, curve.knots.size(), curve.size());
    for (const double knot : curve.knots) put(" 40\n", knot);
    for (std::size_t i = 0; i < curve.size(); ++i) {
      put_point(curve, i, 3);
      if (!curve.weights.empty()) put(" 41\n", curve.weights[i]);
    }
    put_name(name);
  }

  /// `line` has degree 1, and repeats its first point if it is closed.
  void add_polyline(const Curve& line, std::string_view name) {
    const std::size_t count = line.size() - (line.closed ? 1 : 0);
    if (BoxN(line.control_points, 3).width(2) > 0) return add_space_polyline(line, count, name);
    begin("LWPOLYLINE");
    out.text += fmt::format("100\nAcDbPolyline\n 90\n{}\n 70\n{}\n", count, line.closed ? 1 : 0);
    put(" 38\n", line.control_points[2]);
    for (std::size_t i = 0; i < count; ++i) put_point(line, i, 2);
    put_name(name);
  }

  NumberedText out;

 private:
  void add_space_polyline(const Curve& line, std::size_t count, std::string_view name) {
    const std::uint64_t owner = begin("POLYLINE");
    out.text +=
        fmt::format("100\nAcDb3dPolyline\n 66\n1\n 10\n0.0\n 20\n0.0\n 30\n0.0\n 70\n{}\n", line.closed ? 9 : 8);
    put_name(name);
    for (std::size_t i = 0; i < count; ++i) {
      begin("VERTEX", &owner);
      out.text += "100\nAcDbVertex\n100\nAcDb3dPolylineVertex\n";
      put_point(line, i, 3);
      out.text += " 70\n32\n";
    }
    begin("SEQEND", &owner);
  }

  std::uint64_t begin(std::string_view type, const std::uint64_t* owner = nullptr) {
    out.text.append("  0\n").append(type).append("\n  5\n");
    out.refer(out.entities);
    out.text += "\n330\n";
    owner != nullptr ? out.refer(*owner) : void(out.text += dxf_model_space);
    out.text += "\n100\nAcDbEntity\n  8\n0\n";
    return out.entities++;
  }

  void put(std::string_view code, double value) {
    append_number(out.text += code, value);
    out.text += '\n';
  }

  void put_point(const Curve& curve, std::size_t i, std::size_t dim) {
    constexpr std::string_view codes[] = {" 10\n", " 20\n", " 30\n"};
    for (std::size_t c = 0; c < dim; ++c) put(codes[c], curve.control_points[3 * i + c]);
  }

  void put_name(std::string_view name) {
    if (!name.empty()) out.text += fmt::format("1001\n{}\n", dxf_application);
    for (const std::string& value : escape_dxf(name)) out.text += fmt::format("1000\n{}\n", value);
  }
};

class DxfSink : public CadSink {
 public:
  explicit DxfSink(const WriteRequest& request) : CadSink(request, "DXF") { file_.write(opening()); }

  Write encode(const Batch& batch) override {
    DxfEntities entities;
    BoxN extents;
    for_each_curve(batch, [&](const Curve& curve, const std::string& name) {
      extents.add(curve.control_points, 3);
      if (kind_of(batch) == Kind::samples) return entities.add_polyline(curve, name);
      for (const Curve& spline : splines_for(curve)) entities.add_spline(spline, name);
    });
    return [this, text = std::move(entities.out), extents] {
      file_.write(text.numbered_from(next_handle_, 16));
      next_handle_ += text.entities;
      extents_.add(extents);
    };
  }

 private:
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
    return dxf_opening(unit != nullptr ? unit->dxf_code : 0, extents_, next_handle_);
  }

  void write_ending() override {
    file_.overwrite(0, opening());
    file_.write(dxf_ending());
  }

  BoxN extents_;
  std::uint64_t next_handle_ = dxf_first_handle;
};

}  // namespace

Format dxf_format() {
  return {"DXF", {".dxf"}, read_dxf, [](const WriteRequest& request) { return std::make_unique<DxfSink>(request); }};
}

}  // namespace batten
