// Which triangles or points each plane has to look at.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

namespace batten::engine::slice {

inline constexpr std::size_t max_crossings = 500'000'000;

/// The planes from `first` up to but not including `last`.
struct PlaneRange {
  std::uint32_t first = 0;
  std::uint32_t last = 0;
};

/// For each plane, the items whose range holds it, in rising order. A parallel counting sort.
class Buckets {
 public:
  Buckets(std::size_t items, std::size_t planes, const std::function<PlaneRange(std::size_t)>& range_of);

  std::span<const std::uint32_t> operator[](std::size_t plane) const {
    return std::span(items_).subspan(offsets_[plane], offsets_[plane + 1] - offsets_[plane]);
  }

 private:
  std::vector<std::size_t> offsets_;
  std::vector<std::uint32_t> items_;
};

}  // namespace batten::engine::slice
