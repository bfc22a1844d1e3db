// What all of batten's pages are made of.
#pragma once

#include <string>
#include <vector>

namespace batten::io::report {

/// Text from outside as HTML, cut short after `most` characters.
std::string as_text(const std::string& text, std::size_t most = 200);

/// Nothing, if there is no content.
std::string element(const char* tag, const char* style, const std::string& content);

/// An item for a list of totals.
std::string tile(const std::string& value, const std::string& label, const char* style = "");

/// Numbers from -1 to 1 as text, each in three digits of base 64.
std::string packed(const std::vector<double>& values);

/// A whole page that needs no network. `title` and `body` are HTML, and `script` runs after view.js.
std::string document(const std::string& title, const std::string& body, const char* script);

}  // namespace batten::io::report
