#pragma once

#include <cstddef>
#include <functional>

namespace batten {

/// Calls `body` for each index below `count`, on the threads of the current run.
void parallel_for(std::size_t count, const std::function<void(std::size_t)>& body);

}  // namespace batten
