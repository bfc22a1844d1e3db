// The registry of commands.
#include <fmt/core.h>

#include <algorithm>

#include "cli/command.hpp"
#include "engine/operations/configure.hpp"
#include "engine/operations/operation.hpp"

namespace batten::cli {

std::unique_ptr<Command> make_compare_command();
std::unique_ptr<Command> make_info_command();
std::unique_ptr<Command> make_merge_command();
std::unique_ptr<Command> make_report_command();
std::unique_ptr<Command> make_run_command();
std::unique_ptr<Command> make_verify_command();

namespace {

struct NamedCommand {
  std::string_view name;
  std::unique_ptr<Command> (*make)();
};

/// The commands that are not operations.
// clang-format off
constexpr NamedCommand other_commands[] = {
    {"compare", make_compare_command},
    {"info", make_info_command},
    {"merge", make_merge_command},
    {"report", make_report_command},
    {"run", make_run_command},
    {"verify", make_verify_command},
};
// clang-format on

}  // namespace

std::vector<std::string> command_names() {
  std::vector<std::string> names = operation_names();
  for (const NamedCommand& command : other_commands) names.emplace_back(command.name);
  std::sort(names.begin(), names.end());
  return names;
}

std::unique_ptr<Command> make_command(const std::string& name) {
  for (const NamedCommand& command : other_commands) {
    if (command.name == name) return command.make();
  }
  if (make_operation(name)) return command_of_operation(name);
  throw OptionError(fmt::format("unknown command '{}'{}", name, suggestion(name, command_names())));
}

PathArgument output_argument(Paths& outputs) {
  return {"-o,--output", "The file to write, in the format of its extension; may be repeated", &outputs, true, true};
}

}  // namespace batten::cli
