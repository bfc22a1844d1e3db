#pragma once

#include <atomic>
#include <cstdint>
#include <utility>
#include <vector>

namespace batten::engine::slice {

/// Disjoint sets of indices that several threads may unite at once. A set's root is its least index, so the outcome
/// does not depend on their order.
class Groups {
 public:
  explicit Groups(std::size_t size) : parents_(size) {
    for (std::uint32_t i = 0; i < size; ++i) parents_[i].store(i, std::memory_order_relaxed);
  }

  /// Halves the path on the way.
  std::uint32_t root(std::uint32_t i) {
    for (std::uint32_t parent = parents_[i]; parent != i; parent = parents_[i]) {
      const std::uint32_t grandparent = parents_[parent];
      if (grandparent != parent) parents_[i].store(grandparent, std::memory_order_relaxed);
      i = grandparent;
    }
    return i;
  }

  void unite(std::uint32_t a, std::uint32_t b) {
    for (a = root(a), b = root(b); a != b; a = root(a), b = root(b)) {
      if (a < b) std::swap(a, b);
      if (std::uint32_t expected = a; parents_[a].compare_exchange_strong(expected, b)) return;
    }
  }

 private:
  std::vector<std::atomic<std::uint32_t>> parents_;
};

}  // namespace batten::engine::slice
