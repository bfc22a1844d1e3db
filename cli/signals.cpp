#include "cli/signals.hpp"

#include <unistd.h>

#include <csignal>
#include <cstring>

#include "cli/command.hpp"
#include "io/files/suspect.hpp"
#include "io/files/temporary_file.hpp"

namespace batten::cli {
namespace {

void end_on_signal(int number) {
  remove_temporary_files();
  std::signal(number, SIG_DFL);
  std::raise(number);
}

void end_on_crash(int number) {
  const char* file = Suspect::current();
  if (file == nullptr) return end_on_signal(number);
  remove_temporary_files();
  for (const char* words : {"batten: ", file, ": is probably damaged: the library that parses it crashed\n"}) {
    if (::write(STDERR_FILENO, words, std::strlen(words)) < 0) break;
  }
  _exit(static_cast<int>(Exit::failed));
}

/// Leaves a signal alone that is ignored, as under nohup, or that a sanitizer handles.
void handle_if_default(int number, void (*handler)(int)) {
  struct sigaction old = {};
  if (sigaction(number, nullptr, &old) == 0 && old.sa_handler == SIG_DFL) std::signal(number, handler);
}

}  // namespace

void handle_signals() {
  for (const int number : {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGPIPE, SIGXCPU})
    handle_if_default(number, end_on_signal);
  for (const int number : {SIGSEGV, SIGBUS, SIGFPE, SIGABRT}) handle_if_default(number, end_on_crash);
  std::signal(SIGXFSZ, SIG_IGN);  // A write past the size limit then fails like any other.
}

}  // namespace batten::cli
