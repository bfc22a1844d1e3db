// Numbers to and from text, correctly rounded and in any locale.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace batten {

/// The number that the whole of `text` spells, or nothing. It takes a plus sign, a typographic minus, Fortran's
/// exponents (1.5D+03, and 1.5-103 for three digits), "nan" and "inf". A number too large for a double is refused.
std::optional<double> parse_number(std::string_view text, char decimal_mark = '.');

/// The integer that the whole of `text` spells, or nothing.
std::optional<std::int64_t> parse_integer(std::string_view text);

/// Appends the shortest text that reads back as exactly `value`.
void append_number(std::string& out, double value);

/// Appends a finite `value` exactly, as STEP and IGES spell a real: with a point, and a capital E if any.
void append_real(std::string& out, double value);

void append_integer(std::string& out, std::int64_t value);

}  // namespace batten
