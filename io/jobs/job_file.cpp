#include "io/jobs/job_file.hpp"

#include <fmt/core.h>
#include <toml++/toml.h>

#include <algorithm>
#include <utility>

#include "engine/operations/configure.hpp"
#include "io/compare/compare_job.hpp"
#include "io/jobs/steps.hpp"
#include "io/text/strings.hpp"
#include "io/text/text_reader.hpp"

namespace batten {
namespace {

constexpr std::size_t largest_job_file = 1 << 20;

OptionValue option_value(const toml::node& node) {
  if (const auto* flag = node.as_boolean()) return flag->get();
  if (const auto* integer = node.as_integer()) return integer->get();
  if (const auto* real = node.as_floating_point()) return real->get();
  if (const auto* text = node.as_string()) return text->get();
  const toml::array* array = node.as_array();
  if (array == nullptr || !std::all_of(array->begin(), array->end(), [](const auto& n) { return n.is_number(); })) {
    throw OptionError("expected a number, text, true, false or a list of numbers");
  }
  std::vector<double> numbers;
  for (const toml::node& number : *array) numbers.push_back(number.value_or(0.0));
  return numbers;
}

/// The length of the comment or string that `text` starts with, or else 1.
std::size_t token_length(std::string_view text) {
  const char quote = text[0];
  if (quote == '#') return std::min(text.find('\n'), text.size());
  if (quote != '"' && quote != '\'') return 1;
  const std::string closer(text.starts_with(std::string(3, quote)) ? 3 : 1, quote);
  std::size_t at = closer.size();
  while (at < text.size() && !text.substr(at).starts_with(closer)) at += quote == '"' && text[at] == '\\' ? 2 : 1;
  // A string of several lines may have quotes of its own just before the three that close it.
  return std::min(closer.size() == 3 ? text.find_first_not_of(quote, at) : at + 1, text.size());
}

class JobFileReader {
 public:
  explicit JobFileReader(std::filesystem::path path) : path_(std::move(path)) {}

  Job read() const {
    const toml::table root = parse();
    Job job;
    const auto add_steps = [&](const toml::node& node) {
      if (!node.is_array_of_tables()) throw OptionError("each step begins with a line [[step]]");
    };
    read_table(root, options_of(job),
               {{"input", paths_into(job.input.paths)}, {"output", paths_into(job.outputs)}, {"step", add_steps}});
    if (const toml::array* steps = root["step"].as_array()) {
      for (const toml::node& step : *steps) {
        if (job.comparison) fail(step.source().begin.line, "no step can follow compare");
        if ((*step.as_table())["command"] == "compare") {
          job.comparison = read_comparison(*step.as_table());
        } else {
          job.steps.push_back(read_step(*step.as_table()));
        }
      }
    }
    return job;
  }

 private:
  using Setter = std::function<void(const toml::node&)>;

  toml::table parse() const {
    list_files({path_}, {});
    TextReader reader(path_);
    const std::string_view text = reader.peek_lines(2 * largest_job_file);
    if (text.size() > largest_job_file) throw Error(path_.string() + ": is over the limit of 1 MiB for a job file");
    expect_shallow(text);
    try {
      return toml::parse(text);
    } catch (const toml::parse_error& error) {
      fail(error.source().begin.line, std::string(error.description()));
    }
  }

  /// The parser recurses on brackets and on the dots of a key, so count them first. Comments and text do not nest.
  void expect_shallow(std::string_view text) const {
    constexpr int deepest = 64;
    int brackets = 0;
    int dots = 0;
    for (std::size_t at = 0; at < text.size(); at += token_length(text.substr(at))) {
      const char c = text[at];
      brackets += (c == '[' || c == '{' ? 1 : 0) - (c == ']' || c == '}' ? 1 : 0);
      dots = c == '\n' || c == ',' || c == '=' ? 0 : dots + (c == '.' ? 1 : 0);
      if (brackets + dots > deepest) {
        const std::size_t line = count_lines(text.substr(0, at)) + 1;
        throw Error(fmt::format("{}:{}: is nested past the limit of {} levels", path_.string(), line, deepest));
      }
    }
  }

  [[noreturn]] void fail(std::size_t line, const std::string& cause) const {
    throw OptionError(fmt::format("{}:{}: {}", path_.string(), line, cause));
  }

  /// Runs `action`, and puts the line of `node` on an OptionError.
  void at(const toml::node& node, const std::function<void()>& action) const {
    try {
      action();
    } catch (const OptionError& error) {
      fail(node.source().begin.line, error.what());
    }
  }

  Setter paths_into(Paths& paths) const {
    return [this, &paths](const toml::node& node) {
      const auto add = [&](const toml::node& name) {
        if (!name.is_string()) throw OptionError("expected a path in quotes, or a list of them");
        paths.push_back(path_.parent_path() / name.as_string()->get());
      };
      if (!node.is_array()) return add(node);
      for (const toml::node& name : *node.as_array()) add(name);
    };
  }

  void read_table(const toml::table& table, const std::vector<Option>& options,
                  std::map<std::string, Setter> setters) const {
    for (const Option& option : options) {
      setters[option.name] = [&option](const toml::node& node) { set_option(option, option_value(node)); };
    }
    std::vector<std::string> known;
    known.reserve(setters.size());
    for (const auto& setter : setters) known.push_back(setter.first);
    for (const auto& entry : table) {
      std::string key(entry.first.str());
      std::replace(key.begin(), key.end(), '_', '-');
      at(entry.second, [&] {
        const auto setter = setters.find(key);
        if (setter == setters.end())
          throw OptionError("unknown key " + excerpt(entry.first.str()) + suggestion(key, known));
        if (!setter->second) throw OptionError("the key " + excerpt(key) + " is given twice");
        std::exchange(setter->second, {})(entry.second);
      });
    }
  }

  Step read_step(const toml::table& table) const {
    const auto* command = table["command"].as_string();
    if (command == nullptr) fail(table.source().begin.line, "a step needs a line such as command = \"fit\"");
    Step step;
    at(*command, [&] { step = make_step(command->get()); });
    std::map<std::string, Setter> setters{{"command", [](const toml::node&) {}}};
    const std::vector<Input> inputs = step.operation->signature().inputs;
    for (std::size_t i = 1; i < inputs.size(); ++i) {
      setters[lower_case(inputs[i].name)] = paths_into(step.more_inputs[i - 1].paths);
    }
    read_table(table, step.operation->options(), setters);
    at(table, [&] { validate_steps({&step, 1}); });
    return step;
  }

  CompareStep read_comparison(const toml::table& table) const {
    CompareStep step;
    read_table(table, options_of(step.options),
               {{"command", [](const toml::node&) {}},
                {"scan", paths_into(step.scan.paths)},
                {"model", paths_into(step.model.paths)},
                {"output", paths_into(step.outputs)}});
    at(table, [&] { validate(CompareJob{.outputs = step.outputs, .options = step.options}); });
    return step;
  }

  std::filesystem::path path_;
};

}  // namespace

Job read_job_file(const std::filesystem::path& path) { return JobFileReader(path).read(); }

}  // namespace batten
