#include "io/cad/escapes.hpp"

#include <fmt/core.h>

#include <charconv>
#include <cstdint>

#include "io/text/encoding.hpp"

namespace batten {
namespace {

/// Decodes the run of wide characters that `text` starts with, and returns its length, or 0 if there is none.
std::size_t take_wide_run(std::string_view text, std::string& out) {
  const std::size_t digits = text.starts_with("\\X2\\") ? 4 : text.starts_with("\\X4\\") ? 8 : 0;
  if (digits == 0) return 0;
  std::string run;
  std::size_t at = 4;
  for (; !text.substr(at).starts_with("\\X0\\"); at += digits) {
    std::uint32_t character = 0;
    if (at + digits > text.size()) return 0;
    const char* last = text.data() + at + digits;
    if (std::from_chars(text.data() + at, last, character, 16).ptr != last) return 0;
    append_utf8(run, character);
  }
  out += run;
  return at + 4;
}

}  // namespace

std::string escape_to_ascii(std::string_view text) {
  std::string out;
  int open_width = 0;
  for (const char32_t c : to_code_points(text)) {
    const int width = c >= ' ' && c <= '~' ? 0 : c <= 0xFFFF ? 2 : 4;
    if (width != open_width && open_width != 0) out += "\\X0\\";
    if (width != open_width && width != 0) out += fmt::format("\\X{}\\", width);
    open_width = width;
    if (width == 0) {
      out.append(c == '\\' ? 2 : 1, static_cast<char>(c));
    } else {
      out += fmt::format("{:0{}X}", static_cast<std::uint32_t>(c), 2 * width);
    }
  }
  return open_width != 0 ? out + "\\X0\\" : out;
}

std::string unescape_ascii(std::string_view text) {
  std::string out;
  while (!text.empty()) {
    std::size_t used = take_wide_run(text, out);
    if (used == 0) {
      out += text[0];
      used = text.starts_with("\\\\") ? 2 : 1;
    }
    text.remove_prefix(used);
  }
  return to_utf8(out);
}

std::string step_string(std::string_view text) {
  const std::string ascii = escape_to_ascii(text);
  std::string out = "'";
  for (std::size_t i = 0; i < ascii.size(); ++i) {
    if (ascii[i] != '\'') {
      out += ascii[i];
      continue;
    }
    // OpenCASCADE ends a string at any apostrophe before a comma or a bracket, even a doubled one.
    const std::size_t next = ascii.find_first_not_of(" \"", i + 1);
    out += next != std::string::npos && (ascii[next] == ',' || ascii[next] == ')') ? "\\X\\27" : "''";
  }
  return out + '\'';
}

}  // namespace batten
