#include <fmt/core.h>

#include "cli/summary.hpp"
#include "io/compare/compare_job.hpp"

namespace batten::cli {
namespace {

class CompareCommand : public Command {
 public:
  Usage usage() override {
    return {"Measure how far a scan and a model are from each other, and draw a map of it.",
            {{"SCAN", "A file or folder of meshes or point clouds", &job_.scan.paths},
             {"MODEL", "A file or folder of curves, surfaces or solids", &job_.model.paths},
             {"-o,--output", "The map to write, ending in .html or .ply; may be repeated", &job_.outputs, false, true}},
            options_of(job_.options),
            console_.with_options(options_of(job_))};
  }

  Exit run() override {
    const CompareResult result = run_comparison(job_, console_.hooks());
    std::string text = comparison_text(result.comparison);
    for (const std::string& note : result.notes) text += fmt::format("  {}\n", note);
    JsonWriter json;
    add_comparison(json.open_object().member("command", "compare"), result.comparison);
    json.member("seconds", result.seconds).key("notes").array(result.notes).key("outputs").open_array();
    for (const std::filesystem::path& output : job_.outputs) {
      text += fmt::format("wrote {}\n", printable(output.string()));
      json.value(output.string());
    }
    const bool within = result.comparison.is_within();
    console_.conclude(text, json.close_array().close_object().take(), within ? "" : comparison_text(result.comparison));
    return within ? Exit::done : Exit::some_failed;
  }

 private:
  CompareJob job_;
  Console console_;
};

}  // namespace

std::unique_ptr<Command> make_compare_command() { return std::make_unique<CompareCommand>(); }

}  // namespace batten::cli
