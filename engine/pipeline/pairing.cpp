#include "engine/pipeline/pairing.hpp"

#include <algorithm>
#include <limits>
#include <utility>

#include "engine/core/batches.hpp"

namespace batten {

Pairing::Pairing(const std::vector<NamedSource>& inputs, std::size_t batch_points) : batch_points_(batch_points) {
  const auto first_size = inputs.front().source->size();
  for (const NamedSource& input : inputs) {
    const auto size = input.source->size();
    if (first_size && size) expect_paired(inputs.front().name, *first_size, input.name, *size);
    cursors_.push_back({input, empty_batch(input.source->kind())});
  }
}

/// Reads on until the cursor has items in hand, and says how many: 0 at the end.
std::size_t Pairing::refill(Cursor& cursor) const {
  while (cursor.used == item_count(cursor.batch)) {
    const Source::Decode decode = cursor.input.source->next(batch_points_);
    if (!decode) break;
    cursor.batch = decode();
    cursor.used = 0;
    cursor.read += item_count(cursor.batch);
  }
  return item_count(cursor.batch) - cursor.used;
}

void Pairing::expect_equal_counts() {
  for (Cursor& cursor : cursors_) {
    while (const std::size_t left = refill(cursor)) cursor.used += left;
    expect_paired(cursors_.front().input.name, cursors_.front().read, cursor.input.name, cursor.read);
  }
}

std::vector<Batch> Pairing::next() {
  std::size_t count = std::numeric_limits<std::size_t>::max();
  for (Cursor& cursor : cursors_) count = std::min(count, refill(cursor));
  if (count == 0) expect_equal_counts();
  // Inputs with no items still give one run, so that the result has a kind.
  if (!std::exchange(first_call_, false) && count == 0) return {};
  std::vector<Batch> run;
  for (Cursor& cursor : cursors_) {
    if (count > 0 && count == item_count(cursor.batch)) {
      run.push_back(std::exchange(cursor.batch, empty_batch(kind_of(cursor.batch))));
    } else {
      run.push_back(copy_items(cursor.batch, cursor.used, cursor.used + count));
      cursor.used += count;
    }
  }
  return run;
}

}  // namespace batten
