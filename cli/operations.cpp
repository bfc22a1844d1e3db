// The command that each operation gives.
#include <algorithm>

#include "cli/command.hpp"
#include "cli/summary.hpp"
#include "engine/core/batches.hpp"

namespace batten::cli {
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

std::unique_ptr<Command> command_of_operation(const std::string& name) {
  return std::make_unique<OperationCommand>(name);
}

}  // namespace batten::cli
