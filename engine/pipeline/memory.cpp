#include "engine/pipeline/memory.hpp"

#include <utility>

#include "engine/core/batches.hpp"
#include "engine/pipeline/pipeline.hpp"

namespace batten {

MemorySource::MemorySource(std::shared_ptr<const Batch> batch)
    : RangedSource(item_count(*batch)), batch_(std::move(batch)) {
  for (std::size_t i = 0; i < item_count(*batch_); ++i) starts_.push_back(starts_.back() + point_count(*batch_, i));
}

Source::Decode MemorySource::read(ItemRange range) {
  return [batch = batch_, range] {
    Batch part = copy_items(*batch, range.first, range.last);
    fill_defaults(part);
    return part;
  };
}

Sink::Write MemorySink::encode(const Batch& batch) {
  return [this, &batch] {
    if (batch_) {
      append(*batch_, batch);
    } else {
      batch_ = batch;
    }
  };
}

Batch read_all(Source& source) {
  std::optional<Batch> all;
  while (const Source::Decode decode = source.next(default_batch_points)) {
    if (all) {
      append(*all, decode());
    } else {
      all = decode();
    }
  }
  return all ? std::move(*all) : empty_batch(source.kind());
}

}  // namespace batten
