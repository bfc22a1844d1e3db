#include "io/json/json_values.hpp"

#include <fmt/core.h>

#include <limits>

#include "batten/status.hpp"
#include "io/text/strings.hpp"

namespace batten {
namespace {

void flatten_json(const Json& value, std::size_t axis, const char* key, JsonArray& array) {
  if (axis == array.shape.size()) {
    if (!value.is_number() && !value.is_null()) {
      throw Error(fmt::format("{} in \"{}\" is not a number", excerpt(value.dump()), key));
    }
    return array.values.push_back(value.is_null() ? std::numeric_limits<double>::quiet_NaN() : value.get<double>());
  }
  if (json_list(value, key).size() != array.shape[axis])
    throw Error(fmt::format("the rows of \"{}\" differ in length", key));
  for (const Json& element : value) flatten_json(element, axis + 1, key, array);
}

}  // namespace

const Json& json_member(const Json& value, const char* key) {
  static const Json absent;
  const auto member = value.find(key);
  return member != value.end() ? *member : absent;
}

const Json& json_list(const Json& value, const char* what) {
  if (!value.is_array()) throw Error(fmt::format("\"{}\" has {} where a list is needed", what, excerpt(value.dump())));
  return value;
}

std::string json_name(const Json& value) {
  return value.is_string() ? value.get<std::string>() : value.is_number() ? value.dump() : "";
}

JsonArray json_array(const Json& object, const char* key, std::size_t rank) {
  JsonArray array{{}, std::vector<std::size_t>(rank)};
  const Json& whole = json_member(object, key);
  if (whole.is_null()) return array;
  const Json* first = &whole;
  for (std::size_t axis = 0; axis < rank && first->is_array() && !first->empty(); first = &first->front()) {
    array.shape[axis++] = first->size();
  }
  flatten_json(whole, 0, key, array);
  return array;
}

}  // namespace batten
