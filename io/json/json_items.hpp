#pragma once

#include <nlohmann/json.hpp>

#include <string>
#include <string_view>

#include "io/text/text_reader.hpp"

namespace batten {

using Json = nlohmann::json;

/// Streams the items of JSON documents that follow one another in a file. The items of a document are the elements
/// of its list "features", "curves", "surfaces" or "samples"; a document without one is itself an item.
/// This class only finds where an item ends. A JSON library parses it.
class JsonItems {
 public:
  explicit JsonItems(TextReader text) : text_(std::move(text)) {}

  /// Reads the next item. False at the end of the file.
  bool next(Json& item);

  /// The name of the list that the last item or the last document had, or empty.
  const std::string& list() const { return list_; }

  /// The document's member "units", if it came before the last item.
  const std::string& units() const { return units_; }

  /// The same for its member "crs".
  const Json& crs() const { return crs_; }
  double progress() const { return text_.progress(); }

  /// Throws Error, naming the line on which the last item starts.
  [[noreturn]] void fail(std::string_view cause) const { fail_at_line(text_.name(), item_line_, cause); }

 private:
  enum class Place { outside, members, elements };

  bool read_members(Json& document);
  bool has_more(char closer);
  char peek_symbol();
  void expect(char symbol);
  std::size_t value_length();
  Json read_value();
  [[noreturn]] void fail_here(std::string_view cause) const;

  TextReader text_;
  Place place_ = Place::outside;
  bool first_ = true;  ///< Nothing of the open list or document has been read.
  std::string list_;
  std::string units_;
  Json crs_;
  bool is_geojson_ = false;  ///< The document has a type, or features. Its other members are then foreign.
  bool has_later_version_ = false;
  std::size_t item_line_ = 1;
};

}  // namespace batten
