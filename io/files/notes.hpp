#pragma once

#include <map>
#include <mutex>
#include <string>

#include "io/files/format.hpp"

namespace batten {

/// Counts what a reader or writer leaves out or changes, so that each thing is said once. Safe on any thread.
class Notes {
 public:
  void add(const std::string& note, std::size_t count = 1);

  /// Warns "FILE: note: count" for each note, and forgets them.
  void report(const std::string& file, const Warn& warn);

 private:
  std::mutex mutex_;
  std::map<std::string, std::size_t> counts_;
};

}  // namespace batten
