// Small operations on text. None depends on the locale.
#pragma once

#include <string>
#include <string_view>

namespace batten {

/// `text` without the white space at its ends, no-break spaces included.
std::string_view trim_spaces(std::string_view text);

/// Takes the next run of characters other than spaces and tabs off the front of `text`. Empty at the end.
std::string_view take_word(std::string_view& text);

/// `text` with its ASCII letters in lower case.
std::string lower_case(std::string_view text);

/// A count with commas between its thousands.
std::string grouped(std::size_t count);

/// A part of a file in quotes, fit for a one-line message: short, and without control characters.
std::string excerpt(std::string_view text);

/// `text` as the content of an XML or HTML element or attribute. What XML forbids becomes U+FFFD.
std::string escape_markup(std::string_view text);

}  // namespace batten
