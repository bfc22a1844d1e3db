// Checked access to parsed JSON. Errors name the member; the caller adds the file and the line.
#pragma once

#include <nlohmann/json.hpp>

#include <string>
#include <vector>

#include "io/json/json_items.hpp"

namespace batten {

/// The member of an object. Null if it is absent, or `value` is no object.
const Json& json_member(const Json& value, const char* key);

/// `value`, which must be a list.
const Json& json_list(const Json& value, const char* what);

/// A text or a number as a name. Empty for anything else.
std::string json_name(const Json& value);

/// Nested lists of numbers, with null for NaN.
struct JsonArray {
  std::vector<double> values;
  std::vector<std::size_t> shape;  ///< As many lengths as the rank. Those below an empty list are 0.
};

/// The member `key` as an array of that rank. It is empty if the member is absent.
JsonArray json_array(const Json& object, const char* key, std::size_t rank);

}  // namespace batten
