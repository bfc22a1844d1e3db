#pragma once

#include "io/jobs/job.hpp"

namespace batten {

/// The job that a TOML file describes, as docs/jobs.md does. Its paths start from the file's folder.
/// Throws Error if the file cannot be read, and OptionError, with the line, if it is not a sound job.
Job read_job_file(const std::filesystem::path& path);

}  // namespace batten
