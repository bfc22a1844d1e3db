#include "engine/pipeline/parts.hpp"

#include <algorithm>
#include <exception>
#include <utility>

namespace batten {

std::vector<std::size_t> even_cuts(std::size_t items, const std::function<std::size_t(std::size_t)>& points_of,
                                   std::size_t most) {
  constexpr std::size_t least_part_points = 2048;
  std::size_t total = 0;
  for (std::size_t item = 0; item < items; ++item) total += points_of(item);
  const std::size_t parts = std::min(most, total / least_part_points);
  std::vector<std::size_t> cuts{0};
  for (std::size_t item = 1, before = 0; item < items && cuts.size() < parts; ++item) {
    before += points_of(item - 1);
    if ((before + points_of(item) / 2) * parts >= total * cuts.size()) cuts.push_back(item);
  }
  cuts.push_back(items);
  return cuts;
}

Batch join_parts(const std::vector<std::size_t>& cuts, const std::function<Batch(std::size_t, std::size_t)>& work) {
  std::vector<Batch> results(cuts.size() - 1);
  std::vector<std::exception_ptr> errors(results.size());
  parallel_for(results.size(), [&](std::size_t part) {
    try {
      results[part] = work(cuts[part], cuts[part + 1]);
    } catch (...) {
      errors[part] = std::current_exception();
    }
  });
  for (std::size_t part = 0; part < results.size(); ++part) {
    if (errors[part]) std::rethrow_exception(errors[part]);
    if (part > 0) append(results.front(), std::exchange(results[part], {}));
  }
  return std::move(results.front());
}

Batch work_in_parts(const std::function<Batch(std::span<Batch>)>& work, std::span<Batch> inputs, std::size_t most) {
  if (most == 1) return work(inputs);
  const Batch& first = inputs.front();
  const std::vector<std::size_t> cuts = even_cuts(
      item_count(first), [&](std::size_t item) { return point_count(first, item); }, most);
  if (cuts.size() == 2) return work(inputs);
  return join_parts(cuts, [&](std::size_t from, std::size_t to) {
    std::vector<Batch> parts;
    for (const Batch& input : inputs) parts.push_back(copy_items(input, from, to));
    return work(parts);
  });
}

}  // namespace batten
