#pragma once

#include <TopoDS_Shape.hxx>
#include <string>
#include <unordered_map>

#include "io/occt/interface.hpp"

namespace batten {

/// Names by the TopoDS_TShape that all placed copies of an edge or face share.
using ShapeNames = std::unordered_map<const void*, std::string>;

/// Adds the spline edges and faces of `shape` to `contents`, and counts the others.
void collect_splines(const TopoDS_Shape& shape, const ShapeNames& names, CadContents& contents);

}  // namespace batten
