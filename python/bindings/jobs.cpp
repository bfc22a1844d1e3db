// The commands, each as a Job that is set up by the names of its options.
#include <algorithm>
#include <iterator>
#include <mutex>

#include "engine/operations/configure.hpp"
#include "engine/pipeline/memory.hpp"
#include "io/compare/compare_job.hpp"
#include "io/files/file_options.hpp"
#include "io/files/input.hpp"
#include "io/files/output.hpp"
#include "io/files/registry.hpp"
#include "io/jobs/job_file.hpp"
#include "io/jobs/merge.hpp"
#include "io/jobs/shard.hpp"
#include "io/jobs/steps.hpp"
#include "io/jobs/verification.hpp"
#include "io/report/report.hpp"
#include "python/bindings/borrowed_samples.hpp"
#include "python/bindings/convert.hpp"
#include "python/bindings/foreign_data.hpp"
#include "python/bindings/module.hpp"

namespace batten::python {
namespace {

/// What a call shares with the thread that waits for it.
struct Control {
  std::atomic<bool> cancelled = false;
  std::mutex mutex;
  std::vector<std::string> warnings;

  JobHooks hooks() {
    const auto warn = [this](const std::string& warning) {
      const std::lock_guard lock(mutex);
      warnings.push_back(warning);
    };
    return {.warn = warn, .cancel = &cancelled};
  }
};

/// The step of `read`, which only chooses among the kinds that a file holds.
class Choose : public Operation {
 public:
  explicit Choose(std::vector<Kind> kinds) : kinds_(std::move(kinds)) {}
  Signature signature() const override { return {"", {{"IN", kinds_}}}; }
  std::vector<Option> options() override { return {}; }
  std::vector<std::string> validate() override { return {}; }
  Batch apply(std::span<Batch> inputs) const override { return std::move(inputs.front()); }

