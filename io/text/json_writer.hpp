// Writing JSON, for files, summaries and the report page.
#pragma once

#include <concepts>
#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <utility>

#include "engine/operations/option.hpp"

namespace batten {

/// Builds compact JSON from left to right, and puts the commas in. The caller closes what it opens.
///
/// The text is valid UTF-8 on one line, and is safe inside an HTML script element. A real number has the fewest digits
/// that read back exactly, and is null if it is not finite.
class JsonWriter {
 public:
  JsonWriter& open_object() { return open('{'); }
  JsonWriter& close_object() { return close('}'); }
  JsonWriter& open_array() { return open('['); }
  JsonWriter& close_array() { return close(']'); }
  JsonWriter& key(std::string_view name);

  JsonWriter& value(std::string_view text);
  JsonWriter& value(const char* text) { return value(std::string_view(text)); }
  JsonWriter& value(bool flag) { return literal(flag ? "true" : "false"); }
  JsonWriter& value(double number);
  JsonWriter& value(std::integral auto number) { return literal(std::to_string(number)); }

  /// An option that is not set is null.
  JsonWriter& option(const OptionValue& setting);

  /// Nested arrays of row-major numbers. `inner` has the lengths of all axes but the first.
  JsonWriter& tensor(std::span<const double> numbers, std::span<const std::size_t> inner = {});

  template <class Values>
  JsonWriter& array(const Values& values) {
    open_array();
    for (const auto& each : values) value(each);
    return close_array();
  }

  /// An object with a member for each entry of a map.
  template <class Map>
  JsonWriter& object(const Map& members) {
    open_object();
    for (const auto& [name, each] : members) member(name, each);
    return close_object();
  }

  template <class Value>
  JsonWriter& member(std::string_view name, const Value& content) {
    return key(name).value(content);
  }

  /// Starts the next element of an array on a new line, after a comma. This is the only way to get a line break.
  JsonWriter& next_line();

  /// Gives up the text.
  std::string take() { return std::move(text_); }

 private:
  void separate();
  JsonWriter& open(char bracket);
  JsonWriter& close(char bracket);
  JsonWriter& literal(std::string_view word);

  std::string text_;
  bool after_value_ = false;
};

}  // namespace batten
