// The registry of commands, and the command that each operation gives.
#include <fmt/core.h>

#include <algorithm>

#include "cli/command.hpp"
#include "cli/console.hpp"
#include "cli/summary_text.hpp"
#include "engine/core/batches.hpp"
#include "engine/operations/configure.hpp"

namespace batten::cli {

#define BATTEN_COMMAND(name) std::unique_ptr<Command> make_##name##_command();
#include "commands.inc"
#undef BATTEN_COMMAND

namespace {

class OperationCommand : public Command {
 public:
  explicit OperationCommand(const std::string& name) { job_.steps.push_back(make_step(name)); }

  Usage usage() override {
    Step& step = job_.steps.front();
    const Signature signature = step.operation->signature();
    Usage usage{signature.summary, {}, step.operation->options(), console_.with_options(options_of(job_))};
    const auto positional =
        std::count_if(signature.inputs.begin(), signature.inputs.end(), [](const Input& input) { return !input.flag; });
    for (std::size_t i = 0; i < signature.inputs.size(); ++i) {
      const Input& input = signature.inputs[i];
      const bool many = !input.flag && positional == 1;
      usage.paths.push_back({(input.flag ? "--" : "") + input.name,
                             (many ? "Files or folders of " : "A file or folder of ") + kind_names(input.kinds),
                             &(i == 0 ? job_.input : step.more_inputs[i - 1]).paths, !input.optional, many});
    }
    usage.paths.push_back(output_argument(job_.outputs));
    return usage;
  }

  Exit run() override { return run_and_summarise(job_.steps.front().name, job_, console_); }

 private:
  Job job_;
  Console console_;
};

}  // namespace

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
  if (make_operation(name)) return std::make_unique<OperationCommand>(name);
  throw OptionError(fmt::format("unknown command '{}'{}", name, suggestion(name, command_names())));
}

PathArgument output_argument(Paths& outputs) {
  return {"-o,--output", "The file to write, in the format of its extension; may be repeated", &outputs, true, true};
}

}  // namespace batten::cli
