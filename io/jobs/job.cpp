#include "io/jobs/job.hpp"

#include <fmt/core.h>

#include <chrono>

#include "engine/core/batches.hpp"
#include "engine/pipeline/memory.hpp"
#include "engine/pipeline/parallel.hpp"
#include "engine/pipeline/pipeline.hpp"
#include "io/compare/compare_job.hpp"
#include "io/files/file_options.hpp"
#include "io/files/output.hpp"
#include "io/jobs/job_inputs.hpp"
#include "io/jobs/steps.hpp"

namespace batten {
namespace {

constexpr int most_threads = 1024;

/// Hands each batch to every output of a job.
struct JobSinks : Sink {
  std::vector<std::unique_ptr<Output>> files;
  std::optional<MemorySink> memory;

  Write encode(const Batch& batch) override {
    std::vector<Write> writes;
    writes.reserve(files.size() + 1);
    for (const auto& file : files) writes.push_back(file->encode(batch));
    if (memory) writes.push_back(memory->encode(batch));
    return [writes = std::move(writes)] {
      for (const Write& write : writes) write();
    };
  }

  void finish() override {
    for (const auto& file : files) file->finish();
  }
};

class JobRun {
 public:
  JobRun(Job& job, const JobHooks& hooks)
      : job_(job), hooks_(hooks), warn_(hooks.warn ? hooks.warn : [](const std::string&) {}) {}

  JobResult run() {
    open();
    std::span<const Step> steps = job_.steps;
    for (std::size_t count = streaming_steps(steps); count < steps.size(); count = streaming_steps(steps)) {
      hold(count == 0 ? apply_whole(steps.first(1)) : stream_to_memory(steps.first(count)));
      steps = steps.subspan(std::max<std::size_t>(count, 1));
    }
    stream(steps, sinks_, &result_.summary);
    sinks_.finish();
    if (hooks_.cancel != nullptr && *hooks_.cancel) throw Cancelled();
    if (sinks_.memory) result_.batch = sinks_.memory->take();
    if (job_.comparison) compare_result(*job_.comparison);
    for (const auto& file : sinks_.files) file->commit();
    return std::move(result_);
  }

 private:
  void open() {
    inputs_ = open_job_inputs(job_, warn_);
    Attributes attributes = job_.outputs.empty() ? Attributes() : record_steps(job_.steps);
    attributes.insert(attributes.end(), job_.attributes.begin(), job_.attributes.end());
    attributes.insert(attributes.end(), inputs_.shard_record.begin(), inputs_.shard_record.end());
    for (const std::filesystem::path& path : job_.outputs) {
      const WriteOptions options{inputs_.units, job_.write.text, job_.write.flat};
      sinks_.files.push_back(std::make_unique<Output>(path, options, attributes, warn_));
    }
    if (job_.write.flat &&
        std::ranges::none_of(job_.outputs, [](const auto& path) { return output_format(path).lays_flat; }))
      warn_("--flat was ignored; it applies to DXF and SVG files");
    if (job_.keep || job_.comparison) sinks_.memory.emplace();
    result_.input_kind = inputs_.streams.front().source->kind();
    result_.units = inputs_.units;
    result_.threads = thread_count();
  }

  void compare_result(const CompareStep& step) {
    const JobInput model =
        step.model.given() ? step.model : JobInput{.batch = std::make_shared<const Batch>(result_.batch)};
    const CompareJob job{step.scan.given() ? step.scan : job_.input,
                         model,
                         step.outputs,
                         step.options,
                         job_.read,
                         {inputs_.units, job_.write.text}};
    CompareResult compared = run_comparison(job, hooks_);
    result_.comparison = std::move(compared.comparison);
    result_.notes = std::move(compared.notes);
  }

  /// Takes the streams that these steps read.
  std::vector<OpenedInput> take_streams(std::span<const Step> steps) {
    std::size_t count = 1;
    for (const Step& step : steps) count += step.given_inputs();
    std::vector<OpenedInput> taken;
    for (; count > 0; --count, inputs_.streams.pop_front()) taken.push_back(std::move(inputs_.streams.front()));
    return taken;
  }

  /// Makes a result the input of the steps that remain.
  void hold(Batch batch) {
    auto source = std::make_unique<MemorySource>(std::make_shared<const Batch>(std::move(batch)));
    inputs_.streams.push_front({std::move(source), "the result of the step before"});
    first_pass_ = false;
  }

  Batch apply_whole(std::span<const Step> step) {
    std::vector<Batch> batches;
    for (const OpenedInput& input : take_streams(step)) batches.push_back(read_all(*input.source));
    if (first_pass_) result_.input_points = point_count(batches.front());
    return apply_steps(step, batches);
  }

  Batch stream_to_memory(std::span<const Step> steps) {
    MemorySink sink;
    stream(steps, sink, nullptr);
    return sink.take();
  }

  void stream(std::span<const Step> steps, Sink& sink, Summary* summary) {
    const std::vector<OpenedInput> streams = take_streams(steps);
    Pipeline pipeline{.work = [steps](std::span<Batch> inputs) { return apply_steps(steps, inputs); },
                      .sink = &sink,
                      .cancel = hooks_.cancel};
    for (const OpenedInput& input : streams) pipeline.inputs.push_back({input.source.get(), input.name});
    pipeline.batch_points = batch_points_for(steps, streams.front().source->kind());
    pipeline.observe = [&](const Batch& batch, std::size_t points, double share) {
      if (summary != nullptr) summary->add(batch);
      if (first_pass_) result_.input_points += points;
      if (hooks_.progress) hooks_.progress(share, result_.input_points);
    };
    run_pipeline(pipeline);
  }

  Job& job_;
  const JobHooks& hooks_;
  Warn warn_;
  JobInputs inputs_;
  JobSinks sinks_;
  JobResult result_;
  bool first_pass_ = true;
};

}  // namespace

std::vector<Option> options_of(Job& job) {
  std::vector<Option> options{option("threads", job.threads, "How many threads to use (default: one on each core)"),
                              option("shard", job.shard, "Do only part K/N of the input, with K from 0; see merge")};
  for (Option& each : options_of(job.read)) options.push_back(std::move(each));
  for (Option& each : options_of(job.write)) options.push_back(std::move(each));
  return options;
}

Paths all_outputs(const Job& job) {
  Paths outputs = job.outputs;
  if (job.comparison) outputs.insert(outputs.end(), job.comparison->outputs.begin(), job.comparison->outputs.end());
  return outputs;
}

void validate_threads(int threads) {
  if (threads < 0 || threads > most_threads) {
    throw OptionError(fmt::format("--threads takes 1 to {}, or 0 for one on each core", most_threads));
  }
}

JobResult run_job(Job& job, const JobHooks& hooks) {
  const auto start = std::chrono::steady_clock::now();
  validate_threads(job.threads);
  for (const std::filesystem::path& output : job.outputs) output_format(output);
  if (job.comparison && !job.shard.empty())
    throw OptionError("--shard cannot split compare, which needs all of its input");
  const std::vector<std::string> notes = validate_steps(job.steps);
  JobResult result;
  with_threads(job.threads, [&] { result = JobRun(job, hooks).run(); });
  result.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  result.notes.insert(result.notes.begin(), notes.begin(), notes.end());
  const Summary& summary = result.summary;
  for (const std::string& note : summary.spell(summary.messages.notes)) result.notes.push_back(note);
  for (const std::string& warning : summary.spell(summary.messages.warnings)) {
    if (hooks.warn) hooks.warn(warning);
  }
  return result;
}

}  // namespace batten
