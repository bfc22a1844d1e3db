#include "io/hdf5/against.hpp"

#include <algorithm>

#include "engine/core/batches.hpp"
#include "engine/operations/configure.hpp"
#include "io/hdf5/attributes.hpp"

namespace batten::io::hdf5 {

AgainstReader::AgainstReader(const InputFile& file, const std::string& dataset, std::size_t items) {
  for (const auto& [name, value] : read_attributes(file)) {
    if (name == "against") common_ = against_named(to_text(value));
    if (name == "against" && to_text(value) == "auto") each_ = find_vector(file, dataset, items);
    if (name == "contract" && to_text(value) == "2") contract_ = 2;
  }
}

std::vector<Against> AgainstReader::read(ItemRange range) const {
  const std::size_t count = range.last - range.first;
  if (!each_) return common_ ? std::vector<Against>(count, *common_) : std::vector<Against>();
  std::vector<Against> against;
  for (const std::size_t code : each_->whole_numbers(range.first, count, std::size_t(Against::params)))
    against.push_back(static_cast<Against>(code));
  return against;
}

void AgainstWriter::append(TableWriter& table, const std::string& dataset, const std::vector<Against>& against,
                           std::size_t count) {
  if (count == 0) return;
  was_said_ |= !against.empty();
  std::vector<std::uint8_t> codes(count, std::uint8_t(Against::samples));
  std::ranges::transform(against, codes.begin(), [](Against each) {
    return std::uint8_t(each == Against::automatic ? Against::samples : each);
  });
  const auto first = std::uint8_t(common_.value_or(Against(codes[0])));
  common_ = Against(first);
  if (std::size_t(std::ranges::count(codes, first)) < count) {
    table.pad(dataset, H5T_NATIVE_UINT8, &first, items_);
    table.append(dataset, codes);
    common_ = Against::automatic;
  }
  items_ += count;
}

std::optional<std::string> AgainstWriter::word() const {
  return was_said_ && common_ ? std::optional(against_names()[std::size_t(*common_)]) : std::nullopt;
}

}  // namespace batten::io::hdf5
