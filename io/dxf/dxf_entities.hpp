// Geometry as the entities of DXF.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "batten/sketch.hpp"
#include "io/text/numbered_text.hpp"

namespace batten {

/// The entities of one batch.
class DxfEntities {
 public:
  /// `curve` is clamped. Its closed flag stays off, because readers disagree on what that means.
  void add_spline(const Curve& curve, std::string_view name);

  /// `line` has degree 1, and repeats its first point if it is closed.
  void add_polyline(const Curve& line, std::string_view name);

  void add_line(const SketchSegment& line, std::string_view name);

  /// An ARC or a CIRCLE.
  void add_arc(const SketchSegment& arc, std::string_view name);

  std::string layer = "0";  ///< Of the entities that follow.
  NumberedText out;

 private:
  void add_space_polyline(const Curve& line, std::size_t count, std::string_view name);
  std::uint64_t begin(std::string_view type, const std::uint64_t* owner = nullptr);
  void put(std::string_view code, double value);
  /// `code` is that of x.
  void put_point(const double* point, int dim, int code = 10);
  void put_name(std::string_view name);
};

}  // namespace batten
