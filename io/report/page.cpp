#include "io/report/page.hpp"

#include <fmt/core.h>

#include <set>

#include "engine/core/batches.hpp"
#include "engine/curves/segments.hpp"
#include "engine/operations/configure.hpp"
#include "io/report/figures.hpp"
#include "io/report/html.hpp"
#include "io/text/strings.hpp"

namespace batten::io::report {
namespace {

constexpr const char* report_script =
#include "report/page.js.inc"
    ;

// Points to draw. With the limits of a census and of a preview, these keep a page under 5 MB.
constexpr std::size_t strand_budget = 50'000;
constexpr std::size_t overview_sheet_budget = 40'000;
constexpr std::size_t card_sheet_budget = 6'400;
constexpr std::size_t most_measures = 8;

/// The part of the page for one kind of spline.
class Chapter {
 public:
  Chapter(const Census& census, const std::string& units)
      : census_(census),
        units_(units.empty() ? "" : "&nbsp;" + as_text(units, 12)),
        plural_(kind_name(census.summary.kind)),
        singular_(plural_.substr(0, plural_.size() - 1)) {}

  std::string html() {
    std::string html =
        totals() + element("div", "summary", overview() + element("div", "charts", charts())) + failures();
    if (census_.typical.seen() <= 2) {
      return html + cards("The " + (census_.typical.seen() == 1 ? singular_ : plural_), census_.typical.items());
    }
    html += cards("Worst " + plural_ + ", by error", census_.worst.items());
    html += cards("Typical " + plural_, census_.typical.items());
    return html + cards("Most control points", census_.largest.items());
  }

 private:
  std::string length(double value) const { return fmt::format("{:.3g}{}", value, units_); }
  std::string counted(std::size_t count) const { return grouped(count) + " " + (count == 1 ? singular_ : plural_); }

  std::string totals() const {
    const Summary& summary = census_.summary;
    std::string tiles = tile(grouped(summary.items), summary.items == 1 ? singular_ : plural_);
    tiles += tile(grouped(summary.failed), "failed", summary.failed > 0 ? "bad" : "good");
    if (census_.sample_count > 0) tiles += tile(grouped(census_.sample_count), "samples");
    tiles += tile(grouped(summary.points), "control points");
    if (census_.sample_count > 0 && summary.points > 0) {
      tiles += tile(fmt::format("{:.1f}", 1.0 * census_.sample_count / summary.points), "samples per control point");
    }
    if (census_.errors.size() > 0) tiles += tile(length(census_.errors.largest()), "largest error");
    return element("ul", "totals", tiles);
  }

  static std::string chart(const std::string& title, const Tally& tally, bool whole, std::optional<double> limit,
                           const std::string& units) {
    if (tally.size() == 0) return "";
    const auto spell = [&](double value) {
      return whole ? grouped(std::lround(value)) : fmt::format("{:.3g}{}", value, units);
    };
    const Histogram histogram = tally.histogram(whole);
    const std::string caption = fmt::format("Median {}, largest {}{}", spell(tally.quantile(0.5)),
                                            spell(tally.largest()), histogram.logarithmic ? "; logarithmic axis" : "");
    return element(
        "figure", "card",
        element("h3", "", title) + histogram_figure(histogram, whole, limit) + element("figcaption", "", caption));
  }

  std::string charts() const {
    if (census_.summary.kind == Kind::surfaces && census_.summary.items <= 2) return "";
    const std::string title = census_.measured ? "Error, measured from the samples" : "Error of each " + singular_;
    return chart(title, census_.errors, false, census_.tol, units_) +
           chart("Error, in percent of the tolerance", census_.shares, false, 100, "%") +
           chart("Control points of each " + singular_, census_.control_points, true, {}, "");
  }

  std::string failures() const {
    const Summary& summary = census_.summary;
    if (summary.failed == 0) return "";
    std::string note;
    for (const auto& [status, count] : summary.failed_by_status) {
      note += fmt::format("{}{} <code>{}</code>", note.empty() ? "" : ", ", grouped(count), to_string(status));
    }
    if (summary.failed > census_.failures.size())
      note += fmt::format(". These are the first {}", census_.failures.size());
    std::string rows = "<tr><th>Index<th>Name<th>Status<th>Reason\n";
    for (const Summary::Failed& failed : census_.failures) {
      rows += fmt::format("<tr><td>{}<td>{}<td><code>{}</code><td>{}\n", failed.index, as_text(failed.name),
                          to_string(failed.status), as_text(failed.reason));
    }
    return element("h2", "", "Failed " + plural_) + element("p", "", note + ".") +
           element("div", "card failures", element("table", "", rows));
  }

  /// Trimming loops are not checked until they are drawn. A surface whose loops are refused is drawn whole.
  static engine::preview::SurfaceGrid sheet(const Specimen& specimen, std::size_t budget, std::string& fault) {
    Surface surface = std::get<SurfaceBatch>(specimen.spline).surfaces.front();
    try {
      return engine::preview::grid_of(surface, budget);
    } catch (const Error& error) {
      fault =
          element("p", "bad", fmt::format("Surface {} is drawn untrimmed: {}", specimen.index, as_text(error.what())));
      surface.trims.clear();
      return engine::preview::grid_of(surface, budget);
    }
  }

  std::string surfaces_figure(std::span<const Specimen> specimens, std::size_t budget, bool with_dots) const {
    engine::preview::Scene scene;
    std::string fault;
    for (const Specimen& specimen : specimens)
      scene.sheets.push_back(sheet(specimen, budget / specimens.size(), fault));
    if (with_dots) {
      for (const auto& dot : census_.dots.items()) scene.dots.insert(scene.dots.end(), dot.begin(), dot.begin() + 3);
    }
    return fault + scene_figure(std::move(scene));
  }

