#pragma once

#include "io/files/notes.hpp"
#include "io/json/json_items.hpp"

namespace batten {

/// Appends the lines and the rings of a feature or a geometry of RFC 7946.
/// A batch without a dimension takes that of the first position. Throws Error without a place.
void append_geojson(const Json& item, SampleBatch& samples, Notes& notes);

}  // namespace batten
