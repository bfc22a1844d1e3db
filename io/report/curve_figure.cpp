#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <functional>
#include <map>

#include "io/report/figures.hpp"
#include "io/text/strings.hpp"

namespace batten::io::report {
namespace {

using engine::preview::CurvePreview;
using engine::preview::Point2;
using engine::preview::SegmentPreview;
using engine::preview::Whisker;

constexpr double paper_unit = 50'000;  // Whole numbers of these stay smooth when a panel is enlarged.

long on_paper(double length) {
  return std::isnan(length) ? 0 : std::lround(std::clamp(length, -99., 99.) * paper_unit);
}

/// Path data, in relative steps to keep them short.
class Pen {
 public:
  Pen& move(const Point2& to) { return step('m', to); }
  Pen& line(const Point2& to) { return step('l', to); }
  Pen& dot(const Point2& at) { return move(at).line(at); }

  Pen& through(const std::vector<Point2>& points) {
    for (std::size_t i = 0; i < points.size(); ++i) step(i == 0 ? 'm' : 'l', points[i]);
    return *this;
  }

  std::string path(const std::string& style, const std::string& more = "") const {
    return data_.empty() ? "" : fmt::format(R"(<path class="{}"{} d="{}"/>)", style, more, data_);
  }

 private:
  Pen& step(char command, const Point2& to) {
    const std::array at{on_paper(to[0]), -on_paper(to[1])};
    data_ += fmt::format("{}{} {}", command, at[0] - at_[0], at[1] - at_[1]);
    at_ = at;
    return *this;
  }

