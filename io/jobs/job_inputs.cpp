#include "io/jobs/job_inputs.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "engine/core/batches.hpp"
#include "engine/pipeline/memory.hpp"
#include "io/files/input.hpp"
#include "io/files/sources.hpp"
#include "io/files/units.hpp"
#include "io/jobs/shard.hpp"
#include "io/jobs/steps.hpp"

namespace batten {
namespace {

struct ListedInput {
  const JobInput* input;
  Paths files;
  Reading reading;

  OpenedFile open(Share share = {}) const {
    if (input->read) {
      OpenedFile opened = open_with(input->read, input->name, reading);
      opened.source = memory_source(read_all(*opened.source));
      opened.source->select(locate_items(*opened.source, share, {}));
      return opened;
    }
    if (!input->batch && !input->open) return open_inputs(files, reading, share);
    if (input->batch) check_layout(*input->batch);
    std::unique_ptr<Source> source = input->open ? input->open() : std::make_unique<MemorySource>(input->batch);
    source->select(locate_items(*source, share, {}));
    return {std::move(source)};
  }
};

std::vector<ListedInput> list_inputs(const Job& job, const Warn& warn) {
  std::vector<ListedInput> listed;
  const auto add = [&](const JobInput& input, const std::vector<Kind>& kinds) {
    listed.push_back({&input, list_files(input.paths, warn), {kinds, job.read, warn, job.name_by_file}});
    for (const std::filesystem::path& output : all_outputs(job)) expect_not_an_input(output, listed.back().files);
  };
  if (!job.steps.empty()) {
    add(job.input, job.steps.front().operation->signature().inputs.front().kinds);
  } else {
    add(job.input, job.comparison && !job.comparison->scan.given() ? std::vector{Kind::meshes} : all_kinds());
  }
  if (job.comparison) {
    for (const JobInput* input : {&job.comparison->scan, &job.comparison->model}) {
      for (const std::filesystem::path& output : job.outputs) expect_not_an_input(output, list_files(input->paths, {}));
    }
  }
  for (const Step& step : job.steps) {
    const std::vector<Input> inputs = step.operation->signature().inputs;
    for (std::size_t i = 0; i < step.more_inputs.size(); ++i) {
      if (step.more_inputs[i].given()) add(step.more_inputs[i], inputs[i + 1].kinds);
    }
  }
  return listed;
}

/// Cuts inputs whose items belong together down to the items of the first one's share.
void restrict_paired(std::deque<OpenedInput>& streams, const ListedInput& first, Share share) {
  const std::optional<std::size_t> first_size = streams.front().source->size();
  const ItemRange range = locate_items(*streams.front().source, share, [&] { return first.open().source; });
  for (OpenedInput& stream : streams) {
    const std::optional<std::size_t> size = stream.source->size();
    if (first_size && size) expect_paired(streams.front().name, *first_size, stream.name, *size);
    // The last shard runs to the end of each input, and so meets any surplus.
    stream.source = restrict_to(std::move(stream.source), {range.first, share.to >= 1 ? all_items.last : range.last});
  }
}

/// The units that all inputs agree on. Coordinates are never scaled, so two units cannot be mixed.
void settle_units(std::string& units, const OpenedFile& opened, const std::string& name, const Warn& warn) {
  if (opened.units.empty() || opened.units == units) return;
  if (find_length_unit(opened.units) == nullptr) {
    warn(fmt::format("{}: its unit is not one that batten knows, and is left out", name));
  } else if (units.empty()) {
    units = opened.units;
  } else {
    warn(fmt::format("{}: is in {}, but is taken to be in {}; nothing is scaled", name, opened.units, units));
  }
}

}  // namespace

JobInputs open_job_inputs(const Job& job, const Warn& warn) {
  const Shard shard = job.shard.empty() ? Shard() : Shard::parse(job.shard);
  if (const std::size_t streaming = streaming_steps(job.steps); shard.count > 1 && streaming < job.steps.size()) {
    throw OptionError(fmt::format("--shard cannot split {}, which needs all of its input", job.steps[streaming].name));
  }
  const std::vector<ListedInput> listed = list_inputs(job, warn);
  JobInputs inputs{.units = job.write.units};
  Paths files;
  for (const ListedInput& input : listed) {
    OpenedFile opened = input.open(listed.size() == 1 ? shard.share() : Share());
    const std::string name = describe_paths(input.input->paths);
    settle_units(inputs.units, opened, name, warn);
    inputs.streams.push_back({std::move(opened.source), name});
    files.insert(files.end(), input.files.begin(), input.files.end());
  }
  if (listed.size() > 1 && shard.count > 1) restrict_paired(inputs.streams, listed.front(), shard.share());
  if (!job.shard.empty()) inputs.shard_record = shard.record(fingerprint(files, job.read));
  return inputs;
}

}  // namespace batten
