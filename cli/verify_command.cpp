#include <fmt/core.h>

#include <cstdio>

#include "cli/summary.hpp"
#include "io/jobs/verification.hpp"

namespace batten::cli {
namespace {

std::string verdict_text(const JobResult& result) {
  const Summary& summary = result.summary;
  const std::string outcome =
      summary.failed == 0 ? "none breaks" : grouped(summary.failed) + (summary.failed == 1 ? " breaks" : " break");
  std::string text =
      fmt::format("verify: of {}, {} the contract; {} samples in {:.2f} s\n",
                  counted_items(summary.items, summary.kind), outcome, grouped(result.input_points), result.seconds);
  for (const std::string& note : result.notes) text += fmt::format("  {}\n", printable(note));
  if (summary.empty > 0)
    text += fmt::format("  rightly failed, since the samples can have no curve: {}\n", grouped(summary.empty));
  for (const auto& [name, value] : summary.largest) text += fmt::format("  largest {}: {:.6g}\n", name, value);
  return text + failure_lines(summary, false);
}

std::string verdict_json(const JobResult& result) {
  const Summary& summary = result.summary;
  JsonWriter json;
  json.open_object().member("command", "verify").member("curves", summary.items).member("samples", result.input_points);
  json.member("ok", summary.items - summary.failed - summary.empty).member("broken", summary.failed);
  json.member("unfittable", summary.empty).key("largest").object(summary.largest);
  json.key("failures").open_array();
  for (const Summary::Failed& failed : summary.first_failures) {
    json.open_object().member("index", failed.index).member("name", failed.name);
    json.member("reason", failed.reason).close_object();
  }
  json.close_array().member("seconds", result.seconds).member("threads", result.threads);
  return json.key("notes").array(result.notes).close_object().take();
}

class VerifyCommand : public Command {
 public:
  VerifyCommand() { job_.steps.push_back(make_verify_step()); }

  Usage usage() override {
    Step& step = job_.steps.front();
    std::vector<Option> common = options_of(job_);
    std::erase_if(common, [](const Option& option) {
      return option.name == "units" || option.name == "text" || option.name == "flat";
    });
    return {step.operation->signature().summary,
            {{"SAMPLES", "The file or folder that was fitted", &job_.input.paths},
             {"RESULT", "The curves", &step.more_inputs.front().paths}},
            step.operation->options(),
            console_.with_options(common)};
  }

  Exit run() override {
    adopt_fit_options(job_);
    const JobResult result = run_job(job_, console_.hooks());
    console_.conclude(verdict_text(result), verdict_json(result), failure_lines(result.summary, false));
    return result.summary.failed > 0 ? Exit::some_failed : Exit::done;
  }

 private:
  Job job_;
  Console console_;
};

}  // namespace

std::unique_ptr<Command> make_verify_command() { return std::make_unique<VerifyCommand>(); }

}  // namespace batten::cli
