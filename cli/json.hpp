#pragma once

#include <string>
#include <vector>

#include "engine/operations/option.hpp"

namespace batten::cli {

/// A JSON object, written member by member.
class JsonObject {
 public:
  /// A number that is not finite becomes null.
  JsonObject& add(const std::string& key, const OptionValue& value);
  JsonObject& add_count(const std::string& key, std::size_t count);
  JsonObject& add_object(const std::string& key, const JsonObject& object);
  JsonObject& add_objects(const std::string& key, const std::vector<JsonObject>& objects);
  JsonObject& add_texts(const std::string& key, const std::vector<std::string>& texts);

  std::string text() const { return "{" + members_ + "}"; }

 private:
  JsonObject& add_member(const std::string& key, const std::string& value);

  std::string members_;
};

}  // namespace batten::cli
