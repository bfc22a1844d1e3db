// What a job does with its steps, apart from moving data to them.
#pragma once

#include <span>

#include "io/jobs/job.hpp"

namespace batten {

/// Checks that each step has its inputs and that its options agree. Returns the notes on their defaults.
std::vector<std::string> validate_steps(std::span<Step> steps);

/// The steps and their options, as an output records them. Of two options with one name, the later step's stands.
Attributes record_steps(std::span<Step> steps);

/// Applies the steps in turn. `inputs` holds the first step's first input, then every step's given `more_inputs`.
Batch apply_steps(std::span<const Step> steps, std::span<Batch> inputs);

/// The size of the batches that keeps the results of these steps small too.
std::size_t batch_points_for(std::span<const Step> steps, Kind input);

/// How many of the leading steps can share one pass over a stream: 0 if the first needs all of its input at once.
std::size_t streaming_steps(std::span<const Step> steps);

}  // namespace batten
