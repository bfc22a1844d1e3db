#pragma once

#include <span>

#include "io/dxf/dxf_records.hpp"

namespace batten {

/// Where the coordinates of a flat entity or of a block lie in the drawing.
struct DxfPlacement {
  std::array<DxfPoint, 3> axes{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  DxfPoint origin{};

  /// Moves points, given as [N, 3].
  void apply(std::span<double> points) const;

  /// `inner`, and then this.
  DxfPlacement after(DxfPlacement inner) const;

  bool operator==(const DxfPlacement&) const = default;
};

/// The entity's own coordinate system, from its normal by DXF's "arbitrary axis" rule.
DxfPlacement object_coordinates(const DxfEntity& entity);
DxfPlacement object_coordinates(const DxfPoint& normal);

/// The place of one copy in an INSERT's array of a block whose base point is `base`.
DxfPlacement inserted_at(const DxfEntity& insert, const DxfPoint& base, int column, int row);

}  // namespace batten
