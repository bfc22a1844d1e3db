#include "io/jobs/merge.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "engine/operations/configure.hpp"
#include "io/files/input.hpp"
#include "io/jobs/shard.hpp"

namespace batten {
namespace {

struct Part {
  std::filesystem::path path;
  Shard shard;
  std::string input;
  Attributes options;
  std::string units;
};

Part inspect_part(const std::filesystem::path& path) {
  OpenedFile opened = open_input(path, {all_kinds()});
  Part part{.path = path, .options = std::move(opened.options), .units = opened.units};
  const std::optional<Shard> shard = Shard::take_from(part.options, part.input);
  if (!shard) throw Error(path.string() + ": is not a part: only an HDF5 file written with --shard can be merged");
  part.shard = *shard;
  // These follow from the curves, so they may differ from part to part. The command has the option that was given.
  std::erase_if(part.options,
                [](const auto& option) { return option.first == "against" || option.first == "contract"; });
  return part;
}

std::string command_of(const Part& part) {
  for (const auto& [name, value] : part.options) {
    if (name == "command") return to_text(value);
  }
  return {};
}

void expect_same_run(const Part& part, const Part& first) {
  std::string difference;
  if (part.shard.count != first.shard.count) {
    difference = fmt::format("it is one of {} shards, not {}", part.shard.count, first.shard.count);
  } else if (part.input != first.input) {
    difference = "it was made from another input";
  } else if (part.options != first.options) {
    difference = fmt::format("its options are '{}', not '{}'", command_of(part), command_of(first));
  } else if (part.units != first.units) {
    difference = "its units differ";
  } else {
    return;
  }
  throw Error(fmt::format("{}: does not belong with {}: {}", part.path.string(), first.path.string(), difference));
}

/// The parts are sorted, and all of one run.
void expect_each_once(const std::vector<Part>& parts) {
  const std::int64_t count = parts.front().shard.count;
  for (std::size_t i = 1; i < parts.size(); ++i) {
    if (parts[i].shard.index != parts[i - 1].shard.index) continue;
    throw Error(fmt::format("{}: shard {}/{} is given twice, also as {}", parts[i].path.string(), parts[i].shard.index,
                            count, parts[i - 1].path.string()));
  }
  const std::int64_t missing = count - static_cast<std::int64_t>(parts.size());
  if (missing == 0) return;
  constexpr std::int64_t most_named = 10;
  std::string list;
  std::size_t next = 0;
  for (std::int64_t index = 0, named = 0; named < std::min(missing, most_named); ++index) {
    if (next < parts.size() && parts[next].shard.index == index) {
      ++next;
    } else {
      list += fmt::format("{}{}/{}", named++ > 0 ? ", " : "", index, count);
    }
  }
  throw Error(fmt::format("{}: {} of the {} shards of its run {} missing: {}{}", parts.front().path.string(), missing,
                          count, missing == 1 ? "is" : "are", list, missing > most_named ? " and more" : ""));
}

}  // namespace

void prepare_merge(Job& job, const Warn& warn) {
  std::vector<Part> parts;
  const Paths files = list_files(job.input.paths, warn);
  if (files.empty()) throw OptionError("no parts are given");
  for (const std::filesystem::path& output : job.outputs) expect_not_an_input(output, files);
  for (const std::filesystem::path& path : files) {
    parts.push_back(inspect_part(path));
    expect_same_run(parts.back(), parts.front());
  }
  std::stable_sort(parts.begin(), parts.end(),
                   [](const Part& a, const Part& b) { return a.shard.index < b.shard.index; });
  expect_each_once(parts);
  job.input.paths.clear();
  for (const Part& part : parts) job.input.paths.push_back(part.path);
  job.attributes = parts.front().options;
  job.name_by_file = false;
}

}  // namespace batten
