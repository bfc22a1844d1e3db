#include "io/compare/colours.hpp"

#include <algorithm>
#include <cmath>

namespace batten::io::compare {

std::size_t band_of(double distance, double tol) {
  return std::count_if(band_edges.begin(), band_edges.end(),
                       [&](double edge) { return edge < 0 ? distance >= edge * tol : distance > edge * tol; });
}

Colour colour_of(double distance, double tol) {
  return std::isnan(distance) ? Colour{160, 160, 160} : band_colours[band_of(distance, tol)];
}

}  // namespace batten::io::compare
