// What the program shows while it runs.
#pragma once

#include <chrono>
#include <mutex>
#include <string>
#include <vector>

#include "io/jobs/job.hpp"
#include "io/text/strings.hpp"

namespace batten::cli {

/// Text from a file or an argument as one line that cannot act on a terminal.
std::string printable(const std::string& text);

/// Warnings and progress, on standard error. Safe to use from any thread.
class Console {
 public:
  bool quiet = false;
  bool json = false;

  Console();
  ~Console() { clear_progress(); }

  /// `others`, then --quiet and --json.
  std::vector<Option> with_options(std::vector<Option> others);

  Warn warn();
  JobHooks hooks();

  /// Prints the form of the summary that the options ask for.
  void conclude(const std::string& text, const std::string& json_text, const std::string& failures);

 private:
  using Clock = std::chrono::steady_clock;

  void clear_progress();
  void show_progress(double share, std::size_t points);

  std::recursive_mutex mutex_;
  Clock::time_point start_;
  Clock::time_point next_update_;
  bool progress_shown_ = false;
  std::size_t warnings_ = 0;
};

}  // namespace batten::cli
