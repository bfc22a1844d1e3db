// Geometry as the entities of IGES 5.3.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "engine/curves/segments.hpp"
#include "engine/trim/faces.hpp"

namespace batten {

/// Free-format parameters, wrapped into lines of one width. Only a string is ever split between lines.
class IgesParameters {
 public:
  explicit IgesParameters(std::size_t width) : width_(width) {}

  /// Adds a parameter as it is spelled, and returns where it starts in `text`.
  std::size_t add(std::string_view spelling);
  void add_integers(std::initializer_list<std::size_t> values);
  void add_real(double value);
  void add_string(std::string_view value);

  /// Ends the record, and fills its last line.
  void end_record();

  std::size_t lines() const { return text.size() / width_; }

  std::string text;  ///< The lines, without endings.

 private:
  std::size_t width_;
  std::string number_;
};

/// The entities of one batch, which learn their place in the file only when they are written.
class IgesEntities {
 public:
  /// `curve` is in 3D and clamped.
  void add_curve(const Curve& curve, bool periodic, std::string_view name);
  /// A composite curve of lines, arcs and splines, or just one of those.
  void add_sketch(const Curve& curve, std::span<const SketchSegment> segments, std::string_view name);
  void add_surface(const Surface& surface, std::string_view name);
  void add_face(const Surface& surface, const FaceLoops& loops, std::string_view name);

  std::size_t directory_lines() const { return 2 * entries_.size(); }
  std::size_t parameter_lines() const { return parameters_.lines(); }

  /// Formats both sections, given how many lines each has already.
  void format(std::size_t directory_before, std::size_t parameters_before, std::string& directory,
              std::string& parameters);

 private:
  using Id = std::size_t;

  struct Entry {
    int type;
    int form;
    const char* status;
    std::size_t first_line;
    std::size_t lines;
    std::optional<Id> transform;
  };

  Id begin(int type, const char* status, int form = 0);
  /// Ends the entity, and gives it a name property if it has a name.
  void end(std::string_view name = {});
  void add_pointer(Id entity);
  Id curve(const Curve& curve, bool periodic, const char* status, std::string_view name);
  Id surface(const Surface& surface, const char* status, std::string_view name);
  Id arc(const SketchSegment& arc, const char* status, std::string_view name);
  Id segment(const Curve& curve, const SketchSegment& segment, const char* status, std::string_view name);
  Id chain(const FaceLoop& loop, bool in_plane);

  IgesParameters parameters_{64};
  std::vector<Entry> entries_;
  std::vector<std::pair<std::size_t, Id>> pointers_;  ///< Where the parameters leave room for an entity's number.
};

/// Appends a line of 80 columns: up to 72 of content, the section's letter and the line's number.
void append_iges_line(std::string& out, std::string_view content, char section, std::size_t number);

}  // namespace batten
