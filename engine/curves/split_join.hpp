#pragma once

#include "batten/toolkit.hpp"

namespace batten {

/// The curve run backwards as C(-t). Unlike `reverse`, doing it twice gives back the same bits.
Curve mirrored(Curve curve);

}  // namespace batten
