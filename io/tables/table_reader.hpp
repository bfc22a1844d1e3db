#pragma once

#include "io/files/format.hpp"
#include "io/text/text_reader.hpp"

namespace batten {

/// A table with a point in each row, as curves or as a cloud. `request.path` names the text in messages.
OpenedFile read_table(TextReader text, const ReadRequest& request);

}  // namespace batten
