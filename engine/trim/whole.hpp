#pragma once

#include "batten/splines.hpp"

namespace batten {

/// The surface without its loops, which CAD files also give to faces that are not trimmed. If they leave a rectangle of
/// parameters, it is that part. Throws Failure for any other trim. `command` is what the user should then do first.
Surface whole_surface(const Surface& surface, const char* command);

}  // namespace batten
