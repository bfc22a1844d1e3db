#include "engine/slice/buckets.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "batten/status.hpp"
#include "engine/pipeline/parallel.hpp"

namespace batten::engine::slice {

Buckets::Buckets(std::size_t items, std::size_t planes, const std::function<PlaneRange(std::size_t)>& range_of)
    : offsets_(planes + 1) {
  // Each part keeps a counter for every plane, so there are no more parts than the items pay for.
  const std::size_t parts = std::clamp<std::size_t>(items / std::max<std::size_t>(planes, 16'384), 1, 256);
  std::vector<PlaneRange> ranges(items);
  std::vector<std::vector<std::size_t>> cursors(parts);
  parallel_for(parts, [&](std::size_t part) {
    auto& counts = cursors[part];
    counts.resize(planes + 1);
    for (std::size_t i = items * part / parts, end = items * (part + 1) / parts; i < end; ++i) {
      ranges[i] = range_of(i);
      ++counts[ranges[i].first];
      --counts[ranges[i].last];
    }
    for (std::size_t k = 1; k < planes; ++k) counts[k] += counts[k - 1];
  });
  std::size_t total = 0;
  for (std::size_t k = 0; k < planes; ++k) {
    for (auto& cursor : cursors) total += std::exchange(cursor[k], total);
    offsets_[k + 1] = total;
  }
  if (total > max_crossings) {
    throw Error(fmt::format("{} planes would give {} points, and the limit is {}: use fewer planes", planes, total,
                            max_crossings));
  }
  items_.resize(total);
  parallel_for(parts, [&](std::size_t part) {
    for (std::size_t i = items * part / parts, end = items * (part + 1) / parts; i < end; ++i) {
      for (auto k = ranges[i].first; k < ranges[i].last; ++k)
        items_[cursors[part][k]++] = static_cast<std::uint32_t>(i);
    }
  });
}

}  // namespace batten::engine::slice
