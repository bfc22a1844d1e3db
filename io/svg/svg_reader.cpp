#include "io/svg/svg_reader.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "batten/toolkit.hpp"
#include "engine/core/batches.hpp"
#include "engine/core/failure.hpp"
#include "engine/curves/rewrap.hpp"
#include "engine/geometry/box.hpp"
#include "io/cad/polylines.hpp"
#include "io/cad/resolution.hpp"
#include "io/files/notes.hpp"
#include "io/files/sources.hpp"
#include "io/svg/svg_shapes.hpp"
#include "io/svg/svg_values.hpp"
#include "io/text/encoding.hpp"
#include "io/text/strings.hpp"
#include "io/text/xml.hpp"

namespace batten {
namespace {

/// Where an element is drawn.
struct SvgPlace {
  SvgTransform transform;
  Vec3 viewport;  ///< Its width and height.
  bool is_visible = true;
  int depth = 0;
};

struct ViewBox {
  Vec3 corner;
  Vec3 size;
};

std::optional<ViewBox> view_box_of(pugi::xml_node element) {
  SvgScanner scanner(element.attribute("viewBox").value());
  if (scanner.rest().empty()) return std::nullopt;
  const ViewBox box{scanner.point(), scanner.point()};
  return box.size.x > 0 && box.size.y > 0 ? std::optional(box) : std::nullopt;
}

/// Fits an element's view box into a viewport of this size at the origin.
SvgTransform fitted(pugi::xml_node element, const ViewBox& box, Vec3 size) {
  const std::string_view rule = element.attribute("preserveAspectRatio").value();
  const auto says = [&](const char* word) { return rule.find(word) != std::string_view::npos; };
  double x = size.x / box.size.x, y = size.y / box.size.y;
  if (!says("none")) x = y = says("slice") ? std::max(x, y) : std::min(x, y);
  const double left = says("xMin") ? 0 : says("xMax") ? 1 : 0.5, top = says("YMin") ? 0 : says("YMax") ? 1 : 0.5;
  return {x,
          0,
          0,
          y,
          left * (size.x - x * box.size.x) - x * box.corner.x,
          top * (size.y - y * box.size.y) - y * box.corner.y};
}

/// A property from the `style` attribute, or else from an attribute of its own.
std::string_view property_of(pugi::xml_node element, const char* name) {
  const std::string_view styled = style_value(element.attribute("style").value(), name);
  return styled.empty() ? trim_spaces(element.attribute(name).value()) : styled;
}

class SvgReader : private pugi::xml_tree_walker {
 public:
  explicit SvgReader(const ReadRequest& request) : request_(request), xml_(request.path, "svg") {
    xml_.root().traverse(*this);
  }

  OpenedFile read() {
    const SvgPlace page = guarded(xml_.root(), [&] { return place_page(xml_.root()); });
    draw_children(xml_.root(), page);
    if (curves_.size() == 0) {
      notes_.report(request_.path.string(), request_.warn);
      throw Error(request_.path.string() + ": the drawing has no paths or shapes");
    }
    Batch batch = choose() == Kind::curves ? Batch(std::move(curves_)) : Batch(as_samples());
    drop_empty_names(batch);
    notes_.report(request_.path.string(), request_.warn);
    return {memory_source(std::move(batch)), units_};
  }

 private:
  bool for_each(pugi::xml_node& element) override {
    if (const pugi::xml_attribute id = element.attribute("id")) by_id_.emplace(id.value(), element);
    const std::string_view sheet = local_name(element) == "style" ? element.text().get() : "";
    if (sheet.find("transform:") != std::string_view::npos || sheet.find("display:") != std::string_view::npos) {
      notes_.add("style sheets that may hide or move shapes, and were not applied");
    }
    return true;
  }

  template <class Step>
  std::invoke_result_t<Step> guarded(pugi::xml_node element, const Step& step) const {
    try {
      return step();
    } catch (const Error& error) {
      xml_.fail(element, fmt::format("in {}, {}", excerpt(element.name()), error.what()));
    }
  }

