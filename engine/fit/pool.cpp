#include "engine/fit/pool.hpp"

#include <array>
#include <bit>
#include <new>

namespace batten::engine::fit {
namespace {

#ifdef BATTEN_SANITIZED
constexpr std::size_t largest_block = 0;  // The sanitizer must see each array's true size.
#else
constexpr std::size_t largest_block = 1 << 16;
#endif
/// What a thread keeps while it runs a batch, which covers the curves in progress; and what it keeps otherwise.
constexpr std::size_t most_busy_bytes = 8 << 20, most_idle_bytes = 1 << 20;

/// Idle blocks, by the power of two of their size. A list through the blocks themselves would wait for the cache.
struct Pool {
  std::array<std::vector<void*>, 17> lists;
  std::size_t bytes = 0;
  std::size_t limit = most_idle_bytes;

  Pool() = default;
  Pool(const Pool&) = delete;
  Pool& operator=(const Pool&) = delete;
  ~Pool() {
    for (const std::vector<void*>& list : lists) {
      for (void* const block : list) operator delete(block);
    }
  }
};

thread_local Pool own_pool;

int power_for(std::size_t bytes) { return int(std::bit_width((bytes - 1) | 63)); }

}  // namespace

PoolInUse::PoolInUse() { own_pool.limit = most_busy_bytes; }

PoolInUse::~PoolInUse() {
  Pool& pool = own_pool;
  pool.limit = most_idle_bytes;
  for (std::size_t power = pool.lists.size(); power-- > 0;) {
    for (auto& list = pool.lists[power]; pool.bytes > pool.limit && !list.empty(); list.pop_back()) {
      operator delete(list.back());
      pool.bytes -= std::size_t{1} << power;
    }
  }
}

void* take_block(std::size_t bytes) {
  if (bytes - 1 >= largest_block) return operator new(bytes);
  Pool& pool = own_pool;
  const int power = power_for(bytes);
  std::vector<void*>& list = pool.lists[power];
  if (list.empty()) return operator new (std::size_t{1} << power);
  pool.bytes -= std::size_t{1} << power;
  void* const block = list.back();
  list.pop_back();
  return block;
}

void return_block(void* block, std::size_t bytes) {
  Pool& pool = own_pool;
  if (bytes - 1 >= largest_block || pool.bytes >= pool.limit) return operator delete(block);
  const int power = power_for(bytes);
  try {
    pool.lists[power].push_back(block);
    pool.bytes += std::size_t{1} << power;
  } catch (const std::bad_alloc&) {
    operator delete(block);  // Destructors call this, so it must not throw.
  }
}

}  // namespace batten::engine::fit
