#pragma once

#include <vector>

#include "engine/pipeline/pipeline.hpp"

namespace batten {

/// Reads several sources in step, item i of one beside item i of the others, however each cuts its batches.
class Pairing {
 public:
  /// Throws Error if the sources know their sizes, and those differ.
  Pairing(const std::vector<NamedSource>& inputs, std::size_t batch_points);

  /// The same run of items from each source, or nothing at the end. Throws Error if one ends before the others.
  std::vector<Batch> next();

 private:
  struct Cursor {
    NamedSource input;
    Batch batch;
    std::size_t used = 0;  ///< The items of `batch` that were handed out.
    std::size_t read = 0;  ///< The items that the source has given.
  };

  std::size_t refill(Cursor& cursor) const;
  void expect_equal_counts();

  std::vector<Cursor> cursors_;
  std::size_t batch_points_;
  bool first_call_ = true;
};

}  // namespace batten
