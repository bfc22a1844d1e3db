#pragma once

#include <TopoDS_Edge.hxx>
#include <TopoDS_Shape.hxx>

#include <string>
#include <unordered_map>
#include <vector>

#include "io/occt/interface.hpp"

namespace batten {

/// Names by the TopoDS_TShape that all placed copies of an edge or face share.
using ShapeNames = std::unordered_map<const void*, std::string>;

/// For each edge that stems from one in the file, all the pieces into which the import has cut that one.
using EdgePieces = std::unordered_map<const void*, std::vector<TopoDS_Edge>>;

/// Adds the edges and the spline faces of `shape` to `contents`, and counts the others. The import adds edges of its
/// own to close and mend faces. Those are left out: the ones that `pieces` lacks, or if that is empty, the seams.
void collect_splines(const TopoDS_Shape& shape, const ShapeNames& names, const EdgePieces& pieces,
                     CadContents& contents);

}  // namespace batten
