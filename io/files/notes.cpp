#include "io/files/notes.hpp"

#include <fmt/core.h>

#include <utility>

namespace batten {

void Notes::add(const std::string& note, std::size_t count) {
  const std::lock_guard lock(mutex_);
  if (count > 0) counts_[note] += count;
}

void Notes::report(const std::string& file, const Warn& warn) {
  const std::lock_guard lock(mutex_);
  for (const auto& [note, count] : std::exchange(counts_, {})) {
    if (warn) warn(fmt::format("{}: {}: {}", file, note, count));
  }
}

}  // namespace batten
