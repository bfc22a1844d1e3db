#pragma once

#include "batten/splines.hpp"

namespace batten {

/// Turns the boundary of a CAD face into trimming loops. CAD systems leave small gaps between edges and let them
/// overhang the domain; both are closed, up to a hundredth of the domain. A boundary that only follows the domain's
/// edge is dropped. Returns false, with the surface left whole, if the loops are still unsound.
/// Throws Error if the surface is not valid.
bool mend_loops(Surface& surface);

}  // namespace batten
