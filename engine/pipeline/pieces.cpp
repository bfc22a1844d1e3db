#include "engine/pipeline/pieces.hpp"

#include <algorithm>
#include <exception>

#include "engine/core/batches.hpp"
#include "engine/pipeline/parallel.hpp"

namespace batten {
namespace {

/// Below this, waking a thread costs about as much as it saves.
constexpr std::size_t least_piece_points = 2048;

/// The item indices that cut a batch into at most `most` runs of about equally many points, with both ends.
std::vector<std::size_t> even_cuts(const Batch& batch, std::size_t most) {
  const std::size_t total = point_count(batch);
  const std::size_t pieces = std::min(most, total / least_piece_points);
  const std::size_t items = item_count(batch);
  std::vector<std::size_t> cuts{0};
  for (std::size_t item = 1, before = 0; item < items && cuts.size() < pieces; ++item) {
    before += point_count(batch, item - 1);
    if ((before + point_count(batch, item) / 2) * pieces >= total * cuts.size()) cuts.push_back(item);
  }
  cuts.push_back(items);
  return cuts;
}

}  // namespace

Batch work_in_pieces(const std::function<Batch(std::span<Batch>)>& work, std::span<Batch> inputs, std::size_t most) {
  if (most == 1) return work(inputs);
  const std::vector<std::size_t> cuts = even_cuts(inputs.front(), most);
  if (cuts.size() == 2) return work(inputs);
  std::vector<Batch> results(cuts.size() - 1);
  std::vector<std::exception_ptr> errors(results.size());
  parallel_for(results.size(), [&](std::size_t piece) {
    try {
      std::vector<Batch> run;
      for (const Batch& input : inputs) run.push_back(copy_items(input, cuts[piece], cuts[piece + 1]));
      results[piece] = work(run);
    } catch (...) {
      errors[piece] = std::current_exception();
    }
  });
  for (std::size_t piece = 0; piece < results.size(); ++piece) {
    if (errors[piece]) std::rethrow_exception(errors[piece]);
    if (piece > 0) append(results.front(), results[piece]);
  }
  return std::move(results.front());
}

}  // namespace batten
