#include <fmt/core.h>

#include "io/report/figures.hpp"
#include "io/text/strings.hpp"

namespace batten::io::report {
namespace {

constexpr double chart_left = 56;
constexpr double chart_width = 350;
constexpr double chart_floor = 160;
constexpr double chart_height = 138;

std::string edge_text(double value, bool whole) {
  return whole ? grouped(static_cast<std::size_t>(std::max(value, 0.0))) : fmt::format("{:.3g}", value);
}

std::string bin_text(const Bin& bin, bool first, bool whole) {
  const std::string upper = edge_text(bin.upper, whole);
  if (whole && bin.upper - bin.lower < 1.5) return upper;
  return first ? "up to " + upper : edge_text(bin.lower + (whole ? 1 : 0), whole) + " to " + upper;
}

std::string count_axis(std::size_t most) {
  const auto step = static_cast<std::size_t>(std::max(engine::preview::round_number_below(most / 2.0), 1.0));
  std::string svg;
  for (std::size_t count = 0; count <= most; count += step) {
    const double y = chart_floor - chart_height * count / most;
    svg += fmt::format(R"(<path class="rule" d="M{} {:.1f}h{}"/><text x="{}" y="{:.1f}" text-anchor="end">{}</text>)",
                       chart_left, y, chart_width, chart_left - 6, y + 4, grouped(count));
  }
  return svg;
}

/// Labels go on the roundest edges, and at most seven of them.
std::string value_axis(const Histogram& histogram, bool whole) {
  const std::vector<Bin>& bins = histogram.bins;
  const double width = chart_width / bins.size();
  const double range = bins.back().upper - bins.front().lower;
  const double step = std::max(engine::preview::round_number_below(range / 2.6), bins[0].upper - bins[0].lower);
  const bool few_decades = bins.back().upper < 300 * bins.front().upper;
  std::string svg;
  double free_from = 0;
  for (std::size_t i = 0; i < bins.size(); ++i) {
    const double edge = bins[i].upper;
    const double round =
        few_decades ? engine::preview::round_number_below(edge * 1.001) : std::pow(10, std::round(std::log10(edge)));
    const double nearest = histogram.logarithmic ? round : step * std::round(edge / step);
    const double x = chart_left + width * (i + (whole && edge - bins[i].lower < 1.5 ? 0.5 : 1));
    if (std::abs(edge - nearest) > 1e-6 * edge || x < free_from) continue;
    svg += fmt::format(
        R"(<path class="tick" d="M{0:.1f} {1}v4"/><text x="{0:.1f}" y="{2}" text-anchor="middle">{3}</text>)", x,
        chart_floor, chart_floor + 17, edge_text(edge, whole));
    free_from = x + 44;
  }
  return svg;
}

std::string limit_mark(const std::vector<Bin>& bins, double limit) {
  for (std::size_t i = 0; i < bins.size(); ++i) {
    const double share = (limit - bins[i].lower) / (bins[i].upper - bins[i].lower);
    if (share <= 0 || share > 1.000001) continue;
    return fmt::format(
        R"(<path class="limit" d="M{0:.1f} 16V{1}"/><text x="{0:.1f}" y="11" text-anchor="middle">tolerance</text>)",
        chart_left + chart_width * (i + share) / bins.size(), chart_floor);
  }
  return "";
}

}  // namespace

std::string histogram_figure(const Histogram& histogram, bool whole, std::optional<double> limit) {
  const std::vector<Bin>& bins = histogram.bins;
  std::size_t most = 1;
  for (const Bin& bin : bins) most = std::max(most, bin.count);
  std::string svg =
      R"(<svg class="histogram" viewBox="0 0 436 184" role="img" aria-label="Histogram">)" + count_axis(most);
  const double width = chart_width / bins.size();
  for (std::size_t i = 0; i < bins.size(); ++i) {
    if (bins[i].count == 0) continue;
    const double height = std::max(chart_height * bins[i].count / most, 2.0);  // One in a million still shows.
    const double bar = std::min(width - 1, 40.0);
    svg += fmt::format(R"(<rect x="{:.1f}" y="{:.1f}" width="{:.1f}" height="{:.1f}"><title>{}: {}</title></rect>)",
                       chart_left + width * (i + 0.5) - bar / 2, chart_floor - height, bar, height,
                       bin_text(bins[i], i == 0, whole), grouped(bins[i].count));
  }
  return svg + value_axis(histogram, whole) + (limit ? limit_mark(bins, *limit) : "") + "</svg>";
}

}  // namespace batten::io::report
