#include "io/jobs/steps.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "engine/core/batches.hpp"
#include "engine/operations/configure.hpp"
#include "engine/pipeline/pipeline.hpp"

namespace batten {
namespace {

Report* own_report(Batch& batch) {
  return std::visit(
      [](auto& items) -> Report* {
        if constexpr (requires { items.report; }) return &items.report;
        return nullptr;
      },
      batch);
}

/// The result carries the notes and warnings of the steps before it too.
Batch apply_step(const Step& step, std::span<Batch> inputs) {
  const Signature signature = step.operation->signature();
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    const std::vector<Kind>& kinds = signature.inputs[i].kinds;
    if (std::find(kinds.begin(), kinds.end(), kind_of(inputs[i])) == kinds.end()) {
      throw Error(
          fmt::format("{} takes {}, but is given {}", step.name, kind_names(kinds), kind_name(kind_of(inputs[i]))));
    }
    fill_defaults(inputs[i]);
  }
  std::vector<std::string> names;
  if (signature.feed == Feed::itemwise) names = names_of(inputs.front());
  Report earlier;
  add_messages(earlier, report_of(inputs.front()));
  if (Report* report = own_report(inputs.front())) {
    report->notes.clear();
    report->warnings.clear();
  }
  Batch result = step.operation->apply(inputs);
  if (Report* report = own_report(result)) add_messages(*report, earlier);
  if (names_of(result).empty() && names.size() == item_count(result)) names_of(result) = std::move(names);
  return result;
}

void set_attribute(Attributes& attributes, std::string name, const OptionValue& value) {
  std::replace(name.begin(), name.end(), '-', '_');
  std::erase_if(attributes, [&](const auto& attribute) { return attribute.first == name; });
  attributes.emplace_back(name, value);
}

}  // namespace

Step make_step(const std::string& name) {
  Step step{name, make_operation(name)};
  if (!step.operation)
    throw OptionError(fmt::format("unknown command '{}'{}", name, suggestion(name, operation_names())));
  step.more_inputs.resize(step.operation->signature().inputs.size() - 1);
  return step;
}

std::vector<std::string> validate_steps(std::span<Step> steps) {
  std::vector<std::string> notes;
  for (Step& step : steps) {
    const std::vector<Input> inputs = step.operation->signature().inputs;
    step.more_inputs.resize(inputs.size() - 1);
    for (std::size_t i = 1; i < inputs.size(); ++i) {
      if (inputs[i].optional || step.more_inputs[i - 1].given()) continue;
      throw OptionError(fmt::format("{} needs {}{}", step.name, inputs[i].flag ? "--" : "", inputs[i].name));
    }
    if (std::vector<std::string> chosen = step.operation->validate(); !chosen.empty()) step.notes = std::move(chosen);
    notes.insert(notes.end(), step.notes.begin(), step.notes.end());
  }
  return notes;
}

Attributes record_steps(std::span<Step> steps) {
  Attributes attributes;
  attributes.reserve(16);
  std::string commands;
  for (Step& step : steps) {
    commands += (commands.empty() ? "" : "; ") + step.name;
    for (const Option& option : step.options()) {
      const OptionValue value = option.get();
      const std::string text = to_text(value);
      if (text.empty()) continue;
      set_attribute(attributes, option.name, value);
      if (option.type != Option::Type::flag) commands.append(" --").append(option.name).append(" ").append(text);
      if (value == OptionValue(true)) commands += " --" + option.name;
    }
  }
  if (!steps.empty()) set_attribute(attributes, "command", commands);
  return attributes;
}

Batch apply_steps(std::span<const Step> steps, std::span<Batch> inputs) {
  Batch current = std::move(inputs.front());
  std::size_t next = 1;
  for (const Step& step : steps) {
    std::vector<Batch> arguments;
    arguments.push_back(std::move(current));
    for (std::size_t i = step.given_inputs(); i > 0; --i) arguments.push_back(std::move(inputs[next++]));
    current = apply_step(step, arguments);
  }
  fill_defaults(current);
  return current;
}

std::size_t batch_points_for(std::span<const Step> steps, Kind input) {
  double points = default_batch_points;
  for (const Step& step : steps) points /= std::max(1.0, step.operation->growth(input));
  return std::max<std::size_t>(1, static_cast<std::size_t>(points));
}

std::size_t streaming_steps(std::span<const Step> steps) {
  const auto takes_all = [](const Step& step) { return step.operation->signature().feed == Feed::whole; };
  return std::find_if(steps.begin(), steps.end(), takes_all) - steps.begin();
}

}  // namespace batten
