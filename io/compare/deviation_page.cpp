#include "io/compare/deviation_page.hpp"

#include <fmt/core.h>

#include "io/compare/colours.hpp"
#include "io/report/figures.hpp"
#include "io/report/html.hpp"
#include "io/text/json_writer.hpp"

namespace batten::io::compare {
namespace {

using engine::compare::Probe;
using report::element;

constexpr const char* map_script =
#include "compare/map.js.inc"
    ;

/// Keeps a page under 5 MB.
constexpr std::size_t dots_per_map = 110'000;

/// Evenly many from each run of probes. Of a run with one outside the tolerance, the worst is taken.
std::vector<Probe> probes_to_draw(const std::vector<Probe>& probes, double tol) {
  const std::size_t count = std::min(probes.size(), dots_per_map);
  std::vector<Probe> drawn;
  for (std::size_t i = 0; i < count; ++i) {
    const Probe* first = probes.data() + i * probes.size() / count;
    const Probe* worst = std::max_element(first, probes.data() + (i + 1) * probes.size() / count,
                                          [](auto& a, auto& b) { return std::abs(a.distance) < std::abs(b.distance); });
    drawn.push_back(std::abs(worst->distance) > tol ? *worst : *first);
  }
  return drawn;
}

std::string map_figure(const std::vector<Probe>& probes, const Deviation& deviation, double tol) {
  engine::preview::Scene scene;
  std::vector<double> normals;
  std::string bands;
  for (const Probe& probe : probes_to_draw(probes, tol)) {
    scene.dots.insert(scene.dots.end(), {probe.point.x, probe.point.y, probe.point.z});
    normals.insert(normals.end(), {probe.normal.x, probe.normal.y, probe.normal.z});
    bands += static_cast<char>('a' + band_of(probe.distance, tol));
  }
  scene.dots.insert(scene.dots.end(), deviation.farthest.begin(), deviation.farthest.end());
  engine::preview::normalise(scene);
  JsonWriter json;
  json.open_object().member("points", report::packed(scene.dots)).member("normals", report::packed(normals));
  json.member("bands", bands).key("colours").open_array();
  for (const Colour& colour : band_colours) json.array(colour);
  return fmt::format(
      R"(<figure class="map"><canvas role="img" aria-label="Deviation map">This view needs JavaScript.</canvas>)"
      R"(<script type="application/json">{}</script></figure>)",
      json.close_array().close_object().take());
}

std::string legend(double tol, const std::string& units) {
  constexpr double left = 9, width = 42;
  std::string svg = R"(<svg class="legend" viewBox="0 0 480 48" role="img" aria-label="Legend">)";
  for (std::size_t band = 0; band < band_colours.size(); ++band) {
    const auto [red, green, blue] = band_colours[band];
    const double x = left + width * static_cast<double>(band);
    svg += fmt::format(R"(<rect x="{}" y="16" width="{}" height="14" fill="#{:02x}{:02x}{:02x}"/>)", x, width, red,
                       green, blue);
    if (band == 0) continue;
    const double edge = band_edges[band - 1];
    svg += fmt::format(R"(<text x="{}" y="44">{:.2g}</text>)", x, edge * tol);
    if (std::abs(edge) == 1) svg += fmt::format(R"(<path class="tick" d="M{} 2v31"/>)", x);
  }
  return svg + fmt::format(R"(<text x="70" y="11">behind</text><text x="240" y="11">within {:.3g}{}</text>)"
                           R"(<text x="410" y="11">in front</text></svg>)",
                           tol, units);
}

std::string direction_card(const char* heading, const std::vector<Probe>& probes, const Deviation& deviation,
                           double tol, const std::string& units) {
  const auto length = [&](double value) { return fmt::format("{:.3g}{}", value, units); };
  const std::string tiles = report::tile(length(deviation.max), "largest") +
                            report::tile(length(deviation.rms), "RMS") +
                            report::tile(percent_within(deviation), "within", deviation.max > tol ? "bad" : "good");
  report::Tally tally;
  for (const Probe& probe : probes) tally.add(std::abs(probe.distance));
  tally.add(deviation.max);
  const report::Histogram histogram = tally.histogram(false);
  const auto [x, y, z] = deviation.farthest;
  return element(
      "article", "card",
      element("h3", "", heading) + element("ul", "totals", tiles) + map_figure(probes, deviation, tol) +
          legend(tol, units) +
          element("p", "", fmt::format("The ring marks the farthest point, at ({:.6g}, {:.6g}, {:.6g}).", x, y, z)) +
          report::histogram_figure(histogram, false, tol) +
          element("p", "",
                  fmt::format("Measured points by their distance{}. The median is {}.",
                              histogram.logarithmic ? ", on a logarithmic axis" : "", length(tally.quantile(0.5)))));
}

}  // namespace

std::string percent_within(const Deviation& deviation) {
  return fmt::format("{:.4g}%", std::floor(1e4 * deviation.within) / 100);
}

std::string deviation_page(const engine::compare::Survey& survey, const std::string& title, const std::string& units) {
  const Comparison& comparison = survey.comparison;
  const std::string unit = units.empty() ? "" : "&nbsp;" + report::as_text(units, 12);
  std::string cards;
  if (comparison.scan_to_model) {
    cards = direction_card("The scan, by its distance from the model", survey.on_scan, *comparison.scan_to_model,
                           comparison.tol, unit);
  }
  cards += direction_card("The model, by its distance from the scan", survey.on_model, comparison.model_to_scan,
                          comparison.tol, unit);
  const bool within = comparison.is_within();
  std::string header = element("h1", "", report::as_text(title));
  header += element(
      "p", within ? "good" : "bad",
      fmt::format("{} the tolerance of {:.3g}{}.", within ? "All is within" : "Some is outside", comparison.tol, unit));
  for (const std::string& warning : comparison.warnings) header += element("p", "bad", report::as_text(warning));
  return report::document(report::as_text(title) + " – batten compare",
                          element("header", "", header) + element("section", "maps", cards), map_script);
}

}  // namespace batten::io::compare
