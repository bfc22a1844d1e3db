#pragma once

#include "engine/pipeline/stream.hpp"
#include "io/hdf5/dataset.hpp"

namespace batten::io::hdf5 {

/// Cuts rows into items: by a dataset of offsets, which is never held whole, or into equal runs.
class Offsets {
 public:
  /// Checks that the offsets run from 0 to `rows`, the length of `target`, and that they cut `items` items if given.
  Offsets(Dataset dataset, std::size_t rows, const std::string& target, std::optional<std::size_t> items = {});
  Offsets(std::size_t items, std::size_t rows_each) : items_(items), rows_(items * rows_each), rows_each_(rows_each) {}

  std::size_t items() const { return items_; }
  std::size_t at(std::size_t item) const;

  /// Throws Error if the offsets of these items decrease, or if one has more rows than a curve may.
  void check(ItemRange range) const;

  struct Run {
    std::size_t first_row;
    std::size_t rows;
    std::vector<std::size_t> offsets;  ///< From 0.
  };
  Run read(ItemRange range) const;

 private:
  std::optional<Dataset> dataset_;
  std::size_t items_ = 0;
  std::size_t rows_ = 0;
  std::size_t rows_each_ = 0;
};

/// Throws Error if a curve in `where` has more samples than the limit.
void expect_curve_within_limit(const Dataset& where, std::size_t curve, std::size_t samples);

}  // namespace batten::io::hdf5
