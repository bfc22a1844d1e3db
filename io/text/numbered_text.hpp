#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace batten {

/// Text whose entities are numbered through a whole file. Batches are formatted in parallel, before it is known how
/// many entities precede them, so each counts from 0 and leaves gaps that the serial stage fills.
struct NumberedText {
  struct Gap {
    std::size_t offset;
    std::uint64_t entity;
  };

  std::string text;
  std::vector<Gap> gaps;
  std::uint64_t entities = 0;

  /// Leaves a gap for the number of an entity.
  void refer(std::uint64_t entity) { gaps.push_back({text.size(), entity}); }

  /// The text with its entities numbered from `first`, in base 10 or 16.
  std::string numbered_from(std::uint64_t first, int base = 10) const;
};

}  // namespace batten
