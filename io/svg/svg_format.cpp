// SVG: a path for each curve, seen from above. The paths keep the curves' own coordinates, in a group that flips y.
#include <fmt/core.h>

#include <array>
#include <memory>
#include <numbers>

#include "batten/toolkit.hpp"
#include "engine/curves/cubics.hpp"
#include "io/cad/cad_sink.hpp"
#include "io/svg/svg_reader.hpp"
#include "io/text/numbers.hpp"
#include "io/text/strings.hpp"

namespace batten {
namespace {

void append_point(std::string& out, char command, const double* point) {
  append_number(out += command, point[0]);
  append_number(out += ',', point[1]);
}

/// The path data of a curve in composite Bézier form, of degree 1 to 3, after its first point.
void append_spans(std::string& out, const Curve& bezier) {
  const std::size_t degree = bezier.degree;
  for (std::size_t i = 1; i < bezier.size(); ++i)
    append_point(out, (i - 1) % degree == 0 ? " LQC"[degree] : ' ', &bezier.control_points[3 * i]);
}

/// SVG finds an arc's centre from its ends, which fails as they near each other. So the longest arcs come in halves.
void append_arc(std::string& out, const SketchSegment& arc) {
  const int parts = arc.sweep > 1.9 * std::numbers::pi ? 2 : 1;
  for (int part = 1; part <= parts; ++part) {
    double end[3];
    (part == parts ? to_vec3(arc.end) : point_on_arc(arc, arc.sweep / 2)).store(end);
    append_point(out, 'A', std::array{arc.radius, arc.radius}.data());
    out += fmt::format(" 0 {:d},{:d}", arc.sweep / parts > std::numbers::pi, arc.normal[2] > 0);
    append_point(out, ' ', end);
  }
}

class SvgSink : public CadSink {
 public:
  explicit SvgSink(const WriteRequest& request) : CadSink(request, "SVG") {
    file_.write(opening());
    if (request.flat) held_ = std::make_unique<OutputFile>(OutputFile::scratch(request.target, request.path.string()));
  }

  Write encode(const Batch& batch) override {
    return in_order_if_flat([this, &batch] { return encode_curves(batch); });
  }

 private:
  Write encode_curves(const Batch& batch) {
    std::string paths;
    BoxN extents;
    for_each_curve(batch, [&](const CurveToWrite& item) {
      const std::string path = path_of(item, extents);
      item.layer ? hold(*item.layer, path) : void(paths += path);
    });
    return [this, paths = std::move(paths), extents] {
      file_.write(paths);
      extents_.add(extents);
    };
  }

  std::string path_of(const CurveToWrite& item, BoxN& extents) {
    const BoxN box(item.curve.control_points, 3);
    if (box.low[2] != 0 || box.high[2] != 0)
      notes_.add("SVG cannot hold a third dimension, but --flat lays sections flat; curves written without z");
    std::string path = "<path d=\"";
    if (item.segments.empty()) {
      const Curve bezier = drawable(item.curve);
      extents.add(bezier.control_points, 3);
      append_point(path, 'M', bezier.control_points.data());
      append_spans(path, bezier);
    } else {
      extents.add(box);
      append_point(path, 'M', item.segments[0].start.data());
    }
    for (const SketchSegment& segment : item.segments) {
      if (segment.kind == SegmentKind::line) {
        append_point(path, 'L', segment.end.data());
      } else if (segment.normal[0] == 0 && segment.normal[1] == 0 && segment.kind == SegmentKind::arc) {
        append_arc(path, segment);
      } else {
        append_spans(path, drawable(segment_curve(item.curve, segment)));
      }
    }
    if (item.curve.closed && ends_meet(item.curve)) path += 'Z';
    return path + (item.name.empty() ? "\"/>\n" : "\"><title>" + escape_markup(item.name) + "</title></path>\n");
  }

  Curve drawable(const Curve& curve) {
    if (curve.degree == 1 || (curve.degree <= 3 && curve.weights.empty())) return to_bezier(curve);
    notes_.add("SVG has no rational curves and none above degree 3; curves redrawn as cubics to 1e-7 of their size");
    return to_bezier(follow_with_cubics(curve, resolution(curve.control_points)));
  }

  /// A layer is one group, so its paths wait in a scratch file until all are known.
  void hold(std::size_t layer, const std::string& path) {
    layers_.resize(planes_.names().size());
    std::vector<Bytes>& runs = layers_[layer];
    if (runs.empty() || runs.back().end != held_->size()) runs.push_back({held_->size(), 0});
    held_->write(path);
    runs.back().end = held_->size();
  }

  void write_layers() {
    for (std::size_t layer = 0; layer < layers_.size(); ++layer) {
      file_.write(
          fmt::format(R"(<g xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape" inkscape:groupmode="layer" )"
                      "inkscape:label=\"{}\" id=\"layer{}\">\n",
                      planes_.names()[layer], layer + 1));
      for (const Bytes& run : layers_[layer]) file_.write(*held_, run.start, run.end);
      file_.write("</g>\n");
    }
  }

  /// The size on paper: true size in a unit that suits paper, and otherwise 1000 pixels along the longer side.
  std::string paper_size(double width, double height) const {
    const std::string& unit = request_.units;
    const bool native = unit == "mm" || unit == "cm" || unit == "in";
    const LengthUnit* known = find_length_unit(unit);
    const double scale = native ? 1 : known != nullptr ? known->millimetres : 1000 / std::max(width, height);
    return fmt::format(R"(width="{0}{2}" height="{1}{2}")", scale * width, scale * height,
                       native             ? unit
                       : known != nullptr ? "mm"
                                          : "");
  }

  /// Its length does not depend on the extents, which are known only at the end.
  std::string opening() const {
    const double longer = std::max(extents_.width(0), extents_.width(1));
    const double margin = longer > 0 ? longer / 50 : 1;
    const double width = extents_.width(0) + 2 * margin;
    const double height = extents_.width(1) + 2 * margin;
    const std::string frame =
        fmt::format(R"({} viewBox="{} {} {} {}" stroke-width="{:.3g}")", paper_size(width, height),
                    extents_.low[0] - margin, -extents_.high[1] - margin, width, height, margin / 12);
    return fmt::format(R"svg(<?xml version="1.0" encoding="UTF-8"?>
<svg xmlns="http://www.w3.org/2000/svg" {:220}>
<g transform="scale(1,-1)" fill="none" stroke="black" stroke-linecap="round" stroke-linejoin="round">
)svg",
                       frame);
  }

  void write_ending() override {
    write_layers();
    file_.overwrite(0, opening());
    file_.write("</g>\n</svg>\n");
  }

  struct Bytes {
    std::uint64_t start, end;
  };

  BoxN extents_;
  std::unique_ptr<OutputFile> held_;
  std::vector<std::vector<Bytes>> layers_;
};

}  // namespace

Format svg_format() {
  return {"SVG", {".svg"}, read_svg, [](const WriteRequest& request) { return std::make_unique<SvgSink>(request); },
          false, true};
}

}  // namespace batten
