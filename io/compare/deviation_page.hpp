#pragma once

#include <string>

#include "engine/compare/compare.hpp"

namespace batten::io::compare {

/// A comparison as one HTML page. `title` and `units` are plain text.
std::string deviation_page(const engine::compare::Survey& survey, const std::string& title, const std::string& units);

/// Such as "99.2%". It never rounds up to 100%.
std::string percent_within(const Deviation& deviation);

}  // namespace batten::io::compare