  static std::string curves_figure(const std::vector<Specimen>& specimens) {
    engine::preview::Scene scene;
    const std::size_t budget = std::min<std::size_t>(strand_budget / specimens.size(), 2000);
    for (const Specimen& specimen : specimens) {
      scene.strands.push_back(engine::preview::polyline_of(std::get<CurveBatch>(specimen.spline)[0], budget));
    }
    return scene_figure(std::move(scene));
  }

  std::string overview() const {
    const std::vector<Specimen>& specimens = census_.overview.items();
    if (specimens.size() < 2 || dimension_of(specimens.front().spline) < 2) return "";
    const std::size_t all = census_.overview.seen();
    const std::string note = specimens.size() == all
                                 ? counted(all) + ", together"
                                 : fmt::format("{} of {}, at even steps", specimens.size(), counted(all));
    const bool curves = census_.summary.kind == Kind::curves;
    const std::string figure =
        curves ? curves_figure(specimens) : surfaces_figure(specimens, overview_sheet_budget, true);
    return element("div", "card overview",
                   element("h3", "", note) + figure + (curves ? "" : element("p", "", isophote_note)));
  }

  std::string fact(const std::string& name, double value) const {
    if (name == "max_error") return "error " + length(value);
    if (name == "noise") return "noise " + length(value);
    if (name == "rms_error") return "raw samples' RMS error " + length(value);
    if (name == "outliers" || counts_segments(name))
      return fmt::format("{:.0f} {}", value, name.substr(0, name.size() - (value == 1 ? 1 : 0)));
    return fmt::format("{} {:.3g}", as_text(name, 40), value);
  }

  std::string measures(const Specimen& specimen) const {
    std::string facts;
    std::size_t count = 0;
    for (const auto& [name, values] : report_of(specimen.spline).measures) {
      if (std::isnan(values[0]) || (counts_segments(name) && values[0] == 0) || ++count > most_measures) continue;
      facts += element("li", "", fact(name, values[0]));
    }
    return facts;
  }

  /// A curve that does not match its segments is drawn as any other.
  static std::vector<SketchSegment> segments_or_none(const CurveBatch& one) {
    try {
      return segments(one, 0);
    } catch (const Error&) {
      return {};
    }
  }

  std::string curve_body(const Specimen& specimen) const {
    const Curve curve = std::get<CurveBatch>(specimen.spline)[0];
    const engine::preview::CurvePreview preview =
        engine::preview::preview_curve(curve, specimen.samples, census_.kept_samples(specimen),
                                       segments_or_none(std::get<CurveBatch>(specimen.spline)));
    std::string facts = measures(specimen) + element("li", "", grouped(curve.size()) + " control points");
    if (specimen.samples.size() > 0) facts += element("li", "", grouped(specimen.samples.offsets.back()) + " samples");
    facts += element("li", "",
                     fmt::format("degree {}, {}{}", curve.degree, curve.weights.empty() ? "" : "rational, ",
                                 curve.closed ? "closed" : "open"));
    if (preview.size > 0) facts += element("li", "", "diagonal " + length(preview.size));
    if (!preview.plane.empty()) facts += element("li", "", "drawn in " + preview.plane);
    return element("ul", "facts", facts) + curve_figure(preview, units_);
  }

  std::string surface_body(const Specimen& specimen) const {
    const Surface& surface = std::get<SurfaceBatch>(specimen.spline).surfaces.front();
    const bool alone = census_.overview.seen() == 1;
    std::string facts = measures(specimen);
    facts += element("li", "", fmt::format("{} × {} control points", grouped(surface.nu), grouped(surface.nv)));
    facts +=
        element("li", "",
                fmt::format("degree {} × {}{}{}", surface.degree_u, surface.degree_v,
                            surface.weights.empty() ? "" : ", rational", surface.trims.empty() ? "" : ", trimmed"));
    return element("ul", "facts", facts) +
           surfaces_figure({&specimen, 1}, alone ? overview_sheet_budget : card_sheet_budget, alone) +
           (alone ? element("p", "", isophote_note) : "");
  }

  /// Leaves out those that the page has shown already.
  std::string cards(const std::string& title, const std::vector<Specimen>& specimens) {
    const bool curves = census_.summary.kind == Kind::curves;
    std::string html;
    for (const Specimen& specimen : specimens) {
      if (!shown_.insert(specimen.index).second) continue;
      const std::vector<std::string>& names = names_of(specimen.spline);
      const std::string heading = element("span", "index", fmt::format("{} {}", singular_, specimen.index)) +
                                  element("bdi", "name", names.empty() ? "" : as_text(names[0]));
      html += element("article", "card",
                      element("h3", "", heading) + (curves ? curve_body(specimen) : surface_body(specimen)));
    }
    return html.empty() ? "" : element("h2", "", title) + element("div", curves ? "curves" : "surfaces", html);
  }

  static constexpr const char* isophote_note =
      "The stripes are isophotes. They break at a crease, kink at a G¹ seam, and cross a G² seam smoothly.";

  const Census& census_;
  std::string units_;
  std::string plural_;
  std::string singular_;
  std::set<std::size_t> shown_;
};

std::string origin(const Attributes& options) {
  for (const auto& [name, value] : options) {
    if (name == "command") return element("p", "", "Made by " + element("code", "", as_text(to_text(value), 600)));
  }
  return "";
}

}  // namespace

std::string page(const Heading& heading, const std::vector<Census>& censuses) {
  std::string body = element("header", "", element("h1", "", as_text(heading.title)) + origin(heading.options));
  for (const Census& census : censuses) body += element("section", "", Chapter(census, heading.units).html());
  return document(as_text(heading.title) + " – batten report", body, report_script);
}

}  // namespace batten::io::report
