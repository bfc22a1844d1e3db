#include "engine/preview/stations.hpp"

#include <algorithm>
#include <cmath>

namespace batten::engine::preview {

std::vector<double> stations(std::span<const double> knots, int degree, std::size_t wanted) {
  std::vector<double> breaks(knots.begin() + degree, knots.end() - degree);
  breaks.erase(std::unique(breaks.begin(), breaks.end()), breaks.end());
  const std::size_t spans = breaks.size() - 1;
  std::vector<double> params;
  if (2 * spans > wanted) {
    for (std::size_t i = 0; i < wanted; ++i) {
      const std::size_t span = i * spans / wanted;
      params.push_back(std::lerp(breaks[span], breaks[span + 1], static_cast<double>(i * spans % wanted) / wanted));
    }
  } else {
    for (std::size_t span = 0; span < spans; ++span) {
      const double start = breaks[span];
      const double end = breaks[span + 1];
      // Half of the stations go by the length of a span, and half to each span alike.
      const double share = ((end - start) / (breaks.back() - breaks.front()) + 1.0 / spans) / 2;
      const int steps = share < 1 ? static_cast<int>(std::ceil(share * wanted)) : static_cast<int>(wanted);
      for (int step = 0; step < steps; ++step) params.push_back(std::lerp(start, end, 1.0 * step / steps));
      const auto [first, last] = std::equal_range(knots.begin(), knots.end(), end);
      if (span + 1 < spans && last - first >= degree) params.push_back(std::nextafter(end, start));
    }
  }
  params.push_back(breaks.back());
  return params;
}

}  // namespace batten::engine::preview
