// The pictures of a page, as HTML. None holds any text from a file.
#pragma once

#include <optional>
#include <string>

#include "engine/portraits/curve_portrait.hpp"
#include "engine/portraits/scene.hpp"
#include "io/report/tally.hpp"

namespace batten::report {

/// `limit` is marked if it is within the chart.
std::string histogram_figure(const Histogram& histogram, bool whole, std::optional<double> limit);

/// Panels side by side, at one scale. `units` is HTML, and follows each length.
std::string curve_figure(const portraits::CurvePortrait& portrait, const std::string& units);

/// A canvas with its data, which page.js draws.
std::string scene_figure(portraits::Scene scene);

}  // namespace batten::report
