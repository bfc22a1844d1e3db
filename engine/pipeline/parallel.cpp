#include "engine/pipeline/parallel.hpp"

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

namespace batten {

void parallel_for(std::size_t count, const std::function<void(std::size_t)>& body) {
  // Isolated, so that a waiting thread does not start another batch on top of the one that it is in.
  tbb::this_task_arena::isolate([&] { tbb::parallel_for(std::size_t{0}, count, body); });
}

}  // namespace batten
