// Operations chained from inputs to outputs. Commands, job files and Python all run as a Job.
#pragma once

#include <algorithm>
#include <atomic>
#include <memory>

#include "batten/compare.hpp"
#include "engine/operations/operation.hpp"
#include "io/files/format.hpp"
#include "io/files/listing.hpp"
#include "io/jobs/summary.hpp"

namespace batten {

/// Files and folders, a batch in memory, or a source or a reader of the caller's own.
struct JobInput {
  Paths paths;
  std::shared_ptr<const Batch> batch;
  std::function<std::unique_ptr<Source>()> open;  ///< Its source must be able to `locate` and `select`.

  std::function<OpenedFile(const ReadRequest&)> read;  ///< For data that are read as a file would be, with its options.
  std::string name;                                    ///< Of those data, for messages.

  bool given() const { return batch || open || read || !paths.empty(); }
};

struct Step {
  std::string name;
  std::unique_ptr<Operation> operation;
  std::vector<JobInput> more_inputs;  ///< One for each input of the operation after its first.
  std::vector<std::string> notes;     ///< Which defaults its validation chose.

  std::vector<Option> listed_options;  ///< Empty until `options` is called.

  /// Those of the operation. They are listed only once, since that would show in a small call.
  const std::vector<Option>& options() {
    if (listed_options.empty()) listed_options = operation->options();
    return listed_options;
  }

  /// How many of `more_inputs` are given.
  std::size_t given_inputs() const { return std::ranges::count_if(more_inputs, &JobInput::given); }
};

/// A step with default options. Throws OptionError on an unknown name, suggesting the nearest.
Step make_step(const std::string& name);

/// The step `compare`, which ends a job. It leaves the result as it is.
struct CompareStep {
  JobInput scan;   ///< By default the job's input.
  JobInput model;  ///< By default the job's result.
  Paths outputs;
  CompareOptions options;
};

struct Job {
  JobInput input;
  std::vector<Step> steps;  ///< Each takes the result of the one before it.
  Paths outputs;            ///< Each gets the last step's result.
  bool keep = false;        ///< Also returns that result, in JobResult::batch.
  ReadOptions read;
  WriteOptions write;
  int threads = 0;           ///< 0 stands for one on each core.
  std::string shard;         ///< "K/N", or empty for the whole input.
  bool name_by_file = true;  ///< See Reading.
  Attributes attributes;     ///< Recorded in the outputs, beside the steps' options.
  std::optional<CompareStep> comparison;
};

/// The files that get the result, and those that get the comparison.
Paths all_outputs(const Job& job);

/// The options of a job that are not a step's, tied to `job`: threads, shard, and those of reading and writing.
std::vector<Option> options_of(Job& job);

/// Throws OptionError unless this is a value that --threads takes.
void validate_threads(int threads);

/// How a running job talks to its caller. Every member is optional.
struct JobHooks {
  Warn warn;
  /// The share of the input that is done, and the points in it. Calls come one at a time, from any thread.
  std::function<void(double share, std::size_t points)> progress;
  /// Setting it makes the job throw Cancelled, and leaves the outputs untouched.
  const std::atomic<bool>* cancel = nullptr;
};

struct JobResult {
  Kind input_kind = Kind::samples;
  std::size_t input_points = 0;
  Summary summary;  ///< Of the result.
  double seconds = 0;
  int threads = 0;
  std::string units;
  std::vector<std::string> notes;  ///< Which defaults were chosen, and the operations' advice.
  Batch batch;                     ///< With Job::keep.
  std::optional<Comparison> comparison;
};

/// Validates the steps' options, then streams the input through them. A step that needs all of its input at once
/// holds what comes before it in memory. Throws OptionError or Error, and then no output has changed.
JobResult run_job(Job& job, const JobHooks& hooks = {});

}  // namespace batten
