#pragma once

#include <cstddef>
#include <functional>

namespace batten {

/// Calls `body` for each index below `count`, on the threads of the current run.
void parallel_for(std::size_t count, const std::function<void(std::size_t)>& body);

/// Runs `body` with `threads` threads at the disposal of its parallel loops; 0 stands for one on each core, within a
/// container's CPU quota.
void with_threads(int threads, const std::function<void()>& body);

/// The number of threads of the current run.
int thread_count();

}  // namespace batten
