#pragma once

#include <functional>
#include <span>

#include "batten/batch.hpp"

namespace batten {

/// `work(inputs)`, done as up to `most` runs of items side by side and joined. A small batch is not cut.
Batch work_in_pieces(const std::function<Batch(std::span<Batch>)>& work, std::span<Batch> inputs, std::size_t most);

}  // namespace batten
