#include "io/json/json_items.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "io/text/strings.hpp"

namespace batten {

namespace {

constexpr const char* unknown_version = "only format_version 1 is known to this batten";

bool is_geojson_type(std::string_view type) {
  return type.starts_with("Feature") || type.ends_with("LineString") || type.ends_with("Polygon") ||
         type == "GeometryCollection";
}

}  // namespace

bool JsonItems::next(Json& item) {
  for (;;) {
    if (place_ == Place::elements && has_more(']')) {
      peek_symbol();
      item_line_ = text_.line_number() + 1;
      item = read_value();
      return true;
    }
    if (place_ == Place::outside) {
      if (peek_symbol() == 0) return false;
      if (peek_symbol() != '{') fail_here("expected a JSON object, as in GeoJSON or batten's own JSON");
      expect('{');
      item_line_ = text_.line_number() + 1;
      first_ = true;
      list_.clear();
      is_geojson_ = has_later_version_ = false;
    }
    item = Json::object();
    place_ = read_members(item) ? Place::elements : Place::outside;
    if (place_ == Place::outside && list_.empty()) return true;
  }
}

/// Returns true where a list of items opens, and false at the end of the document.
bool JsonItems::read_members(Json& document) {
  while (has_more('}')) {
    if (peek_symbol() != '"') expect('"');
    const auto key = read_value().get<std::string>();
    expect(':');
    is_geojson_ = is_geojson_ || key == "features";
    const bool is_own_list = !is_geojson_ && (key == "curves" || key == "surfaces" || key == "samples");
    if (peek_symbol() == '[' && (key == "features" || is_own_list)) {
      if (is_own_list && has_later_version_) fail_here(unknown_version);
      expect('[');
      list_ = key;
      first_ = true;
      return true;
    }
    const Json& value = document[key] = read_value();
    if (key == "units" && value.is_string()) units_ = value.get<std::string>();
    if (key == "crs") crs_ = value;
    if (key == "type" && value.is_string()) is_geojson_ = is_geojson_ || is_geojson_type(value.get<std::string>());
    has_later_version_ = has_later_version_ || (key == "format_version" && value != 1);
  }
  if (has_later_version_ && !is_geojson_) fail_here(unknown_version);
  return false;
}

/// Passes the comma before the next member or element, or else the closing bracket.
bool JsonItems::has_more(char closer) {
  const bool first = std::exchange(first_, false);
  if (peek_symbol() == closer) {
    expect(closer);
    return false;
  }
  if (!first) expect(',');
  return true;
}

/// The next character that is not white space, or 0 at the end of the file. 1E parts the records of RFC 8142.
char JsonItems::peek_symbol() {
  for (std::string_view ahead; !(ahead = text_.peek(1)).empty();) {
    const std::size_t at = std::min(ahead.find_first_not_of(" \t\n\x1E"), ahead.size());
    text_.skip(at);
    if (at < ahead.size()) return ahead[at] == 0 ? '?' : ahead[at];
  }
  return 0;
}

void JsonItems::expect(char symbol) {
  const char found = peek_symbol();
  if (found == 0) fail_here("the file was cut short");
  if (found != symbol) fail_here(fmt::format("expected '{}' before {}", symbol, excerpt(text_.peek(20).substr(0, 20))));
  text_.skip(1);
}

std::size_t JsonItems::value_length() {
  constexpr int deepest = 64;
  int depth = 0;
  bool quoted = false;
  std::string_view ahead;
  for (std::size_t at = 0;; ++at) {
    if (at >= ahead.size() && at >= (ahead = text_.peek(at + 1)).size()) fail_here("the file was cut short");
    const char c = ahead[at];
    if (quoted) {
      at += c == '\\' ? 1 : 0;
      quoted = c != '"';
    } else if (c == '"') {
      quoted = true;
    } else if (c == '[' || c == '{') {
      if (++depth > deepest) fail_here(fmt::format("nested deeper than the limit of {} levels", deepest));
    } else if (c == ']' || c == '}') {
      if (--depth <= 0) return depth == 0 ? at + 1 : at;
    } else if (depth == 0 && (c == ',' || c == ':')) {
      return at;
    }
  }
}

Json JsonItems::read_value() {
  peek_symbol();
  const std::size_t length = value_length();
  const std::string text = to_utf8(text_.peek(length).substr(0, length));
  try {
    Json value = Json::parse(text);
    text_.skip(length);
    return value;
  } catch (const Json::parse_error& error) {
    const std::size_t at = std::min(std::max<std::size_t>(error.byte, 1) - 1, text.size());
    const std::size_t word = at == 0 ? 0 : text.find_last_of(",[{ \n", at - 1) + 1;
    fail_at_line(text_.name(), text_.line_number() + 1 + count_lines(std::string_view(text).substr(0, at)),
                 "this is not valid JSON, at " + excerpt(std::string_view(text).substr(word, at - word + 10)));
  } catch (const Json::out_of_range&) {
    fail_here("a number is too large");
  }
}

void JsonItems::fail_here(std::string_view cause) const { fail_at_line(text_.name(), text_.line_number() + 1, cause); }

}  // namespace batten
