#include "kernels/fit/strategy.hpp"

namespace batten::kernels::BATTEN_ISA {

void search_doubles(SearchLanes<double>& search) {
  if (search.shape.has_radius) return Search<double, Sizes<0, 0>>(search).run();
  if (search.shape.degree == 3 && search.shape.dim == 2) return Search<double, Sizes<3, 2>>(search).run();
  if (search.shape.degree == 3 && search.shape.dim == 3) return Search<double, Sizes<3, 3>>(search).run();
  Search<double, Sizes<0, 0>>(search).run();
}

}  // namespace batten::kernels::BATTEN_ISA
