#include "kernels/fit/strategy.hpp"

namespace batten::kernels::BATTEN_ISA {

void search_floats(SearchLanes<float>& search) {
  if (search.shape.dim == 2) return Search<float, Sizes<3, 2>>(search).run();
  Search<float, Sizes<3, 3>>(search).run();
}

}  // namespace batten::kernels::BATTEN_ISA
