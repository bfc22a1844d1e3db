#pragma once

#include "engine/pipeline/stream.hpp"

namespace batten {

/// A source that can read any range of its items. It cuts batches of even size, and gives one even if it is empty.
class RangedSource : public Source {
 public:
  Decode next(std::size_t points) final;
  std::optional<std::size_t> size() const final { return range_.last - range_.first; }
  double progress() const final { return progress_; }
  std::optional<std::size_t> locate(double share) final;
  bool select(ItemRange range) final;

 protected:
  explicit RangedSource(std::size_t items) : range_{0, items} {}

  /// The number of points in the items before this one, which may be one past the last.
  virtual std::size_t points_before(std::size_t item) const = 0;

  /// Called once with all the items that will be read, so that a fault in their index shows at once.
  virtual void check(ItemRange /*range*/) {}

  virtual Decode read(ItemRange range) = 0;

 private:
  ItemRange range_;
  std::size_t position_ = 0;
  bool started_ = false;
  double progress_ = 0;
};

/// The first index from `first` up to `last` at which `reached` holds, or `last`. It must hold from there on.
template <class Predicate>
std::size_t first_index_where(std::size_t first, std::size_t last, const Predicate& reached) {
  while (first < last) {
    const std::size_t middle = first + (last - first) / 2;
    if (reached(middle)) {
      last = middle;
    } else {
      first = middle + 1;
    }
  }
  return first;
}

/// Source::locate for `items` items, given the number of points before each.
template <class PointsBefore>
std::size_t locate_share(std::size_t items, double share, const PointsBefore& points_before) {
  if (share >= 1) return items;
  const double twice_the_cut = 2 * share * static_cast<double>(points_before(items));
  return first_index_where(0, items, [&](std::size_t item) {
    return static_cast<double>(points_before(item) + points_before(item + 1)) >= twice_the_cut;
  });
}

}  // namespace batten
