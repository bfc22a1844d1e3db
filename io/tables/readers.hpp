// The readers of points, on text or a stream that is already open. `request.path` names it in messages.
#pragma once

#include <iosfwd>
#include <memory>

#include "io/files/format.hpp"
#include "io/text/text_reader.hpp"

namespace batten {

/// A table with a point in each row, as curves or as a cloud.
OpenedFile read_table(TextReader text, const ReadRequest& request);

/// An airfoil in Selig's or Lednicer's layout, as an open curve. Other text is read as a table.
OpenedFile read_airfoil(TextReader text, const ReadRequest& request);

/// A NumPy array, as curves, grids or a cloud. The stream must be able to seek.
OpenedFile read_npy(std::unique_ptr<std::istream> stream, const ReadRequest& request);

}  // namespace batten
