// A comparison from files to files.
#pragma once

#include "batten/compare.hpp"
#include "io/jobs/job.hpp"

namespace batten {

struct CompareJob {
  JobInput scan;   ///< Meshes or clouds, which count as one.
  JobInput model;  ///< Curves or surfaces.
  Paths outputs;   ///< Each is a page, or a coloured PLY file.
  CompareOptions options;
  ReadOptions read;
  WriteOptions write;
  int threads = 0;
};

struct CompareResult {
  Comparison comparison;
  std::string units;
  std::vector<std::string> notes;  ///< Which defaults were chosen.
  double seconds = 0;
};

/// The tolerances, tied to `options`.
std::vector<Option> options_of(CompareOptions& options);

/// The other options of a comparison, tied to `job`.
std::vector<Option> options_of(CompareJob& job);

/// Throws OptionError unless the options agree, and the outputs are of a kind that a comparison writes.
void validate(const CompareJob& job);

/// Throws OptionError or Error, and then no output has changed.
CompareResult run_comparison(const CompareJob& job, const JobHooks& hooks = {});

}  // namespace batten
