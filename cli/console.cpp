#include "cli/console.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <cstdio>

#include "io/text/encoding.hpp"

namespace batten::cli {
namespace {

constexpr std::size_t most_warnings = 50;

std::string duration_text(double seconds) {
  if (seconds < 100) return fmt::format("{:.0f} s", seconds);
  return seconds < 6000 ? fmt::format("{:.0f} min", seconds / 60) : fmt::format("{:.1f} h", seconds / 3600);
}

}  // namespace

std::string printable(const std::string& text) {
  std::string line;
  for (const char32_t character : to_code_points(text)) {
    const bool control = character < 0x20 || (character >= 0x7F && character < 0xA0);
    append_utf8(line, control ? U' ' : character);
  }
  return line;
}

Console::Console() : start_(Clock::now()), next_update_(start_) {}

std::vector<Option> Console::with_options(std::vector<Option> others) {
  others.push_back(option("quiet", quiet, "Print only warnings, failures and errors"));
  others.push_back(option("json", json, "Print the summary as one JSON object"));
  return others;
}

Warn Console::warn() {
  return [this](const std::string& text) {
    const std::lock_guard lock(mutex_);
    if (++warnings_ > most_warnings + 1) return;
    clear_progress();
    const std::string line = warnings_ > most_warnings ? "further warnings are not shown" : printable(text);
    std::fprintf(stderr, "batten: warning: %s\n", line.c_str());
  };
}

JobHooks Console::hooks() {
  JobHooks hooks{.warn = warn()};
  if (quiet || isatty(STDERR_FILENO) == 0) return hooks;
  hooks.progress = [this](double share, std::size_t points) { show_progress(share, points); };
  return hooks;
}

void Console::show_progress(double share, std::size_t points) {
  const std::lock_guard lock(mutex_);
  const Clock::time_point now = Clock::now();
  if (now < next_update_ || share <= 0) return;
  next_update_ = now + std::chrono::milliseconds(100);
  const double seconds = std::chrono::duration<double>(now - start_).count();
  const std::string line =
      fmt::format("{:3.0f}%  {} points  {:.2f} M/s  {} left", 100 * share, grouped(points),
                  static_cast<double>(points) / seconds / 1e6, duration_text(seconds / share - seconds));
  std::fprintf(stderr, "\r%s\033[K", line.c_str());
  progress_shown_ = true;
}

void Console::conclude(const std::string& text, const std::string& json_text, const std::string& failures) {
  clear_progress();
  if (json) {
    std::puts(json_text.c_str());
  } else {
    std::fputs((quiet ? failures : text).c_str(), quiet ? stderr : stdout);
  }
}

void Console::clear_progress() {
  const std::lock_guard lock(mutex_);
  if (std::exchange(progress_shown_, false)) std::fputs("\r\033[K", stderr);
}

}  // namespace batten::cli
