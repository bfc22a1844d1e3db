#include "engine/pipeline/share.hpp"

#include <algorithm>
#include <utility>

#include "engine/core/batches.hpp"
#include "engine/pipeline/pipeline.hpp"
#include "engine/pipeline/ranged_source.hpp"

namespace batten {
namespace {

/// Reads everything up to the end of a range, and drops what comes before it.
class SkippingSource : public Source {
 public:
  SkippingSource(std::unique_ptr<Source> source, ItemRange range) : source_(std::move(source)), range_(range) {}

  Kind kind() const override { return source_->kind(); }
  double progress() const override {
    if (position_ >= range_.last) return 1;
    if (range_.last == all_items.last) return source_->progress();
    return static_cast<double>(position_ - std::min(position_, range_.first)) /
           static_cast<double>(std::max<std::size_t>(1, range_.last - range_.first));
  }

  Decode next(std::size_t points) override {
    while (position_ < range_.last) {
      const Decode decode = source_->next(points);
      if (!decode) break;
      const Batch batch = decode();
      const std::size_t start = std::exchange(position_, position_ + item_count(batch));
      const std::size_t first = std::max(start, range_.first);
      const std::size_t last = std::min(position_, range_.last);
      if (first < last) return ready(copy_items(batch, first - start, last - start));
    }
    return {};
  }

 private:
  std::unique_ptr<Source> source_;
  ItemRange range_;
  std::size_t position_ = 0;
};

/// The number of points before each item, and after the last.
std::vector<std::size_t> count_points(Source& source) {
  std::vector<std::size_t> starts{0};
  while (const Source::Decode decode = source.next(default_batch_points)) {
    const Batch batch = decode();
    for (std::size_t i = 0; i < item_count(batch); ++i) starts.push_back(starts.back() + point_count(batch, i));
  }
  return starts;
}

}  // namespace

ItemRange locate_items(Source& source, Share share, const std::function<std::unique_ptr<Source>()>& reopen) {
  if (share.from <= 0 && share.to >= 1) return all_items;
  if (const auto first = source.locate(share.from)) return {*first, source.locate(share.to).value_or(*first)};
  const std::vector<std::size_t> starts = count_points(*reopen());
  const auto points_before = [&](std::size_t item) { return starts[item]; };
  const std::size_t items = starts.size() - 1;
  return {locate_share(items, share.from, points_before),
          share.to >= 1 ? all_items.last : locate_share(items, share.to, points_before)};
}

std::unique_ptr<Source> restrict_to(std::unique_ptr<Source> source, ItemRange range) {
  if ((range.first == 0 && range.last == all_items.last) || source->select(range)) return source;
  return std::make_unique<SkippingSource>(std::move(source), range);
}

}  // namespace batten
