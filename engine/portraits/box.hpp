#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <span>

#include "batten/samples.hpp"

namespace batten::portraits {

/// A point of any dimension, filled up with zeros.
using Place = std::array<double, max_dimensions>;

inline Place place_of(const double* point, std::size_t dim) {
  Place place{};
  std::copy_n(point, dim, place.begin());
  return place;
}

/// The box round some points. Those that are not finite are left out.
struct Box {
  Place lower{};
  Place upper{};
  bool empty = true;

  void add(const Place& place) {
    if (!std::all_of(place.begin(), place.end(), [](double value) { return std::isfinite(value); })) return;
    for (std::size_t c = 0; c < place.size(); ++c) {
      lower[c] = empty ? place[c] : std::min(lower[c], place[c]);
      upper[c] = empty ? place[c] : std::max(upper[c], place[c]);
    }
    empty = false;
  }

  void add(std::span<const double> points, std::size_t dim) {
    for (std::size_t i = 0; i < points.size(); i += dim) add(place_of(&points[i], dim));
  }

  double width(std::size_t c) const { return upper[c] - lower[c]; }
  double middle(std::size_t c) const { return lower[c] / 2 + upper[c] / 2; }

  double diagonal() const {
    double length = 0;
    for (std::size_t c = 0; c < lower.size(); ++c) length = std::hypot(length, width(c));
    return length;
  }
};

}  // namespace batten::portraits
