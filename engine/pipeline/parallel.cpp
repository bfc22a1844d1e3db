#include "engine/pipeline/parallel.hpp"

#include <tbb/global_control.h>
#include <tbb/info.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <optional>

namespace batten {

void parallel_for(std::size_t count, const std::function<void(std::size_t)>& body) {
  if (count == 1) return body(0);
  // Isolated, so that a waiting thread does not start another batch on top of the one that it is in.
  tbb::this_task_arena::isolate([&] { tbb::parallel_for(std::size_t{0}, count, body); });
}

void with_threads(int threads, const std::function<void()>& body) {
  if (threads == 0) return body();
  // An arena alone gets no more threads than there are cores.
  std::optional<tbb::global_control> allowance;
  if (threads > tbb::info::default_concurrency()) {
    allowance.emplace(tbb::global_control::max_allowed_parallelism, threads);
  }
  tbb::task_arena(threads).execute(body);
}

int thread_count() { return tbb::this_task_arena::max_concurrency(); }

}  // namespace batten
