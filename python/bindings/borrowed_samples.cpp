#include "python/bindings/borrowed_samples.hpp"

#include <algorithm>
#include <deque>

#include "engine/pipeline/ranged_source.hpp"
#include "python/bindings/convert.hpp"

namespace batten::python {
namespace {

/// Arrays that, one after another, make a member of a SampleBatch.
class BorrowedColumn {
 public:
  BorrowedColumn(nb::handle arrays, std::size_t rows) {
    for (const nb::handle array : arrays) {
      starts_.push_back(starts_.back() + parts_.emplace_back(array, "float64").bytes());
    }
    width_ = rows > 0 ? starts_.back() / sizeof(double) / rows : 0;
  }

  std::vector<double> copy_rows(std::size_t first, std::size_t last) const {
    std::vector<double> values((last - first) * width_);
    auto* target = reinterpret_cast<char*>(values.data());
    std::size_t at = first * width_ * sizeof(double);
    const std::size_t end = last * width_ * sizeof(double);
    for (auto part = std::upper_bound(starts_.begin(), starts_.end(), at) - starts_.begin() - 1; at < end; ++part) {
      const std::size_t bytes = std::min(end, starts_[part + 1]) - at;
      target = std::copy_n(parts_[part].data() + (at - starts_[part]), bytes, target);
      at += bytes;
    }
    return values;
  }

 private:
  std::deque<Buffer> parts_;
  std::vector<std::size_t> starts_{0};  ///< In bytes.
  std::size_t width_ = 0;
};

struct BorrowedSamples {
  Batch outline;
  std::map<std::string, BorrowedColumn> columns;

  const std::vector<std::size_t>& offsets() const { return std::get<SampleBatch>(outline).offsets; }

  Batch copy(ItemRange range) const {
    Batch part = copy_items(outline, range.first, range.last);
    fields(std::get<SampleBatch>(part), [&]<class Member>(const char* name, Member& member) {
      if constexpr (std::is_same_v<Member, std::vector<double>>) {
        const auto column = columns.find(name);
        if (column != columns.end()) member = column->second.copy_rows(offsets()[range.first], offsets()[range.last]);
      }
    });
    check_layout(part);
    return part;
  }
};

class BorrowedSource : public RangedSource {
 public:
  explicit BorrowedSource(const BorrowedSamples& samples)
      : RangedSource(item_count(samples.outline)), samples_(samples) {}
  Kind kind() const override { return Kind::samples; }

 private:
  std::size_t points_before(std::size_t item) const override { return samples_.offsets()[item]; }
  Decode read(ItemRange range) override {
    return [&samples = samples_, range] { return samples.copy(range); };
  }

  const BorrowedSamples& samples_;
};

}  // namespace

JobInput borrow_samples(nb::handle outline, const nb::dict& columns) {
  const auto samples = std::make_shared<BorrowedSamples>();
  samples->outline = loaded<SampleBatch>(outline);
  for (const auto [name, arrays] : columns) {
    samples->columns.try_emplace(load_text(name), arrays, samples->offsets().back());
  }
  return {.open = [samples] { return std::make_unique<BorrowedSource>(*samples); }};
}

}  // namespace batten::python
