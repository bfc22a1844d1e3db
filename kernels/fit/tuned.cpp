// Cubics in two and three dimensions.
#include "kernels/fit/general.hpp"
#include "kernels/fit/screening.hpp"
#include "kernels/fit/strategy.hpp"

namespace batten::kernels::BATTEN_ISA {
namespace {

template <class Real>
void search_tuned(SearchLanes<Real>& search) {
  if (search.shape.dim == 2) return Search<Real, Sizes<3, 2>>(search).run();
  Search<Real, Sizes<3, 3>>(search).run();
}

}  // namespace

void search_floats(SearchLanes<float>& search) { search_tuned(search); }

void search_doubles(SearchLanes<double>& search) {
  if (is_tuned(search.shape)) return search_tuned(search);
  search_general(search);
}

void screen_curve(Screening& screening) {
  if (!is_tuned(screening.shape)) return screen_general(screening);
  if (screening.shape.dim == 2) return Screen<Sizes<3, 2>>(screening).run();
  Screen<Sizes<3, 3>>(screening).run();
}

}  // namespace batten::kernels::BATTEN_ISA
