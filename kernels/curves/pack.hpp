// Moving arrays into lanes and out again. In lanes, value i of array l is at i * double_lanes() + l.
#pragma once

#include <cstddef>

#include "kernels/isa.hpp"

namespace batten::kernels {

/// No instruction set has more doubles in a vector.
inline constexpr int max_double_lanes = 8;

/// An array for each lane.
template <class Number>
struct LaneArrays {
  Number* data[max_double_lanes];
  std::size_t size[max_double_lanes];

  void set(std::size_t lane, Number* array, std::size_t length) {
    data[lane] = array;
    size[lane] = length;
  }
};

/// Pads each lane with zeros to the size of the longest.
BATTEN_KERNEL(void, pack_lanes, const LaneArrays<const double>& arrays, double* packed);

BATTEN_KERNEL(void, unpack_lanes, const double* packed, const LaneArrays<double>& arrays);

}  // namespace batten::kernels
