#include "io/report/report.hpp"

#include <fmt/core.h>

#include "engine/core/batches.hpp"
#include "engine/pipeline/memory.hpp"
#include "engine/pipeline/pairing.hpp"
#include "engine/pipeline/parallel.hpp"
#include "io/files/file_options.hpp"
#include "io/files/input.hpp"
#include "io/files/output.hpp"
#include "io/files/units.hpp"
#include "io/jobs/info.hpp"
#include "io/report/page.hpp"
#include "io/text/output_file.hpp"
#include "io/text/strings.hpp"

namespace batten {
namespace {

class ReportRun {
 public:
  ReportRun(const ReportJob& job, const JobHooks& hooks)
      : job_(job), hooks_(hooks), warn_(hooks.warn ? hooks.warn : [](const std::string&) {}) {}

  ReportPage run() {
    const Paths files = list(job_.result);
    const OpenedFile result = open(job_.result, files, {Kind::curves, Kind::surfaces});
    const bool curves = result.source->kind() == Kind::curves;
    std::vector<io::report::Census> censuses;
    censuses.push_back(curves ? count_curves(result) : count_surfaces(*result.source, job_.samples));
    if (curves && files.size() == 1) {
      if (const auto surfaces = surfaces_if_any(files, job_.read)) censuses.push_back(count_surfaces(*surfaces, {}));
    }
    ReportPage page{io::report::page(heading(result), censuses)};
    for (const io::report::Census& census : censuses) page.summaries.push_back(census.summary);
    return page;
  }

 private:
  Paths list(const JobInput& input) const {
    Paths files = list_files(input.paths, warn_);
    if (!job_.output.empty()) expect_not_an_input(job_.output, files);
    return files;
  }

  OpenedFile open(const JobInput& input, const Paths& files, const std::vector<Kind>& kinds) const {
    if (!input.batch) return open_inputs(files, {kinds, job_.read, warn_});
    check_layout(*input.batch);
    if (std::find(kinds.begin(), kinds.end(), kind_of(*input.batch)) == kinds.end()) {
      throw Error(fmt::format("report takes {}, but is given {}", kind_names(kinds), kind_name(kind_of(*input.batch))));
    }
    return {std::make_unique<MemorySource>(input.batch)};
  }

  static std::string name_of(const JobInput& input, const char* otherwise) {
    return input.batch ? otherwise : describe_paths(input.paths);
  }

  io::report::Heading heading(const OpenedFile& result) const {
    Paths names;
    for (const auto& path : job_.result.paths) names.push_back(path.has_filename() ? path.filename() : path);
    return {!job_.title.empty() ? job_.title : name_of({names, job_.result.batch}, "Result"),
            job_.units.empty() ? result.units : job_.units, result.options};
  }

  /// Calls `use` with each run of items, one batch from each input.
  template <class Use>
  void stream(const std::vector<NamedSource>& inputs, const Use& use) {
    Pairing pairing(inputs, default_batch_points);
    for (std::vector<Batch> batches = pairing.next(); !batches.empty(); batches = pairing.next()) {
      if (hooks_.cancel != nullptr && *hooks_.cancel) throw Cancelled();
      points_ += point_count(batches.back());
      use(batches);
      if (hooks_.progress) hooks_.progress(inputs.front().source->progress(), points_);
    }
  }

  io::report::Census count_curves(const OpenedFile& result) {
    std::vector<NamedSource> inputs{{result.source.get(), name_of(job_.result, "the result")}};
    OpenedFile samples;
    if (job_.samples.given()) {
      samples = open(job_.samples, list(job_.samples), {Kind::samples});
      inputs.push_back({samples.source.get(), name_of(job_.samples, "the samples")});
    }
    io::report::Census census(Kind::curves, result.options);
    stream(inputs, [&](std::vector<Batch>& batches) {
      const int dim = dimension_of(batches.front());
      if (dim != dimension_of(batches.back()) && point_count(batches.front()) > 0) {
        throw Error(fmt::format("{}: these samples are {}D, but the curves of {} are {}D", inputs.back().name,
                                dimension_of(batches.back()), inputs.front().name, dim));
      }
      census.add(batches.front(), batches.size() > 1 ? &batches.back() : nullptr);
    });
    return census;
  }

  io::report::Census count_surfaces(Source& source, const JobInput& samples) {
    io::report::Census census(Kind::surfaces, {});
    stream({{&source}}, [&](std::vector<Batch>& batches) { census.add(batches.front(), nullptr); });
    if (!samples.given()) return census;
    const OpenedFile opened = open(samples, list(samples), {Kind::samples, Kind::grids});
    stream({{opened.source.get()}}, [&](std::vector<Batch>& batches) { census.add_dots(batches.front()); });
    if (census.dots.items().empty()) {
      warn_(fmt::format("{}: has no 3D points to draw beside the surfaces", name_of(samples, "the samples")));
    }
    return census;
  }

  const ReportJob& job_;
  const JobHooks& hooks_;
  Warn warn_;
  std::size_t points_ = 0;
};

}  // namespace

std::vector<Option> options_of(ReportJob& job) {
  Option units = option("units", job.units, "The unit of length to show (default: the result's); nothing is scaled");
  units.choices = known_units();
  std::vector<Option> options{option("title", job.title, "The heading of the page (default: the result's name)"), units,
                              option("threads", job.threads, "How many threads to use (default: one on each core)")};
  for (Option& each : options_of(job.read)) options.push_back(std::move(each));
  return options;
}

ReportPage run_report(const ReportJob& job, const JobHooks& hooks) {
  validate_threads(job.threads);
  std::optional<TemporaryFile> temporary;
  if (!job.output.empty()) {
    const std::string extension = lower_case(job.output.extension().string());
    if (extension != ".html" && extension != ".htm") {
      throw OptionError(fmt::format("{}: a report is a web page, so its name must end in .html", job.output.string()));
    }
    temporary.emplace(job.output);
  }
  ReportPage page;
  with_threads(job.threads, [&] { page = ReportRun(job, hooks).run(); });
  if (!temporary) return page;
  OutputFile file(temporary->path(), job.output.string());
  file.write(page.html);
  file.close();
  temporary->sync();
  temporary->commit();
  return page;
}

}  // namespace batten
