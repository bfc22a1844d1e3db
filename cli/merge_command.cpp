#include "cli/summary.hpp"
#include "io/jobs/merge.hpp"

namespace batten::cli {
namespace {

class MergeCommand : public Command {
 public:
  Usage usage() override {
    std::vector<Option> common = options_of(job_);
    std::erase_if(common, [](const Option& option) { return option.name != "threads" && option.name != "units"; });
    return {"Join the outputs of --shard into the file that a single run would write.",
            {{"PART", "The parts in any order, or a folder of them", &job_.input.paths, true, true},
             output_argument(job_.outputs)},
            {},
            console_.with_options(common)};
  }

  Exit run() override {
    prepare_merge(job_, console_.warn());
    return run_and_summarise("merge", job_, console_);
  }

 private:
  Job job_;
  Console console_;
};

}  // namespace

std::unique_ptr<Command> make_merge_command() { return std::make_unique<MergeCommand>(); }

}  // namespace batten::cli
