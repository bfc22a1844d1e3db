// The only file that sees CLI11.
#include "cli/arguments.hpp"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include <cstdio>

#include "engine/operations/configure.hpp"

namespace batten::cli {
namespace {

std::string value_name(const Option& option) {
  std::string words;
  for (const std::string& word : option.choices) words += (words.empty() ? "" : "|") + word;
  if (!words.empty()) return words;
  if (option.type == Option::Type::integer) return "N";
  if (option.type == Option::Type::real) return "X";
  if (option.type == Option::Type::real_or_auto) return "auto|X";
  return option.type == Option::Type::reals ? "X,X,..." : "TEXT";
}

std::string help_with_default(const Option& option) {
  const std::string value = to_text(option.get());
  std::string help = option.help;
  if (help.ends_with('.')) help.pop_back();
  if (value.empty() || option.type == Option::Type::flag || help.find("default") != std::string::npos) return help;
  return help + " (default: " + value + ")";
}

void add_option(CLI::App& app, const Option& option, const std::string& group) {
  const auto set = [&option](const CLI::results_t& words) {
    if (option.type == Option::Type::flag) {
      set_option(option, CLI::detail::to_flag_value(words.back()) > 0);
    } else {
      set_option(option, words.back());
    }
    return true;
  };
  CLI::Option* added = app.add_option("--" + option.name, set, help_with_default(option))->group(group);
  if (option.type == Option::Type::flag) {
    added->expected(0)->disable_flag_override()->multi_option_policy(CLI::MultiOptionPolicy::TakeLast);
  } else {
    added->type_name(value_name(option));
  }
}

void add_paths(CLI::App& app, const PathArgument& argument) {
  const auto set = [&argument](const CLI::results_t& words) {
    argument.paths->assign(words.begin(), words.end());
    return true;
  };
  CLI::Option* added = app.add_option(argument.name, set, argument.help)->required(argument.required);
  const bool flag = argument.name.starts_with('-');
  if (flag) added->type_name("FILE");
  if (argument.many && flag) added->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
  if (argument.many && !flag) added->expected(1, -1)->allow_extra_args();
}

/// CLI11 would report an unknown flag as a surplus word, or its value as a missing file.
void refuse_unknown_flags(const Usage& usage, const CLI::App& app, const std::vector<std::string>& words) {
  std::vector<std::string> known;
  for (const Option& option : usage.options) known.push_back("--" + option.name);
  for (const Option& option : usage.common) known.push_back("--" + option.name);
  for (const PathArgument& argument : usage.paths) {
    if (const std::size_t at = argument.name.find("--"); at != std::string::npos)
      known.push_back(argument.name.substr(at));
  }
  for (const std::string& word : words) {
    if (word == "--") return;
    const std::string flag = word.substr(0, word.find('='));
    if (flag.starts_with("--") && app.get_option_no_throw(flag) == nullptr) {
      throw OptionError("unknown option '" + flag + "'" + suggestion(flag, known));
    }
  }
}

}  // namespace

bool parse_arguments(const std::string& command, const Usage& usage, const std::vector<std::string>& words) {
  CLI::App app(usage.summary, "batten " + command);
  app.get_formatter()->column_width(32);
  for (const PathArgument& argument : usage.paths) add_paths(app, argument);
  for (const Option& option : usage.options) add_option(app, option, "Options");
  for (const Option& option : usage.common) add_option(app, option, "Common options");
  refuse_unknown_flags(usage, app, words);
  try {
    app.parse(std::vector<std::string>(words.rbegin(), words.rend()));
    return true;
  } catch (const CLI::CallForHelp&) {
    std::fputs(app.help().c_str(), stdout);
    return false;
  } catch (const CLI::ParseError& error) {
    throw OptionError(std::string(error.what()) + "; see 'batten " + command + " --help'");
  }
}

}  // namespace batten::cli
