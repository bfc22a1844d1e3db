#pragma once

#include <deque>

#include "io/jobs/job.hpp"

namespace batten {

struct OpenedInput {
  std::unique_ptr<Source> source;
  std::string name;  ///< For messages.
};

struct JobInputs {
  /// The job's input, then every step's given `more_inputs`, all cut down to the job's shard.
  std::deque<OpenedInput> streams;
  std::string units;
  Attributes shard_record;
};

/// Opens all that a job reads. Throws OptionError if one of those files is also an output.
JobInputs open_job_inputs(const Job& job, const Warn& warn);

}  // namespace batten
