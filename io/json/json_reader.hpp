#pragma once

#include "io/files/format.hpp"

namespace batten {

/// GeoJSON as samples, or the samples, curves or surfaces of batten's own JSON.
OpenedFile read_json(const ReadRequest& request);

}  // namespace batten
