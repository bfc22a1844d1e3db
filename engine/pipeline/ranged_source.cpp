#include "engine/pipeline/ranged_source.hpp"

#include <algorithm>
#include <utility>

namespace batten {

Source::Decode RangedSource::next(std::size_t points) {
  if (!std::exchange(started_, true)) {
    check(range_);
    position_ = range_.first;
  } else if (position_ == range_.last) {
    return {};
  }
  const std::size_t start = points_before(position_);
  const std::size_t end = points_before(range_.last);
  const std::size_t batches = std::max<std::size_t>(1, (end - start + points / 2) / points);
  const std::size_t goal = start + (end - start) / batches;
  const std::size_t most = std::min(range_.last, position_ + points);  // Items may have no points at all.
  const std::size_t last = goal == end ? most : first_index_where(position_ + 1, most, [&](std::size_t item) {
    return points_before(item) >= goal;
  });
  const std::size_t base = points_before(range_.first);
  progress_ = end > base ? static_cast<double>(points_before(last) - base) / static_cast<double>(end - base) : 1;
  return read({std::exchange(position_, last), last});
}

std::optional<std::size_t> RangedSource::locate(double share) {
  return locate_share(range_.last, share, [this](std::size_t item) { return points_before(item); });
}

bool RangedSource::select(ItemRange range) {
  range_.last = std::min(range.last, range_.last);
  range_.first = std::min(range.first, range_.last);
  return true;
}

}  // namespace batten
