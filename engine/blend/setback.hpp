// Corner blending: two curves that meet or cross are cut back, which leaves a gap to blend across.
#pragma once

#include "batten/blend.hpp"

namespace batten::engine::blend {

/// Which of two curves now run backwards.
struct Mirrored {
  bool first = false;
  bool second = false;
};

/// Leaves `first` with the part that ends `setback` before the meeting point, and `second` with the part that starts as
/// far after it. With `nearest` each keeps its longer side instead, and is mirrored if that lies the other way. Throws
/// Failure.
Mirrored cut_back(Curve& first, Curve& second, double setback, BlendEnds ends);

}  // namespace batten::engine::blend
