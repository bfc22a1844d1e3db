#pragma once

#include "io/files/format.hpp"
#include "io/text/text_reader.hpp"

namespace batten {

/// GeoJSON as samples, or the samples, curves or surfaces of batten's own JSON.
OpenedFile read_json(TextReader text, const ReadRequest& request);

}  // namespace batten
