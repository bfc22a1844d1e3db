#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

namespace batten {

/// The value that this share of the values lie below. It reorders them.
inline double quantile(std::vector<double>& values, double share) {
  const auto place = values.begin() + static_cast<std::ptrdiff_t>(share * static_cast<double>(values.size()));
  std::nth_element(values.begin(), place, values.end());
  return *place;
}

}  // namespace batten