  /// The drawing keeps its own origin. If its width or height is a physical length, it is scaled to true size.
  SvgPlace place_page(pugi::xml_node root) {
    const auto width = parse_svg_length(root.attribute("width").value()),
               height = parse_svg_length(root.attribute("height").value());
    const auto is_physical = [](const std::optional<SvgLength>& length) {
      return length && length->millimetres_per_unit() > 0 && length->value > 0;
    };
    const auto is_fixed = [&](const std::optional<SvgLength>& length) {
      return is_physical(length) || (length && (length->unit.empty() || length->unit == "px"));
    };
    const std::optional<ViewBox> box = view_box_of(root);
    const Vec3 size{is_fixed(width) ? width->resolved(0) : 0, is_fixed(height) ? height->resolved(0) : 0};
    SvgTransform scale;
    if (box && size.x > 0 && size.y > 0) scale = fitted(root, *box, size);
    if (box && (size.x > 0) != (size.y > 0)) scale.a = scale.d = std::max(size.x / box->size.x, size.y / box->size.y);
    double unit = scale.a;
    if (const SvgLength given = is_physical(width) ? width.value_or(SvgLength()) : height.value_or(SvgLength());
        is_physical(given)) {
      units_ = given.unit == "cm" || given.unit == "in" ? given.unit : "mm";
      unit = SvgLength{1, units_}.resolved(0);
    }
    // Editors round the page's size, where they mean one user unit to be one of its unit.
    const auto snapped = [](double factor) { return std::abs(factor - 1) < 1e-6 ? 1 : factor; };
    const SvgTransform upright{.a = snapped(scale.a / unit), .d = -snapped(scale.d / unit)};
    return {upright.after(parse_svg_transform(property_of(root, "transform"))), box ? box->size : size};
  }

  void draw_children(pugi::xml_node parent, const SvgPlace& place) {
    for (const pugi::xml_node child : parent) {
      if (child.type() != pugi::node_element) continue;
      // Of a switch's branches, the first that needs no extension is drawn.
      if (local_name(parent) == "switch" && !child.attribute("requiredExtensions").empty()) continue;
      draw(child, place);
      if (local_name(parent) == "switch") return;
    }
  }

  void draw(pugi::xml_node element, SvgPlace place) {
    constexpr int deepest = 200;
    if (++place.depth > deepest)
      xml_.fail(element,
                fmt::format("elements nest or refer to each other deeper than the limit of {} levels", deepest));
    // Its text counts too, since each copy parses it again.
    double work = 1;
    for (const pugi::xml_attribute attribute : element.attributes())
      work += static_cast<double>(std::string_view(attribute.value()).size()) / 20;
    spend(element, work);
    const std::string_view name = local_name(element), visibility = property_of(element, "visibility");
    if (property_of(element, "display") == "none") return notes_.add("skipped elements that are hidden");
    if (!visibility.empty() && visibility != "inherit") place.is_visible = visibility == "visible";
    place.transform =
        place.transform.after(guarded(element, [&] { return parse_svg_transform(property_of(element, "transform")); }));
    if (!property_of(element, "transform-origin").empty() && !property_of(element, "transform").empty())
      notes_.add("elements whose transform-origin was not applied");
    if (const std::string_view clip = property_of(element, "clip-path"); !clip.empty() && clip != "none")
      notes_.add("elements that are read whole, without their clipping");
    if (name == "g" || name == "a" || name == "switch") return draw_children(element, place);
    if (name == "svg")
      return draw_children(element,
                           guarded(element, [&] { return viewport_in(element, element, moved(element, place)); }));
    if (name == "use") return draw_copy(element, guarded(element, [&] { return moved(element, place); }));
    if (name == "text" || name == "image" || name == "foreignObject")
      return notes_.add("skipped elements of the type " + excerpt(name));
    guarded(element, [&] { add_shape(element, place); });
    spend(element, static_cast<double>(curves_.offsets.back() - std::exchange(counted_, curves_.offsets.back())));
  }

