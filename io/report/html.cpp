#include "io/report/html.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "io/text/encoding.hpp"
#include "io/text/strings.hpp"

namespace batten::io::report {
namespace {

constexpr const char* page_style =
#include "report/page.css.inc"
    ;
constexpr const char* view_script =
#include "report/view.js.inc"
    ;

}  // namespace

std::string as_text(const std::string& text, std::size_t most) {
  const std::u32string characters = to_code_points(text);
  std::string shown;
  for (const char32_t character : characters.substr(0, most)) append_utf8(shown, character);
  return escape_markup(shown) + (characters.size() > most ? "…" : "");
}

std::string element(const char* tag, const char* style, const std::string& content) {
  const std::string attribute = *style == 0 ? "" : fmt::format(R"( class="{}")", style);
  return content.empty() ? "" : fmt::format("<{0}{1}>{2}</{0}>\n", tag, attribute, content);
}

std::string tile(const std::string& value, const std::string& label, const char* style) {
  return element("li", style, element("b", "", value) + label);
}

std::string packed(const std::vector<double>& values) {
  constexpr std::string_view digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";
  constexpr int middle = (1 << 17) - 1;
  std::string text;
  for (const double value : values) {
    const long code = middle + (std::isnan(value) ? 0 : std::lround(std::clamp(value, -1.0, 1.0) * middle));
    for (const int shift : {12, 6, 0}) text += digits[(code >> shift) & 63];
  }
  return text;
}

std::string document(const std::string& title, const std::string& body, const char* script) {
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{}</title>
<style>{}</style>
</head>
<body>
{}<footer>Drag a picture to move or turn it. Pinch, or hold Ctrl and scroll, to enlarge it. Double-click to reset it.
<span>batten {}</span></footer>
<script>{}{}</script>
</body>
</html>
)",
                     title, page_style, body, BATTEN_VERSION, view_script, script);
}

}  // namespace batten::io::report
