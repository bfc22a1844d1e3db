#include <fmt/core.h>

#include "cli/summary.hpp"
#include "io/report/report.hpp"

namespace batten::cli {
namespace {

class ReportCommand : public Command {
 public:
  Usage usage() override {
    return {"Show curves or surfaces, with their errors, on one HTML page.",
            {{"RESULT", "Files or folders of curves or surfaces", &job_.result.paths, true, true},
             {"--samples", "The file or folder that they were made from", &job_.samples.paths, false},
             {"-o,--output", "The page to write, ending in .html", &output_}},
            options_of(job_),
            console_.with_options({})};
  }

  Exit run() override {
    job_.output = output_.front();
    const ReportPage page = run_report(job_, console_.hooks());
    std::string text;
    for (const Summary& summary : page.summaries) {
      text += fmt::format("report: {}{}\n", counted_items(summary.items, summary.kind),
                          summary.failed > 0 ? fmt::format(" ({} failed)", grouped(summary.failed)) : "");
    }
    JsonWriter json;
    add_summary(json.open_object().member("command", "report"), page.summaries.front());
    json.key("outputs").open_array().value(job_.output.string()).close_array();
    json.member("bytes", page.html.size()).close_object();
    console_.conclude(text + fmt::format("wrote {}\n", printable(job_.output.string())), json.take(), "");
    return Exit::done;
  }

 private:
  ReportJob job_;
  Paths output_;
  Console console_;
};

}  // namespace

std::unique_ptr<Command> make_report_command() { return std::make_unique<ReportCommand>(); }

}  // namespace batten::cli
