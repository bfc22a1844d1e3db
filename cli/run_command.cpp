#include "cli/summary_text.hpp"
#include "engine/operations/configure.hpp"
#include "io/jobs/job_file.hpp"

namespace batten::cli {
namespace {

class RunCommand : public Command {
 public:
  Usage usage() override {
    return {"Run the chain of commands in a job file, with no files in between.",
            {{"JOB.toml", "The job file", &file_},
             {"-i,--input", "A file or folder to read in place of the job's", &flags_.input.paths, false, true},
             {"-o,--output", "A file to write in place of the job's", &flags_.outputs, false, true}},
            {},
            console_.with_options(options_of(flags_))};
  }

  Exit run() override {
    Job job = read_job_file(file_.front());
    override_from_flags(job);
    const std::string name = file_.front().string();
    if (job.input.paths.empty()) throw OptionError(name + ": names no input; add input = \"FILE\", or pass -i");
    if (job.outputs.empty()) throw OptionError(name + ": names no output; add output = \"FILE\", or pass -o");
    for (const std::filesystem::path& output : job.outputs) expect_not_an_input(output, file_);
    return run_and_summarise("run", job, console_);
  }

 private:
  void override_from_flags(Job& job) {
    if (!flags_.input.paths.empty()) job.input = flags_.input;
    if (!flags_.outputs.empty()) job.outputs = flags_.outputs;
    Job untouched;
    const std::vector<Option> defaults = options_of(untouched);
    const std::vector<Option> given = options_of(flags_);
    const std::vector<Option> options = options_of(job);
    for (std::size_t i = 0; i < options.size(); ++i) {
      if (given[i].get() != defaults[i].get()) options[i].set(given[i].get());
    }
  }

  Paths file_;
  Job flags_;
  Console console_;
};

}  // namespace

std::unique_ptr<Command> make_run_command() { return std::make_unique<RunCommand>(); }

}  // namespace batten::cli
