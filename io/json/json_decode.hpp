#pragma once

#include "batten/batch.hpp"
#include "io/json/json_items.hpp"

namespace batten {

/// An element of the list "samples", "curves" or "surfaces" of batten's own JSON, as a batch of one.
/// Throws Error without a place.
Batch decode_json_item(const Json& item, Kind kind);

}  // namespace batten
