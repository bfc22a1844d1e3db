#include "io/text/json_writer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "io/text/encoding.hpp"
#include "io/text/numbers.hpp"

namespace batten {
namespace {

bool needs_no_escape(char c) { return c >= ' ' && c <= '~' && c != '"' && c != '\\' && c != '<'; }

/// `<` could end a script element, and U+2028 and U+2029 end a line for some readers.
void append_escaped(std::string& out, std::string_view text) {
  for (const char32_t c : to_code_points(text)) {
    if (c == '"' || c == '\\') {
      out += '\\';
      out += static_cast<char>(c);
    } else if (c < 0x20 || c == '<' || c == 0x2028 || c == 0x2029) {
      out += fmt::format("\\u{:04x}", static_cast<int>(c));
    } else {
      append_utf8(out, c);
    }
  }
}

}  // namespace

JsonWriter& JsonWriter::key(std::string_view name) {
  value(name);
  text_ += ':';
  after_value_ = false;
  return *this;
}

JsonWriter& JsonWriter::value(std::string_view text) {
  separate();
  text_ += '"';
  if (std::all_of(text.begin(), text.end(), needs_no_escape)) {
    text_ += text;
  } else {
    append_escaped(text_, text);
  }
  text_ += '"';
  return *this;
}

JsonWriter& JsonWriter::value(double number) {
  if (!std::isfinite(number)) return literal("null");
  separate();
  append_number(text_, number);
  return *this;
}

JsonWriter& JsonWriter::option(const OptionValue& setting) {
  if (const auto* flag = std::get_if<bool>(&setting)) return value(*flag);
  if (const auto* integer = std::get_if<std::int64_t>(&setting)) return value(*integer);
  if (const auto* real = std::get_if<double>(&setting)) return value(*real);
  if (const auto* text = std::get_if<std::string>(&setting)) return value(*text);
  if (const auto* reals = std::get_if<std::vector<double>>(&setting)) return array(*reals);
  return literal("null");
}

JsonWriter& JsonWriter::tensor(std::span<const double> numbers, std::span<const std::size_t> inner) {
  if (inner.empty()) return array(numbers);
  std::size_t stride = 1;
  for (const std::size_t length : inner) stride *= length;
  open_array();
  for (std::size_t at = 0; at < numbers.size(); at += stride) tensor(numbers.subspan(at, stride), inner.subspan(1));
  return close_array();
}

JsonWriter& JsonWriter::next_line() {
  text_ += ",\n";
  after_value_ = false;
  return *this;
}

void JsonWriter::separate() {
  if (std::exchange(after_value_, true)) text_ += ',';
}

JsonWriter& JsonWriter::open(char bracket) {
  separate();
  text_ += bracket;
  after_value_ = false;
  return *this;
}

JsonWriter& JsonWriter::close(char bracket) {
  text_ += bracket;
  after_value_ = true;
  return *this;
}

JsonWriter& JsonWriter::literal(std::string_view word) {
  separate();
  text_ += word;
  return *this;
}

}  // namespace batten