  std::string data_;
  std::array<long, 2> at_{};
};

std::string dots_path(const std::vector<Point2>& points, const std::string& style) {
  Pen pen;
  for (const Point2& point : points) pen.dot(point);
  return pen.path(points.size() > 150 ? style + " many" : style);
}

std::string whiskers_path(const std::vector<Whisker>& whiskers, const std::string& style) {
  Pen pen;
  for (const Whisker& whisker : whiskers) pen.move(whisker.root).line(whisker.tip);
  return pen.path(style);
}

/// The union of the disks, as strokes with round ends in a hundred widths.
std::string disk_paths(const CurvePreview& preview) {
  if (preview.radii.empty()) return "";
  const double grade = *std::max_element(preview.radii.begin(), preview.radii.end()) / 100;
  std::map<long, Pen> pens;
  for (std::size_t i = 1; i < preview.line.size() && grade > 0; ++i) {
    const double radius = grade * std::round((preview.radii[i - 1] + preview.radii[i]) / 2 / grade);
    pens[on_paper(2 * radius)].move(preview.line[i - 1]).line(preview.line[i]);
  }
  std::string svg;
  for (const auto& [width, pen] : pens) svg += pen.path("disk", fmt::format(R"( stroke-width="{}")", width));
  return svg;
}

/// The frame that all panels share. A control point or outlier far from the curve may fall outside it.
std::string view_box(const CurvePreview& preview) {
  BoxN box;
  const auto add = [&](const Point2& point, double margin = 0) {
    box.add(Point2{point[0] - margin, point[1] - margin}, 2);
    box.add(Point2{point[0] + margin, point[1] + margin}, 2);
  };
  for (std::size_t i = 0; i < preview.line.size(); ++i)
    add(preview.line[i], preview.radii.empty() ? 0 : preview.radii[i]);
  for (const Point2& point : preview.polygon) add({std::clamp(point[0], -1., 1.), std::clamp(point[1], -1., 1.)});
  for (const Point2& point : preview.outliers) {
    if (std::max(std::abs(point[0]), std::abs(point[1])) <= 1) add(point);
  }
  for (const SegmentPreview& segment : preview.segments) {
    constexpr double label_width = 0.1;
    if (segment.kind != SegmentKind::arc) continue;
    add({segment.leader.tip[0] + (segment.leader.tip[0] < segment.leader.root[0] ? -label_width : label_width),
         segment.leader.tip[1]});
  }
  for (const Whisker& whisker : preview.deviations) add(whisker.tip);
  for (const Whisker& whisker : preview.comb) add(whisker.tip);
  const double width = std::max({box.width(0), box.width(1), 1e-3}) * 1.08;
  const double height = std::max(box.width(1) + 0.08 * width, 0.4 * width);
  return fmt::format("{} {} {} {}", on_paper(box.middle(0) - width / 2), -on_paper(box.middle(1) + height / 2),
                     on_paper(width), on_paper(height));
}

std::string key(const char* style, const std::string& text) {
  return fmt::format(R"(<span class="key {}">{}</span>)", style, text);
}

/// Each segment in the colour of its kind, with its ends, and the radii of the longest arcs.
std::string sketch_paths(const CurvePreview& preview) {
  constexpr std::size_t most_labels = 24;
  std::array<Pen, 3> pens;
  Pen joints, leaders;
  std::vector<const SegmentPreview*> arcs;
  for (const SegmentPreview& segment : preview.segments) {
    pens[std::size_t(segment.kind)].through(segment.line);
    joints.dot(segment.line[0]).dot(segment.line.back());
    if (segment.kind == SegmentKind::arc) arcs.push_back(&segment);
  }
  std::ranges::stable_sort(arcs, std::greater(), [](const SegmentPreview* arc) { return arc->line.size(); });
  arcs.resize(std::min(arcs.size(), most_labels));
  std::string labels;
  for (const SegmentPreview* arc : arcs) {
    const auto [root, tip] = arc->leader;
    leaders.move(root).line(tip);
    labels += fmt::format(R"(<text class="radius" x="{}" y="{}" text-anchor="{}">R{:.4g}</text>)", on_paper(tip[0]),
                          -on_paper(tip[1]), tip[0] < root[0] ? "end" : "start", arc->radius);
  }
  return pens[0].path("line") + pens[1].path("arc") + pens[2].path("spline") + joints.path("joints") +
         leaders.path("leader") + labels;
}

std::string sketch_keys(const CurvePreview& preview) {
  const auto has = [&](SegmentKind kind) {
    return std::ranges::count(preview.segments, kind, &SegmentPreview::kind) > 0;
  };
  return (has(SegmentKind::line) ? key("line", "Line") : "") + (has(SegmentKind::arc) ? key("arc", "Arc") : "") +
         (has(SegmentKind::spline) ? key("spline", "Spline") : "");
}

}  // namespace

std::string curve_figure(const CurvePreview& preview, const std::string& units) {
  const std::string frame = view_box(preview);
  const std::string curve = Pen().through(preview.line).path("curve");
  const auto panel = [&](const std::string& drawing, const std::string& caption) {
    return fmt::format(
        R"(<figure><svg viewBox="{}" role="img" aria-label="Curve">{}</svg><figcaption>{}</figcaption></figure>)",
        frame, drawing, caption);
  };
  const bool is_sketch = !preview.segments.empty();
  std::string keys = is_sketch                 ? sketch_keys(preview)
                     : preview.polygon.empty() ? "Too many control points to draw"
                                               : key("polygon", "Control polygon");
  if (!preview.samples.empty()) keys += key("samples", "Samples");
  if (!preview.outliers.empty()) keys += key("outliers", "Outliers");
  if (!preview.radii.empty()) keys += key("disk", "Width");
  const std::string shape =
      is_sketch ? sketch_paths(preview)
                : Pen().through(preview.polygon).path("polygon") + curve + dots_path(preview.polygon, "controls");
  std::string html = panel(
      disk_paths(preview) + dots_path(preview.samples, "samples") + shape + dots_path(preview.outliers, "outliers"),
      keys);
  if (!preview.deviations.empty()) {
    const std::string factor = grouped(static_cast<std::size_t>(preview.magnification));
    html += panel(whiskers_path(preview.deviations, "deviation") + curve +
                      Pen().dot(preview.deviations[preview.worst].tip).path("farthest"),
                  key("deviation", "Deviation × " + factor) +
                      key("farthest", fmt::format("Farthest sample, {:.3g}{}", preview.farthest, units)));
  }
  if (!preview.comb.empty()) {
    std::vector<Point2> tips;
    for (const Whisker& tooth : preview.comb) tips.push_back(tooth.tip);
    html += panel(whiskers_path(preview.comb, "comb") + Pen().through(tips).path("comb-edge") + curve,
                  key("comb", "Curvature comb"));
  }
  return R"(<div class="panels">)" + html + "</div>";
}

}  // namespace batten::io::report
