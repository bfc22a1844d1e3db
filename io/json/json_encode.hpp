#pragma once

#include <string>

#include "io/files/format.hpp"

namespace batten {

/// The document up to the bracket that opens its list of items.
std::string json_opening(const WriteRequest& request, Kind kind);

/// Samples, curves or surfaces as elements of that list, each on a line of its own and after a comma.
std::string encode_json_items(const Batch& batch);

}  // namespace batten
