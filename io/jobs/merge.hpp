#pragma once

#include "io/jobs/job.hpp"

namespace batten {

/// Turns a job whose input is the outputs of the shards of one run, in any order, into the job that joins them.
/// Throws Error if a part is missing, is there twice, or comes from another input or other options.
void prepare_merge(Job& job, const Warn& warn = {});

}  // namespace batten
