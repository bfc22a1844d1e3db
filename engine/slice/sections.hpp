// The two ways to cut. Each gives a section for every plane, with its contours in no set order or direction.
#pragma once

#include <vector>

#include "engine/slice/cloud.hpp"
#include "engine/slice/contours.hpp"
#include "engine/slice/planes.hpp"

namespace batten::engine::slice {

std::vector<Section> cut_mesh(const Mesh& mesh, const Planes& planes, const SliceOptions& options);

std::vector<Section> cut_cloud(const Cloud& cloud, const Planes& planes, const SliceOptions& options);

}  // namespace batten::engine::slice
