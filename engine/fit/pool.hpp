// Vectors for the short-lived arrays of a fit. A short curve needs some twenty, and the general allocator would take
// a fifth of its time.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <utility>
#include <vector>

namespace batten::engine::fit {

inline constexpr std::size_t least_block_power = 6, most_block_power = 16;

/// A stack of blocks of one size. A list through the blocks themselves would wait for the cache.
struct IdleBlocks {
  void** bottom = nullptr;
  void** top = nullptr;
  void** end = nullptr;
};

/// By the power of two of their size. They have no room until the thread has had a PoolInUse.
extern constinit thread_local std::array<IdleBlocks, most_block_power + 1> idle_blocks;

/// 0 for a size that is not kept.
[[gnu::always_inline]] inline int block_power([[maybe_unused]] std::size_t bytes) {
#ifdef BATTEN_SANITIZED
  return 0;  // The sanitizer must see each array's true size.
#else
  return bytes - 1 < std::size_t{1} << most_block_power
             ? int(std::bit_width((bytes - 1) | ((1U << least_block_power) - 1)))
             : 0;
#endif
}

[[gnu::always_inline]] inline void* take_block(std::size_t bytes) {
  const int power = block_power(bytes);
  IdleBlocks& list = idle_blocks[power];
  return list.top != list.bottom ? *--list.top : operator new(power > 0 ? std::size_t{1} << power : bytes);
}

inline void return_block(void* block, std::size_t bytes) {
  IdleBlocks& list = idle_blocks[block_power(bytes)];
  if (list.top == list.end) return operator delete(block);
  *list.top++ = block;
}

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

/// Uninitialised numbers whose count never changes. It takes fewer instructions than a vector to come and go.
template <class T>
class PoolArray {
 public:
  PoolArray() = default;
  explicit PoolArray(std::size_t count) : size_(count), values_(PoolAllocator<T>().allocate(count)) {}
  PoolArray(const PoolArray& other)
      : size_(other.size_), values_(other.empty() ? nullptr : PoolAllocator<T>().allocate(size_)) {
    std::copy_n(other.values_, size_, values_);
  }
  PoolArray(PoolArray&& other) noexcept
      : size_(std::exchange(other.size_, 0)), values_(std::exchange(other.values_, nullptr)) {}
  PoolArray& operator=(PoolArray other) noexcept {
    std::swap(size_, other.size_);
    std::swap(values_, other.values_);
    return *this;
  }
  [[gnu::always_inline]] ~PoolArray() {
    if (values_ != nullptr) PoolAllocator<T>().deallocate(values_, size_);
  }

  bool empty() const { return size_ == 0; }
  T* data() { return values_; }
  const T* data() const { return values_; }
  T& operator[](std::size_t i) { return values_[i]; }
  const T& operator[](std::size_t i) const { return values_[i]; }

 private:
  std::size_t size_ = 0;
  T* values_ = nullptr;
};

}  // namespace batten::engine::fit
