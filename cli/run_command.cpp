#include "cli/summary.hpp"
#include "engine/operations/configure.hpp"
#include "io/jobs/job_file.hpp"

namespace batten::cli {
namespace {

class RunCommand : public Command {
 public:
  Usage usage() override {
    std::vector<Option> common = options_of(flags_);
    for (Option& option : common) {
      option.set = [this, name = option.name](const OptionValue& value) { given_.emplace_back(name, value); };
    }
    return {"Run the chain of commands in a job file, with no files in between.",
            {{"JOB.toml", "The job file", &file_},
             {"-i,--input", "A file or folder to read in place of the job's", &flags_.input.paths, false, true},
             {"-o,--output", "A file to write in place of the job's", &flags_.outputs, false, true}},
            {},
            console_.with_options(common)};
  }

  Exit run() override {
    Job job = read_job_file(file_.front());
    override_from_flags(job);
    const std::string name = file_.front().string();
    if (job.input.paths.empty()) throw OptionError(name + ": names no input; add input = \"FILE\", or pass -i");
    if (job.outputs.empty() && !job.comparison)
      throw OptionError(name + ": names no output; add output = \"FILE\", or pass -o");
    for (const std::filesystem::path& output : all_outputs(job)) expect_not_an_input(output, file_);
    return run_and_summarise("run", job, console_);
  }

 private:
  void override_from_flags(Job& job) {
    if (!flags_.input.paths.empty()) job.input = flags_.input;
    if (!flags_.outputs.empty()) job.outputs = flags_.outputs;
    const std::vector<Option> options = options_of(job);
    for (const auto& [name, value] : given_) find_option(options, name).set(value);
  }

  Paths file_;
  Job flags_;
  Attributes given_;  ///< The common options that the command line sets, even to their defaults.
  Console console_;
};

}  // namespace

std::unique_ptr<Command> make_run_command() { return std::make_unique<RunCommand>(); }

}  // namespace batten::cli
