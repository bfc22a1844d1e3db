// Vectors for the short-lived arrays of a fit. A short curve needs some twenty, and the general allocator would take
// a fifth of its time.
#pragma once

#include <cstddef>
#include <utility>
#include <vector>

namespace batten::engine::fit {

void* take_block(std::size_t bytes);
void return_block(void* block, std::size_t bytes);

/// While one lives, this thread keeps more blocks for reuse. Afterwards it gives most of them back.
struct PoolInUse {
  PoolInUse();
  ~PoolInUse();
  PoolInUse(const PoolInUse&) = delete;
  PoolInUse& operator=(const PoolInUse&) = delete;
};

/// Takes memory from lists that each thread keeps, and leaves new numbers uninitialised.
template <class T>
struct PoolAllocator {
  using value_type = T;

  PoolAllocator() = default;
  template <class Other>
  PoolAllocator(const PoolAllocator<Other>&) {}

  T* allocate(std::size_t count) { return static_cast<T*>(take_block(count * sizeof(T))); }
  void deallocate(T* block, std::size_t count) { return_block(block, count * sizeof(T)); }
  template <class Item>
  void construct(Item* place) {
    new (place) Item;
  }
  bool operator==(const PoolAllocator&) const = default;
};

template <class T>
using PoolVector = std::vector<T, PoolAllocator<T>>;

}  // namespace batten::engine::fit
