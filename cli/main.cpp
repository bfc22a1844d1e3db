#include <fmt/core.h>

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <new>

#ifdef __GLIBC__
#include <malloc.h>
#include <sys/mman.h>
#include <unistd.h>
#endif

#include "cli/arguments.hpp"
#include "cli/console.hpp"
#include "cli/signals.hpp"
#include "io/files/registry.hpp"
#include "io/hdf5/exit_handler.hpp"
#include "kernels/isa.hpp"

namespace batten::cli {
namespace {

void prepare_process() {
  handle_signals();
  io::hdf5::skip_exit_handler();
#ifdef __GLIBC__
  // Batches come and go at the same sizes. Keeping their memory saves faulting it in again each time.
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, 128 << 20);
  // The heap's next stretch goes on huge pages, where the system allows it. Small pages cost a short run a quarter of
  // its time in faults. The block is freed untouched, and stays in the heap.
  constexpr std::size_t huge_page = 2 << 20, stretch = 12 * huge_page;
  // Another untouched block fills the heap up to there, or that part would be used first.
  const std::size_t top = reinterpret_cast<std::uintptr_t>(sbrk(0)) - mallinfo2().keepcost;
  [[maybe_unused]] static void* volatile const filler = std::malloc(huge_page - (top + 256) % huge_page);
  void* const blocks[] = {std::aligned_alloc(huge_page, stretch), std::aligned_alloc(huge_page, stretch)};
  for (void* block : blocks) {
    if (block != nullptr) madvise(block, stretch, MADV_HUGEPAGE);
    std::free(block);
  }
#endif
}

std::string overview() {
  std::string text = "batten turns sampled curves into compact B-splines within a guaranteed tolerance.\n\n";
  text += "Usage: batten COMMAND [ARGUMENTS]\n\nCommands:\n";
  for (const std::string& name : command_names()) {
    text += fmt::format("  {:<13}{}\n", name, make_command(name)->usage().summary);
  }
  text += fmt::format("\nReads   {}\nWrites  {}\n", known_extensions(Access::read), known_extensions(Access::write));
  return text + "\n'batten COMMAND --help' lists a command's options, and 'batten --version' the instruction set.\n";
}

Exit dispatch(std::vector<std::string> words) {
  if (words.size() == 2 && words[0] == "help") words = {words[1], "--help"};
  if (words.empty() || words[0] == "--help" || words[0] == "-h" || words[0] == "help") {
    std::fputs(overview().c_str(), words.empty() ? stderr : stdout);
    return words.empty() ? Exit::wrong_arguments : Exit::done;
  }
  const char* isa = kernels::isa_name(kernels::active_isa());
  if (words[0] == "--version") {
    std::printf("batten %s (%s)\n", BATTEN_VERSION, isa);
    return Exit::done;
  }
  const std::unique_ptr<Command> command = make_command(words[0]);
  if (!parse_arguments(words[0], command->usage(), {words.begin() + 1, words.end()})) return Exit::done;
  return command->run();
}

Exit complain(const char* message, Exit code) {
  std::fprintf(stderr, "batten: %s\n", printable(message).c_str());
  return code;
}

Exit run_program(int count, char** arguments) {
  try {
    const Exit code = dispatch({arguments + 1, arguments + count});
    return std::fflush(stdout) == 0 ? code : complain("cannot write to standard output", Exit::failed);
  } catch (const OptionError& error) {
    return complain(error.what(), Exit::wrong_arguments);
  } catch (const std::bad_alloc&) {
    return complain("out of memory; fewer --threads need less", Exit::failed);
  } catch (const std::exception& error) {
    return complain(error.what(), Exit::failed);
  }
}

}  // namespace
}  // namespace batten::cli

int main(int count, char** arguments) {
  batten::cli::prepare_process();
  return static_cast<int>(batten::cli::run_program(count, arguments));
}
