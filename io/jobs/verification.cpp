#include "io/jobs/verification.hpp"

#include <fmt/core.h>

#include "engine/operations/configure.hpp"
#include "engine/verify/verifier.hpp"
#include "io/files/input.hpp"
#include "io/files/registry.hpp"

namespace batten {

Step make_verify_step() { return {"verify", make_verifier(), std::vector<JobInput>(1)}; }

void adopt_fit_options(Job& job) {
  Step& step = job.steps.front();

  const Paths files = list_files(step.more_inputs.front().paths, {});
  const Format* format = files.empty() ? nullptr : find_format(files.front(), Access::read);
  if (format == nullptr || !format->records_options) return;
  const std::vector<Option> options = step.operation->options();
  const std::unique_ptr<Operation> untouched = make_verifier();
  const std::vector<Option> defaults = untouched->options();
  for (const auto& [name, value] : open_input(files.front(), {{Kind::curves}, job.read}).options) {
    if (name != "corners" && name != "closed" && name != "noise") continue;
    const Option& option = find_option(options, name);
    if (option.get() == value || option.get() != find_option(defaults, name).get()) continue;
    set_option(option, value);
    step.notes.push_back(
        fmt::format("the curves were fitted with --{} {}, which is taken into account", name, to_text(value)));
  }
}

}  // namespace batten
