#include "io/paths/gcode_block.hpp"

#include <algorithm>
#include <cmath>
#include <string>
#include <utility>

#include "batten/status.hpp"
#include "io/text/numbers.hpp"
#include "io/text/strings.hpp"

namespace batten {
namespace {

bool is_capital(char c) { return c >= 'A' && c <= 'Z'; }

/// The line in capitals, without comments, spaces or a checksum.
std::string bare_block(std::string_view line) {
  std::string bare;
  int depth = 0;
  for (const char c : trim_spaces(line)) {
    if (depth == 0 && (c == ';' || c == '*' || c == '%')) break;
    if (depth == 0 && c != '(' && c != ' ' && c != '\t')
      bare += c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c;
    depth += c == '(' ? 1 : c == ')' && depth > 0 ? -1 : 0;
  }
  return bare;
}

/// The spindle, the coolant, the tool and the stops, whose commands may share a block with a move.
bool may_go_with_move(int m_code) { return m_code <= 9 || m_code == 30; }

[[noreturn]] void refuse_program(std::string_view line) {
  throw Error(excerpt(trim_spaces(line)) + " needs variables or loops; have the CAM program write plain moves");
}

/// A printer's named command, or a setting of GRBL's.
bool is_named_command(std::string_view bare, std::string_view line) {
  for (const std::string_view keyword : {"IF[", "WHILE", "GOTO", "REPEAT", "CALL", "#"}) {
    if (bare.starts_with(keyword)) refuse_program(line);
  }
  return bare.starts_with('$') || bare.starts_with('@') ||
         (bare.size() > 1 && is_capital(bare[0]) && (is_capital(bare[1]) || bare[1] == '_'));
}

}  // namespace

bool GcodeBlock::has_any(std::string_view letters) const {
  return std::ranges::any_of(letters, [&](char letter) { return (*this)[letter].has_value(); });
}

void parse_gcode_block(std::string_view line, GcodeBlock& block) {
  block.g_codes.clear();
  block.m_codes.clear();
  block.words = {};
  const std::string bare = bare_block(line);
  std::string_view rest = bare;
  if (rest.starts_with('/') || rest.starts_with(':'))
    rest.remove_prefix(std::min(rest.find_first_not_of("/:0123456789"), rest.size()));
  if (rest.starts_with('N') && rest.find_first_of("0123456789") == 1)
    rest.remove_prefix(std::min(rest.find_first_not_of("0123456789", 1), rest.size()));
  if (is_named_command(rest, line) || rest.starts_with("T?")) return;
  while (!rest.empty()) {
    const char letter = rest[0];
    const std::size_t end = std::min(rest.find_first_not_of("0123456789+-.", 1), rest.size());
    const std::string_view digits = rest.substr(1, end - 1);
    const auto value = digits.find_first_of("+-", 1) == std::string_view::npos ? parse_number(digits) : std::nullopt;
    if (rest.substr(0, 2).find_first_of("#[") != std::string_view::npos || (letter == 'O' && end < rest.size()))
      refuse_program(line);
    // A printer's G28 names its axes with no numbers.
    const bool is_bare_axis =
        digits.empty() && is_capital(letter) && !block.g_codes.empty() && block.g_codes.back() >= 260;
    if (!is_capital(letter) || (!value && !is_bare_axis)) throw Error(excerpt(rest) + " is not a letter and a number");
    rest.remove_prefix(end);
    const double number = value.value_or(0);
    if (letter == 'G' || letter == 'M') {
      const int code = static_cast<int>(std::lround(std::clamp(number, -1.0, 1e5) * (letter == 'G' ? 10 : 1)));
      (letter == 'G' ? block.g_codes : block.m_codes).push_back(code);
      if (letter == 'M' && block.g_codes.empty() && (!may_go_with_move(code) || is_named_command(rest, {}))) return;
    } else if (std::exchange(block.words[letter - 'A'], number) && letter >= 'X') {
      throw Error(std::string("the block has two words of the letter ") + letter);
    }
  }
}

}  // namespace batten
