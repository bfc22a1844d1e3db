#include "engine/operations/configure.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <limits>
#include <numeric>

#include "batten/status.hpp"

namespace batten {
namespace {

std::string joined_words(const std::vector<std::string>& words, const char* separator) {
  std::string text;
  for (const std::string& word : words) text += (text.empty() ? "" : separator) + word;
  return text;
}

/// The number of insertions, deletions and replacements that turn one word into the other.
std::size_t edit_distance(const std::string& a, const std::string& b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j) {
      const std::size_t replaced = diagonal + (letter == b[j - 1] ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

/// The numbers of a list with commas; none if it is anything else.
std::vector<double> numbers_in(const std::string& text) {
  std::vector<double> numbers;
  const char* end = text.data() + text.size();
  for (const char* at = text.data();; ++at) {
    while (at != end && (*at == ' ' || *at == '+')) ++at;
    const auto parsed = std::from_chars(at, end, numbers.emplace_back());
    at = parsed.ptr;
    if (parsed.ec != std::errc() || (at != end && *at != ',')) return {};
    if (at == end) return numbers;
  }
}

std::vector<double> numbers_of(const OptionValue& value) {
  if (const auto* integer = std::get_if<std::int64_t>(&value)) return {static_cast<double>(*integer)};
  if (const auto* real = std::get_if<double>(&value)) return {*real};
  if (const auto* text = std::get_if<std::string>(&value)) return numbers_in(*text);
  if (const auto* reals = std::get_if<std::vector<double>>(&value)) return *reals;
  return {};
}

[[noreturn]] void refuse_value(const Option& option, const OptionValue& value, const std::string& expected) {
  throw OptionError(fmt::format("--{} takes {}, not '{}'", option.name, expected, to_text(value)));
}

std::string word_for(const Option& option, const OptionValue& value) {
  if (option.choices.empty()) return to_text(value);
  const auto* flag = std::get_if<bool>(&value);
  std::string word = flag == nullptr ? to_text(value) : (*flag ? "yes" : "no");
  if (std::find(option.choices.begin(), option.choices.end(), word) == option.choices.end()) {
    refuse_value(option, value, joined_words(option.choices, "|"));
  }
  return word;
}

OptionValue converted_value(const Option& option, const OptionValue& value) {
  if (option.type == Option::Type::text) return word_for(option, value);
  if (option.type == Option::Type::flag) {
    if (!std::holds_alternative<bool>(value)) refuse_value(option, value, "true or false");
    return value;
  }
  const std::vector<double> numbers = numbers_of(value);
  if (option.type == Option::Type::reals) {
    if (numbers.empty()) refuse_value(option, value, "numbers with commas between them");
    return numbers;
  }
  if (option.type == Option::Type::real_or_auto) {
    if (to_text(value) == "auto") return value;
    if (numbers.size() != 1) refuse_value(option, value, "auto or a number");
    return numbers[0];
  }
  if (option.type == Option::Type::real) {
    if (numbers.size() != 1) refuse_value(option, value, "a number");
    return numbers[0];
  }
  if (numbers.size() != 1 || numbers[0] != std::floor(numbers[0])) refuse_value(option, value, "a whole number");
  if (std::abs(numbers[0]) > std::numeric_limits<int>::max()) refuse_value(option, value, "a number below 2^31");
  return static_cast<std::int64_t>(numbers[0]);
}

std::string with_dashes(std::string name) {
  std::ranges::replace(name, '_', '-');
  return name;
}

}  // namespace

void set_option(const Option& option, const OptionValue& value) {
  if (!std::holds_alternative<std::monostate>(value)) option.set(converted_value(option, value));
}

const Option* option_named(const std::vector<Option>& options, const std::string& name) {
  const auto found = std::ranges::find(options, with_dashes(name), &Option::name);
  return found != options.end() ? &*found : nullptr;
}

const Option& find_option(const std::vector<Option>& options, const std::string& name) {
  if (const Option* option = option_named(options, name)) return *option;
  std::vector<std::string> known;
  for (const Option& option : options) known.push_back(option.name);
  throw OptionError(fmt::format("unknown option '{}'{}", name, suggestion(with_dashes(name), known)));
}

std::string suggestion(const std::string& word, const std::vector<std::string>& known) {
  const std::string* nearest = nullptr;
  std::size_t least = std::max<std::size_t>(2, word.size() / 2) + 1;
  for (const std::string& candidate : known) {
    std::size_t distance = edit_distance(word, candidate);
    if (word.starts_with(candidate) || candidate.starts_with(word)) distance = std::min<std::size_t>(distance, 2);
    if (distance < least) {
      least = distance;
      nearest = &candidate;
    }
  }
  return nearest != nullptr ? "; did you mean '" + *nearest + "'?" : "; expected one of " + joined_words(known, ", ");
}

std::string to_text(const OptionValue& value) {
  if (const auto* flag = std::get_if<bool>(&value)) return *flag ? "true" : "false";
  if (const auto* integer = std::get_if<std::int64_t>(&value)) return std::to_string(*integer);
  if (const auto* text = std::get_if<std::string>(&value)) return *text;
  if (const auto* real = std::get_if<double>(&value)) return fmt::format("{}", *real);
  std::vector<std::string> words;
  for (const double number : numbers_of(value)) words.push_back(fmt::format("{}", number));
  return joined_words(words, ",");
}

}  // namespace batten
