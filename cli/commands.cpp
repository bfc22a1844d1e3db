// The registry of commands.
#include <fmt/core.h>

#include <algorithm>

#include "cli/command.hpp"
#include "engine/operations/configure.hpp"
#include "engine/operations/operation.hpp"

namespace batten::cli {

#define BATTEN_COMMAND(name) std::unique_ptr<Command> make_##name##_command();
#include "commands.inc"
#undef BATTEN_COMMAND

std::vector<std::string> command_names() {
  std::vector<std::string> names = operation_names();
#define BATTEN_COMMAND(name) names.emplace_back(#name);
#include "commands.inc"
#undef BATTEN_COMMAND
  std::sort(names.begin(), names.end());
  return names;
}

std::unique_ptr<Command> make_command(const std::string& name) {
#define BATTEN_COMMAND(known) \
  if (name == #known) return make_##known##_command();
#include "commands.inc"
#undef BATTEN_COMMAND
  if (make_operation(name)) return command_of_operation(name);
  throw OptionError(fmt::format("unknown command '{}'{}", name, suggestion(name, command_names())));
}

PathArgument output_argument(Paths& outputs) {
  return {"-o,--output", "The file to write, in the format of its extension; may be repeated", &outputs, true, true};
}

}  // namespace batten::cli
