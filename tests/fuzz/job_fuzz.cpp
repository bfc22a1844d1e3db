// Job files are read and checked, never run.
#include "io/jobs/job_file.hpp"
#include "tests/fuzz/harness.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace batten;
  try {
    read_job_file(fuzz::save(fuzz::as_text(data, size), ".toml"));
  } catch (const Error& error) {
    fuzz::require(std::string_view(error.what()).find("in.toml") != std::string_view::npos, error.what());
  }
  return 0;
}
