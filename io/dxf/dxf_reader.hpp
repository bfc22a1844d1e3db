#pragma once

#include <functional>

#include "io/files/format.hpp"
#include "io/text/text_reader.hpp"

namespace batten {

/// The splines of a drawing as curves, or its polylines as samples. `open` is called twice: first to see which it has.
OpenedFile read_dxf(const std::function<TextReader()>& open, const ReadRequest& request);

}  // namespace batten
