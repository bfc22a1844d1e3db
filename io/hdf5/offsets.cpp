#include "io/hdf5/offsets.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace batten::io::hdf5 {

void expect_curve_within_limit(const Dataset& where, std::size_t curve, std::size_t samples) {
  if (samples <= max_samples_per_curve) return;
  where.fail(
      fmt::format("gives curve {} a length of {}; the limit is 20 million samples in one curve", curve, samples));
}

Offsets::Offsets(Dataset dataset, std::size_t rows, const std::string& target, std::optional<std::size_t> items)
    : rows_(rows) {
  dataset.expect_vector(items ? std::optional(*items + 1) : std::nullopt);
  if (dataset.rows() == 0) dataset.fail("is empty; it needs one value more than there are curves");
  if (dataset.rows() > 1) dataset.expect_written();
  items_ = dataset.rows() - 1;
  const std::size_t first = dataset.whole_numbers(0, 1)[0];
  const std::size_t last = dataset.whole_numbers(items_, 1)[0];
  if (first != 0) dataset.fail(fmt::format("starts at {}; it must start at 0", first));
  if (last != rows) dataset.fail(fmt::format("ends at {}, but {} has {} rows", last, target, rows));
  dataset_ = std::move(dataset);
}

std::size_t Offsets::at(std::size_t item) const {
  if (item == items_) return rows_;
  return dataset_ && item > 0 ? dataset_->whole_numbers(item, 1)[0] : item * rows_each_;
}

void Offsets::check(ItemRange range) const {
  constexpr std::size_t block = 1 << 16;
  for (std::size_t first = range.first; dataset_ && first < range.last; first += block) {
    read({first, std::min(range.last, first + block)});
  }
}

Offsets::Run Offsets::read(ItemRange range) const {
  const std::size_t count = range.last - range.first;
  if (!dataset_) {
    Run run{range.first * rows_each_, count * rows_each_, {}};
    for (std::size_t i = 0; i <= count; ++i) run.offsets.push_back(i * rows_each_);
    return run;
  }
  std::vector<std::size_t> offsets = dataset_->whole_numbers(range.first, count + 1, rows_);
  for (std::size_t i = 0; i < count; ++i) {
    if (offsets[i + 1] < offsets[i]) {
      dataset_->fail(fmt::format("decreases from {} to {} at row {}", offsets[i], offsets[i + 1], range.first + i + 1));
    }
    expect_curve_within_limit(*dataset_, range.first + i, offsets[i + 1] - offsets[i]);
  }
  const std::size_t first_row = offsets[0];
  for (std::size_t& offset : offsets) offset -= first_row;
  return {first_row, offsets.back(), std::move(offsets)};
}

}  // namespace batten::io::hdf5
