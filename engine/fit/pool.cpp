#include "engine/fit/pool.hpp"

#include <algorithm>
#include <vector>

namespace batten::engine::fit {
namespace {

/// What a thread keeps of each size while it runs a batch, which covers the curves in progress; and what it keeps
/// otherwise.
constexpr std::size_t most_busy_bytes = 1 << 20, most_idle_bytes = 1 << 17, most_blocks = 2048;

void free_down_to(IdleBlocks& list, std::size_t count) {
  while (std::size_t(list.top - list.bottom) > count) operator delete(*--list.top);
}

/// Owns the memory of a thread's lists.
class Lists {
 public:
  Lists() {
    for (std::size_t power = least_block_power; power < idle_blocks.size(); ++power) {
      places_[power].resize(std::min(most_blocks, most_busy_bytes >> power));
      void** const bottom = places_[power].data();
      idle_blocks[power] = {bottom, bottom, bottom + places_[power].size()};
    }
  }
  Lists(const Lists&) = delete;
  Lists& operator=(const Lists&) = delete;
  ~Lists() {
    for (IdleBlocks& list : idle_blocks) {
      free_down_to(list, 0);
      list = {};
    }
  }

 private:
  std::array<std::vector<void*>, most_block_power + 1> places_;
};

}  // namespace

constinit thread_local std::array<IdleBlocks, most_block_power + 1> idle_blocks{};

PoolInUse::PoolInUse() { thread_local const Lists lists; }

PoolInUse::~PoolInUse() {
  for (std::size_t power = 0; power < idle_blocks.size(); ++power)
    free_down_to(idle_blocks[power], most_idle_bytes >> power);
}

}  // namespace batten::engine::fit
