#include <fmt/core.h>

#include "io/report/figures.hpp"

namespace batten::io::report {
namespace {

/// Numbers from -1 to 1 as a JSON string, each in three digits of base 64.
std::string packed(const std::vector<double>& values) {
  constexpr std::string_view digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";
  constexpr int middle = (1 << 17) - 1;
  std::string text = "\"";
  for (const double value : values) {
    const long code = middle + (std::isnan(value) ? 0 : std::lround(std::clamp(value, -1.0, 1.0) * middle));
    for (const int shift : {12, 6, 0}) text += digits[(code >> shift) & 63];
  }
  return text + '"';
}

template <class Item, class Spell>
std::string json_list(const std::vector<Item>& items, const Spell& spell) {
  std::string text;
  for (const Item& item : items) text += (text.empty() ? "" : ",") + spell(item);
  return "[" + text + "]";
}

std::string sheet_json(const engine::preview::SurfaceGrid& sheet) {
  return fmt::format(R"({{"u":{},"v":{},"points":{},"normals":{},"loops":{}}})", packed(sheet.u), packed(sheet.v),
                     packed(sheet.points), packed(sheet.normals), json_list(sheet.loops, packed));
}

std::string strand_json(const engine::preview::Polyline& strand) {
  return fmt::format(R"({{"points":{},"closed":{}}})", packed(strand.points), strand.closed);
}

std::string scene_controls(const engine::preview::Scene& scene) {
  std::string html;
  if (!scene.sheets.empty()) {
    html += R"(<label>Isophotes <input type="range" name="stripes" min="0" max="60" value="16"></label>)"
            R"(<label><input type="checkbox" name="edges" checked> Edges</label>)";
  }
  if (!scene.dots.empty()) html += R"(<label><input type="checkbox" name="dots" checked> Samples</label>)";
  return html;
}

}  // namespace

std::string scene_figure(engine::preview::Scene scene) {
  engine::preview::normalise(scene);
  return fmt::format(
      R"(<figure class="scene"><canvas role="img" aria-label="View in space">This view needs JavaScript.</canvas>)"
      R"(<figcaption>{}</figcaption><script type="application/json">{{"sheets":{},"strands":{},"dots":{}}})"
      "</script></figure>",
      scene_controls(scene), json_list(scene.sheets, sheet_json), json_list(scene.strands, strand_json),
      packed(scene.dots));
}

}  // namespace batten::io::report
