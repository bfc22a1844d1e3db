// What the pipeline sees of files: a source and a sink of batches. Each splits its work into a serial part, which
// touches the file, and a parallel part, which inflates, parses or formats.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <utility>

#include "batten/batch.hpp"

namespace batten {

/// The items from `first` up to `last`.
struct ItemRange {
  std::size_t first = 0;
  std::size_t last = 0;
};

class Source {
 public:
  /// Finishes a batch. It runs on any thread, beside others of its kind and beside `next`.
  using Decode = std::function<Batch()>;

  virtual ~Source() = default;

  virtual Kind kind() const = 0;

  /// Reads the next whole items, of about `points` points in all and at least one item. Empty at the end.
  virtual Decode next(std::size_t points) = 0;

  /// The number of items in all, if that is known before they are read.
  virtual std::optional<std::size_t> size() const { return std::nullopt; }

  /// The share of the input that `next` has read, from 0 to 1.
  virtual double progress() const = 0;

  /// A source that can skip offers these two, before the first `next`. `locate` counts the items whose middle point
  /// comes before `share` of all points. After `select`, the source is just that range.
  virtual std::optional<std::size_t> locate(double /*share*/) { return std::nullopt; }
  virtual bool select(ItemRange /*range*/) { return false; }
};

/// A Decode for a batch that is already whole.
inline Source::Decode ready(Batch batch) {
  return [batch = std::move(batch)]() mutable { return std::move(batch); };
}

class Sink {
 public:
  /// Writes a batch. These run one at a time, in input order.
  using Write = std::function<void()>;

  virtual ~Sink() = default;

  /// Prepares a batch for writing. It runs on any thread, in any order. `batch` lives until the result has run.
  virtual Write encode(const Batch& batch) = 0;

  /// Completes the output, after the last write.
  virtual void finish() = 0;
};

}  // namespace batten
