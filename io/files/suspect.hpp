// Another project's parser may crash on a damaged file. This lets the program's signal handler name the file.
#pragma once

#include <filesystem>
#include <utility>

namespace batten {

/// Marks a file as being parsed on this thread.
class Suspect {
 public:
  explicit Suspect(const std::filesystem::path& file) : outer_(std::exchange(current_, file.c_str())) {}
  Suspect(const Suspect&) = delete;
  Suspect& operator=(const Suspect&) = delete;
  ~Suspect() { current_ = outer_; }

  /// The marked file, or null. Safe in a signal handler.
  static const char* current() noexcept { return current_; }

 private:
  static inline thread_local const char* current_ = nullptr;
  const char* outer_;
};

}  // namespace batten
