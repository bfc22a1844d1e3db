// The pictures of a page, as HTML. None holds any text from a file.
#pragma once

#include <optional>
#include <string>

#include "engine/preview/curve_preview.hpp"
#include "engine/preview/scene.hpp"
#include "io/report/tally.hpp"

namespace batten::io::report {

/// `limit` is marked if it is within the chart.
std::string histogram_figure(const Histogram& histogram, bool whole, std::optional<double> limit);

/// Panels side by side, at one scale. `units` is HTML, and follows each length.
std::string curve_figure(const engine::preview::CurvePreview& preview, const std::string& units);

/// A canvas with its data, which page.js draws.
std::string scene_figure(engine::preview::Scene scene);

}  // namespace batten::io::report