 private:
  std::vector<Kind> kinds_;
};

Step step_named(const std::string& name) { return name == "verify" ? make_verify_step() : make_step(name); }

/// From a dict with "paths", with "batch", with "frame", with "geojson", or with "outline" and "columns".
JobInput load_input(nb::handle object) {
  const auto input = nb::cast<nb::dict>(object);
  if (const nb::handle columns = member_of(input, "columns"); !columns.is_none())
    return borrow_samples(member_of(input, "outline"), nb::cast<nb::dict>(columns));
  if (input.contains("frame")) return frame_input(nb::cast<nb::dict>(input["frame"]));
  if (input.contains("geojson")) return geojson_input(input["geojson"]);
  if (input.contains("batch")) return {.batch = std::make_shared<const Batch>(loaded<Batch>(input["batch"]))};
  return {loaded<Paths>(input.get("paths", nb::none()))};
}

void set_options(const std::vector<Option>& options, const Attributes& values) {
  for (const auto& [name, value] : values) {
    try {
      find_option(options, name);
    } catch (const OptionError& unknown) {
      throw nb::type_error(unknown.what());
    }
    set_option(find_option(options, name), value);
  }
}

Job job_for(const std::string& command, const nb::dict& request) {
  const auto field = [&](const char* name) { return member_of(request, name); };
  Job job = command == "run" ? read_job_file(load_text(field("job_file"))) : Job();
  const std::vector<Option> no_options, *options = &no_options;
  if (command == "read") {
    job.steps.push_back({"read", std::make_unique<Choose>(loaded<std::vector<Kind>>(field("kinds")))});
  } else if (command != "run" && command != "merge" && command != "write") {
    job.steps.push_back(step_named(command));
    options = &job.steps.front().options();
  }
  // Most calls use none of the job's own options, and listing those would slow a small fit.
  const auto values = loaded<Attributes>(field("options"));
  const auto is_listed = [&](const auto& entry) { return option_named(*options, entry.first) != nullptr; };
  if (std::ranges::all_of(values, is_listed)) {
    set_options(*options, values);
  } else {
    std::vector<Option> all = *options;
    std::ranges::move(options_of(job), std::back_inserter(all));
    set_options(all, values);
  }
  std::size_t index = 0;
  for (const nb::handle given : field("inputs")) {
    (index == 0 ? job.input : job.steps.at(0).more_inputs.at(index - 1)) = load_input(given);
    ++index;
  }
  if (!field("outputs").is_none()) job.outputs = loaded<Paths>(field("outputs"));
  if (command == "run") {
    for (const auto& output : all_outputs(job)) expect_not_an_input(output, {load_text(field("job_file"))});
  }
  load(field("attributes"), job.attributes);
  job.keep = job.outputs.empty();
  return job;
}

/// The options that made the result.
Attributes options_behind(const std::string& command, Job& job) {
  if (command != "read") return job.steps.empty() ? job.attributes : record_steps(job.steps);
  if (job.input.paths.empty()) return {};
  const std::filesystem::path first = list_files(job.input.paths, {}).front();
  if (!find_format(first, Access::read)->records_options) return {};
  return open_input(first, {job.steps.front().operation->signature().inputs.front().kinds, job.read}).options;
}

nb::object run_command(Control& control, nb::handle name, const nb::dict& request) {
  const std::string command = load_text(name);
  Job job = job_for(command, request);
  JobResult result;
  Attributes options;
  {
    const nb::gil_scoped_release released;
    if (command == "merge") prepare_merge(job, control.hooks().warn);
    if (command == "verify") adopt_fit_options(job);
    result = run_job(job, control.hooks());
    options = options_behind(command, job);
  }
  nb::object dumped = dump(result);
  std::vector<std::string> outputs(job.outputs.begin(), job.outputs.end());
  dumped["outputs"] = dump(outputs);
  dumped["options"] = dump(options);
  return dumped;
}

/// Checks a job that is to run elsewhere, and says what sets its result apart from that of any other.
nb::object identify(Control& control, nb::handle name, const nb::dict& request) {
  Job job = job_for(load_text(name), request);
  validate_steps(job.steps);
  Paths files = list_files(job.input.paths, control.hooks().warn);
  for (const JobInput& input : job.steps.front().more_inputs) {
    for (const auto& file : list_files(input.paths, control.hooks().warn)) files.push_back(file);
  }
  for (const auto& output : job.outputs) {
    output_format(output);
    expect_not_an_input(output, files);
  }
  std::vector<std::string> names(files.begin(), files.end());
  Attributes options = record_steps(job.steps);
  options.emplace_back("units", job.write.units);
  options.emplace_back("input", fingerprint(files, job.read));
  return nb::make_tuple(dump(names), dump(options));
}

nb::object inspect_file(Control& control, nb::handle path, const nb::dict& values) {
  ReadOptions options;
  set_options(options_of(options), loaded<Attributes>(values));
  const std::string name = load_text(path);
  FileInfo info = [&] {
    const nb::gil_scoped_release released;
    return inspect(name, options, control.hooks().warn);
  }();
  return dump(info);
}

nb::object make_report(Control& control, const nb::dict& request) {
  ReportJob job{load_input(request["inputs"][0]), load_input(request["inputs"][1])};
  for (JobInput* input : {&job.result, &job.samples}) {
    if (input->open) input->batch = std::make_shared<const Batch>(read_all(*input->open()));
  }
  set_options(options_of(job), loaded<Attributes>(request["options"]));
  if (job.samples.read) {
    const Reading reading{{Kind::samples}, job.read, control.hooks().warn};
    job.samples = {.batch = std::make_shared<const Batch>(
                       read_all(*open_with(job.samples.read, job.samples.name, reading).source))};
  }
  load(request["output"], job.output);
  const std::string page = [&] {
    const nb::gil_scoped_release released;
    return run_report(job, control.hooks()).html;
  }();
  return dump(page);
}

nb::object make_comparison(Control& control, const nb::dict& request) {
  CompareJob job{load_input(request["inputs"][0]), load_input(request["inputs"][1]), loaded<Paths>(request["outputs"])};
  std::vector<Option> options = options_of(job.options);
  std::ranges::move(options_of(job), std::back_inserter(options));
  set_options(options, loaded<Attributes>(request["options"]));
  Comparison comparison = [&] {
    const nb::gil_scoped_release released;
    return run_comparison(job, control.hooks()).comparison;
  }();
  return dump(comparison);
}

nb::list describe_options(std::vector<Option> options) {
  nb::list described;
  for (Option& option : options) {
    OptionValue preset = option.get();
    nb::object entry = dump(option);
    entry["default"] = dump(preset);
    described.append(entry);
  }
  return described;
}

nb::object describe(nb::handle name) {
  const Step step = step_named(load_text(name));
  Job job;
  Signature signature = step.operation->signature();
  nb::object described = dump(signature);
  described["options"] = describe_options(step.operation->options());
  described["common"] = describe_options(options_of(job));
  return described;
}

}  // namespace

void bind_jobs(nb::module_& module) {
  nb::class_<Control>(module, "Control")
      .def(nb::init<>())
      .def("cancel", [](Control& control) { control.cancelled = true; })
      .def("warnings", [](Control& control) { return dump(control.warnings); })
      .def("run", run_command)
      .def("identify", identify)
      .def("report", make_report)
      .def("compare", make_comparison)
      .def("inspect", inspect_file);
  module.def("describe", describe);
  expose(module, "operation_names", operation_names);
}

}  // namespace batten::python
