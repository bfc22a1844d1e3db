// A result as one HTML page that needs no network.
#pragma once

#include "io/jobs/job.hpp"

namespace batten {

struct ReportJob {
  JobInput result;               ///< Curves or surfaces.
  JobInput samples;              ///< Optional: what the result was made from.
  std::filesystem::path output;  ///< Optional.
  ReadOptions read;
  std::string title;  ///< By default the name of the result.
  std::string units;  ///< By default the result's.
  int threads = 0;
};

struct ReportPage {
  std::string html;
  std::vector<Summary> summaries;  ///< Of the curves, the surfaces, or both.
};

/// The options of a report, tied to `job`.
std::vector<Option> options_of(ReportJob& job);

/// Reads the inputs once, in bounded memory. Throws OptionError or Error, and then the output is untouched.
ReportPage run_report(const ReportJob& job, const JobHooks& hooks = {});

}  // namespace batten
