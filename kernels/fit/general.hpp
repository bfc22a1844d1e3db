// The kernels for any degree and dimension, which are compiled apart because their loops must not unroll.
#pragma once

#include "kernels/fit/bounds.hpp"
#include "kernels/fit/search.hpp"

namespace batten::kernels::BATTEN_ISA {

void search_general(SearchLanes<double>& search);
void bound_general(CurveBounds& bounds);

}  // namespace batten::kernels::BATTEN_ISA
