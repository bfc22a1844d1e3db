#include "cli/json.hpp"

#include <cmath>

#include "engine/operations/configure.hpp"
#include "io/text/encoding.hpp"
#include "io/text/strings.hpp"

namespace batten::cli {
namespace {

template <class Item, class Spell>
std::string json_array(const std::vector<Item>& items, const Spell& spell) {
  std::string text;
  for (const Item& item : items) text += (text.empty() ? "" : ", ") + spell(item);
  return "[" + text + "]";
}

std::string json_string(const std::string& text) {
  std::string quoted;
  append_json_string(quoted, to_utf8(text));
  return quoted;
}

std::string json_number(double value) { return std::isfinite(value) ? to_text(value) : "null"; }

}  // namespace

JsonObject& JsonObject::add(const std::string& key, const OptionValue& value) {
  if (const auto* text = std::get_if<std::string>(&value)) return add_member(key, json_string(*text));
  if (const auto* real = std::get_if<double>(&value)) return add_member(key, json_number(*real));
  if (const auto* reals = std::get_if<std::vector<double>>(&value))
    return add_member(key, json_array(*reals, json_number));
  return add_member(key, std::holds_alternative<std::monostate>(value) ? "null" : to_text(value));
}

JsonObject& JsonObject::add_count(const std::string& key, std::size_t count) {
  return add_member(key, std::to_string(count));
}

JsonObject& JsonObject::add_object(const std::string& key, const JsonObject& object) {
  return add_member(key, object.text());
}

JsonObject& JsonObject::add_objects(const std::string& key, const std::vector<JsonObject>& objects) {
  return add_member(key, json_array(objects, [](const JsonObject& object) { return object.text(); }));
}

JsonObject& JsonObject::add_texts(const std::string& key, const std::vector<std::string>& texts) {
  return add_member(key, json_array(texts, json_string));
}

JsonObject& JsonObject::add_member(const std::string& key, const std::string& value) {
  members_ += (members_.empty() ? "" : ", ") + json_string(key) + ": " + value;
  return *this;
}

}  // namespace batten::cli
