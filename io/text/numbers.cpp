#include "io/text/numbers.hpp"

#include <fast_float/fast_float.h>
#include <fmt/compile.h>

#include <algorithm>
#include <charconv>
#include <cmath>

namespace batten {
namespace {

constexpr std::size_t longest_number = 32;

std::optional<double> parse_plain_number(std::string_view text, char decimal_mark) {
  double value = 0;
  const char* last = text.data() + text.size();
  const fast_float::parse_options options(fast_float::chars_format::general, decimal_mark);
  const auto result = fast_float::from_chars_advanced(text.data(), last, value, options);
  if (result.ptr != last || result.ec == std::errc::invalid_argument) return std::nullopt;
  if (std::isinf(value) && text.find_first_of("iI") == std::string_view::npos) return std::nullopt;
  return value;
}

/// `text` with its sign and its exponent spelled as C spells them.
std::string respell_number(std::string_view text, char decimal_mark) {
  std::string plain(text);
  for (const std::string_view minus : {"\xE2\x88\x92", "\xE2\x80\x93"}) {
    for (int k = 0; k < 2; ++k) {
      if (const auto at = plain.find(minus); at != std::string::npos) plain.replace(at, minus.size(), "-");
    }
  }
  if (plain.starts_with('+') && !plain.starts_with("+-")) plain.erase(0, 1);
  if (const auto at = plain.find_first_of("dD"); at != std::string::npos) plain[at] = 'e';
  const std::size_t sign = plain.find_last_of("+-");
  if (sign != std::string::npos && sign + 4 == plain.size() && plain.find(decimal_mark) < sign &&
      plain.find_first_of("eE") == std::string::npos) {
    plain.insert(sign, "e");
  }
  return plain;
}

}  // namespace

std::optional<double> parse_number(std::string_view text, char decimal_mark) {
  if (text.empty()) return std::nullopt;
  if (const auto value = parse_plain_number(text, decimal_mark)) return value;
  return parse_plain_number(respell_number(text, decimal_mark), decimal_mark);
}

std::optional<std::int64_t> parse_integer(std::string_view text) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  std::int64_t value = 0;
  const char* last = text.data() + text.size();
  const auto result = std::from_chars(text.data(), last, value);
  if (result.ec != std::errc() || result.ptr != last) return std::nullopt;
  return value;
}

void append_number(std::string& out, double value) {
  char text[longest_number];
  out.append(text, fmt::format_to(text, FMT_COMPILE("{}"), value) - text);
}

void append_real(std::string& out, double value) {
  char text[longest_number];
  char* end = fmt::format_to(text, FMT_COMPILE("{}"), value);
  // An exponent is a letter, a sign, and two or three digits.
  char* exponent = std::find(end - std::min<std::ptrdiff_t>(end - text, 5), end, 'e');
  out.append(text, exponent - text);
  if (std::find(text, exponent, '.') == exponent) out += '.';
  if (exponent == end) return;
  *exponent = 'E';
  out.append(exponent, end - exponent);
}

void append_integer(std::string& out, std::int64_t value) {
  char text[longest_number];
  out.append(text, std::to_chars(text, text + longest_number, value).ptr - text);
}

}  // namespace batten
