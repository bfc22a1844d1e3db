#define BATTEN_GENERAL_SHAPES
#include "kernels/fit/general.hpp"

#include "kernels/fit/screening.hpp"
#include "kernels/fit/strategy.hpp"

namespace batten::kernels::BATTEN_ISA {

void search_general(SearchLanes<double>& search) { Search<double, Sizes<0, 0>>(search).run(); }

void screen_general(Screening& screening) { Screen<Sizes<0, 0>>(screening).run(); }

}  // namespace batten::kernels::BATTEN_ISA
