#pragma once

#include <cstddef>
#include <mutex>
#include <utility>
#include <vector>

#include "engine/core/aligned.hpp"

namespace batten::engine::fit {

/// The memory for the tables of a batch's searches. A long curve needs tens of megabytes for each thread, so it is
/// reused from search to search, and freed with the batch.
class TableMemory {
 public:
  using Buffer = AlignedBuffer<std::byte>;

  Buffer take() {
    const std::lock_guard lock(mutex_);
    if (idle_.empty()) return {};
    Buffer buffer = std::move(idle_.back());
    idle_.pop_back();
    return buffer;
  }

  void give_back(Buffer buffer) {
    const std::lock_guard lock(mutex_);
    idle_.push_back(std::move(buffer));
  }

 private:
  std::mutex mutex_;
  std::vector<Buffer> idle_;
};

}  // namespace batten::engine::fit
