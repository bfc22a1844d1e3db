#include <fmt/core.h>

#include "io/report/figures.hpp"
#include "io/report/html.hpp"
#include "io/text/json_writer.hpp"

namespace batten::io::report {
namespace {

void write_sheet(JsonWriter& json, const engine::preview::SurfaceGrid& sheet) {
  json.open_object().member("u", packed(sheet.u)).member("v", packed(sheet.v));
  json.member("points", packed(sheet.points)).member("normals", packed(sheet.normals));
  json.key("loops").open_array();
  for (const std::vector<double>& loop : sheet.loops) json.value(packed(loop));
  json.close_array().close_object();
}

std::string scene_json(const engine::preview::Scene& scene) {
  JsonWriter json;
  json.open_object().key("sheets").open_array();
  for (const engine::preview::SurfaceGrid& sheet : scene.sheets) write_sheet(json, sheet);
  json.close_array().key("strands").open_array();
  for (const engine::preview::Polyline& strand : scene.strands) {
    json.open_object().member("points", packed(strand.points)).member("closed", strand.closed).close_object();
  }
  return json.close_array().member("dots", packed(scene.dots)).close_object().take();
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
      R"(<figcaption>{}</figcaption><script type="application/json">{}</script></figure>)",
      scene_controls(scene), scene_json(scene));
}

}  // namespace batten::io::report