  static SvgPlace moved(pugi::xml_node element, SvgPlace place) {
    place.transform = place.transform.after(
        {.e = length_of(element, "x", place.viewport.x), .f = length_of(element, "y", place.viewport.y)});
    return place;
  }

  /// The place inside a nested drawing or a symbol. The element that uses it may give its size.
  static SvgPlace viewport_in(pugi::xml_node element, pugi::xml_node user, SvgPlace place) {
    const Vec3 outer = place.viewport;
    place.viewport = {length_of(user, "width", outer.x, length_of(element, "width", outer.x, outer.x)),
                      length_of(user, "height", outer.y, length_of(element, "height", outer.y, outer.y))};
    if (const std::optional<ViewBox> box = view_box_of(element)) {
      place.transform = place.transform.after(fitted(element, *box, place.viewport));
      place.viewport = box->size;
    }
    return place;
  }

  void draw_copy(pugi::xml_node use, const SvgPlace& place) {
    const std::string_view link =
        use.find_attribute([](pugi::xml_attribute each) { return std::string_view(each.name()).ends_with("href"); })
            .value();
    const auto found = link.starts_with('#') ? by_id_.find(link.substr(1)) : by_id_.end();
    if (found == by_id_.end()) return notes_.add("skipped uses of elements that are not in the file");
    const pugi::xml_node original = found->second;
    if (local_name(original) != "symbol" && local_name(original) != "svg") return draw(original, place);
    draw_children(original, guarded(original, [&] { return viewport_in(original, use, moved(original, place)); }));
  }

  void add_shape(pugi::xml_node element, const SvgPlace& place) {
    std::optional<std::vector<Curve>> outlines = svg_shape(element, place.viewport);
    if (!outlines) return;
    if (!place.is_visible) return notes_.add("skipped elements that are hidden");
    std::string name = child_text(element, "title");
    if (name.empty()) name = to_utf8(element.attribute("id").value());
    for (Curve& curve : *outlines) {
      for (std::size_t at = 0; at < curve.control_points.size(); at += 2) {
        const Vec3 point = place.transform({curve.control_points[at], curve.control_points[at + 1]});
        curve.control_points[at] = point.x;
        curve.control_points[at + 1] = point.y;
      }
      curves_.push_back(rewrap(curve, resolution(BoxN(curve.control_points, 2))));
      curves_.names.push_back(name);
    }
  }

  /// Copies of copies let a few lines stand for more shapes than any disk holds.
  void spend(pugi::xml_node element, double amount) {
    constexpr double free_amount = 2e5, per_byte = 20;
    if ((spent_ += amount) <= free_amount + per_byte * static_cast<double>(xml_.size())) return;
    xml_.fail(element, fmt::format("the drawing expands to more than the limit of {} points for each byte of the file",
                                   per_byte));
  }

  /// A caller that takes either kind gets samples if all the shapes are straight-sided.
  Kind choose() const {
    const std::string& chosen = request_.options.dataset;
    if (chosen == "curves" || chosen == "samples")
      return choose_kind(request_, {chosen == "curves" ? Kind::curves : Kind::samples});
    const bool is_straight = std::ranges::max(curves_.degree) == 1;
    return is_straight && takes_kind(request_, Kind::samples) ? Kind::samples
                                                              : choose_kind(request_, {Kind::curves, Kind::samples});
  }

  SampleBatch as_samples() {
    SampleBatch samples{.dim = 2, .names = curves_.names};
    for (std::size_t i = 0; i < curves_.size(); ++i) {
      guarded(xml_.root(), [&] { append_as_polyline(curves_[i], samples, notes_); });
      spend(xml_.root(), static_cast<double>(item_points(samples, i)) / 10);
    }
    return samples;
  }

  const ReadRequest& request_;
  XmlFile xml_;
  Notes notes_;
  std::map<std::string_view, pugi::xml_node> by_id_;
  std::string units_;
  CurveBatch curves_{.dim = 2};
  double spent_ = 0;
  std::size_t counted_ = 0;  ///< The control points that are in `spent_`.
};

}  // namespace

OpenedFile read_svg(const ReadRequest& request) { return SvgReader(request).read(); }

}  // namespace batten
