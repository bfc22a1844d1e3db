// Memory for the kernels, which allocate nothing themselves.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <new>

#include "kernels/isa.hpp"

namespace batten {

/// A reusable buffer of plain numbers on a vector boundary.
template <class T>
class AlignedBuffer {
 public:
  /// Makes room for `count` values. What the buffer held is unspecified afterwards.
  T* reserve(std::size_t count) {
    if (count > capacity_) {
      memory_.reset();
      capacity_ = 0;
      memory_.reset(::operator new(count * sizeof(T) + alignment));
      capacity_ = count;
    }
    return data();
  }

  T* data() const {
    const std::size_t lead = -reinterpret_cast<std::uintptr_t>(memory_.get()) % alignment;
    return reinterpret_cast<T*>(static_cast<std::byte*>(memory_.get()) + lead);
  }

 private:
  static constexpr std::size_t alignment = kernels::vector_alignment;
  struct Release {
    void operator()(void* memory) const { ::operator delete(memory); }
  };
  /// The buffer lies inside it. glibc cannot reuse an aligned block for the next of its size, so the heap would grow
  /// with each batch.
  std::unique_ptr<void, Release> memory_;
  std::size_t capacity_ = 0;
};

}  // namespace batten
