// A batch in memory as a source or a sink.
#pragma once

#include <memory>
#include <optional>

#include "engine/pipeline/ranged_source.hpp"

namespace batten {

/// Hands out parts of a batch, which must pass check_layout.
class MemorySource : public RangedSource {
 public:
  explicit MemorySource(std::shared_ptr<const Batch> batch);
  Kind kind() const override { return kind_of(*batch_); }

 private:
  std::size_t points_before(std::size_t item) const override { return starts_[item]; }
  Decode read(ItemRange range) override;

  std::shared_ptr<const Batch> batch_;
  std::vector<std::size_t> starts_{0};
};

/// Joins what it is given into one batch.
class MemorySink : public Sink {
 public:
  Write encode(const Batch& batch) override;
  void finish() override {}

  /// Moves the result out.
  Batch take() { return batch_ ? std::move(*batch_) : Batch(); }

 private:
  std::optional<Batch> batch_;
};

/// All that is left of a source, as one batch.
Batch read_all(Source& source);

}  // namespace batten
