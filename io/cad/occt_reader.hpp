#pragma once

#include "io/files/format.hpp"
#include "io/occt/interface.hpp"

namespace batten {

/// The spline curves or the spline faces of a STEP or IGES file, in the file's own unit. Warns of all that it skips.
OpenedFile read_with_occt(const ReadRequest& request, CadFormat format);

}  // namespace batten
