// The kernels for any degree and dimension, which are compiled apart because their loops must not unroll.
#pragma once

#include "kernels/fit/screen.hpp"
#include "kernels/fit/search.hpp"

namespace batten::kernels::BATTEN_ISA {

void search_general(SearchLanes<double>& search);
void screen_general(Screening& screening);

}  // namespace batten::kernels::BATTEN_ISA
