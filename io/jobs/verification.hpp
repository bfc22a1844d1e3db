// `verify` as a job: its input is the samples, and its step's second input the curves.
#pragma once

#include "io/jobs/job.hpp"

namespace batten {

/// The step, with default options. In the job's summary, a curve that failed is one that breaks the contract.
Step make_verify_step();

/// Sets the step's --corners, --closed and --noise, unless they are set, to what the file of curves records of its fit.
void adopt_fit_options(Job& job);

}  // namespace batten
