#include "io/files/output.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "engine/operations/configure.hpp"
#include "io/files/registry.hpp"
#include "io/files/units.hpp"

namespace batten {

const Format& output_format(const std::filesystem::path& path) {
  if (const Format* format = find_format(path, Access::write)) return *format;
  throw OptionError(fmt::format("{}: cannot write a file with this extension; batten writes {}", path.string(),
                                known_extensions(Access::write)));
}

Output::Output(const std::filesystem::path& path, const WriteOptions& options, const Attributes& attributes,
               const Warn& warn)
    : format_(output_format(path)), file_(path) {
  if (!options.units.empty() && find_length_unit(options.units) == nullptr) {
    throw OptionError(fmt::format("unknown unit '{}'{}", options.units, suggestion(options.units, known_units())));
  }
  WriteRequest request{.path = path, .target = file_.path(), .units = options.units, .options = attributes};
  request.warn = warn ? warn : [](const std::string&) {};
  request.text = options.text;
  request.flat = options.flat && format_.lays_flat;
  sink_ = format_.write(request);
}

Sink::Write Output::encode(const Batch& batch) {
  return [this, write = sink_->encode(batch)] {
    if (write) write();
    file_.start_sync();
  };
}

void Output::finish() {
  sink_->finish();
  sink_.reset();
  file_.sync();
}

}  // namespace batten
