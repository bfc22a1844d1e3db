// Memory for the kernels, which allocate nothing themselves.
#pragma once

#include <cstddef>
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
      data_.reset();
      capacity_ = 0;
      data_.reset(static_cast<T*>(::operator new(count * sizeof(T), alignment)));
      capacity_ = count;
    }
    return data_.get();
  }

  T* data() const { return data_.get(); }

 private:
  static constexpr std::align_val_t alignment{kernels::vector_alignment};
  struct Release {
    void operator()(T* data) const { ::operator delete(data, alignment); }
  };
  std::unique_ptr<T, Release> data_;
  std::size_t capacity_ = 0;
};

}  // namespace batten
