#include "io/dxf/dxf_text.hpp"

#include <charconv>
#include <cstdint>

#include "io/text/encoding.hpp"

namespace batten {

std::vector<std::string> escape_dxf(std::string_view text) {
  const std::u32string characters = to_code_points(text);
  std::vector<std::string> values;
  for (std::size_t i = 0; i < characters.size(); ++i) {
    if (values.empty() || values.back().size() > 240) values.emplace_back();
    const char32_t c = characters[i];
    if (c < ' ' || c == '^') {
      values.back() += {'^', c == '^' ? ' ' : static_cast<char>(c + '@')};
    } else if (c == '\\' && (characters[i + 1] == 'U' || characters[i + 1] == 'M')) {
      values.back() += "\\U+005C";
    } else {
      append_utf8(values.back(), c);
    }
  }
  return values;
}

std::string unescape_dxf(std::string_view value) {
  const std::string whole = to_utf8(value);
  std::string out;
  for (std::string_view text = whole; !text.empty();) {
    std::uint32_t code = 0;
    if (text.size() > 1 && text[0] == '^' && (text[1] == ' ' || (text[1] >= '@' && text[1] <= '_'))) {
      out += text[1] == ' ' ? '^' : static_cast<char>(text[1] - '@');
      text.remove_prefix(2);
    } else if (text.size() >= 7 && text.starts_with("\\U+") &&
               std::from_chars(text.data() + 3, text.data() + 7, code, 16).ptr == text.data() + 7) {
      append_utf8(out, code);
      text.remove_prefix(7);
    } else {
      out += text[0];
      text.remove_prefix(1);
    }
  }
  return out;
}

}  // namespace batten
