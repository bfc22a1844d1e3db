// A point cloud made ready for cutting.
#pragma once

#include <optional>
#include <vector>

#include "engine/slice/cloud_surface.hpp"
#include "engine/slice/planes.hpp"

namespace batten::engine::slice {

/// Shorter chains are stray points, not curves.
inline constexpr std::size_t fewest_chain_points = 4;

class Cloud {
 public:
  Cloud(const Mesh& input, const Frame& frame);

  /// The finite points in the planes' frame, each once and without the strays.
  const std::vector<Vec3>& points() const { return points_; }
  const Box3& box() const { return box_; }

  /// Null if the points are too few or too close together to stand for a surface.
  const CloudSurface* surface() const { return surface_ ? &*surface_ : nullptr; }

  /// How many points of the input were left out as strays, with their repeats.
  std::size_t stray_count() const { return stray_count_; }

 private:
  void estimate_surface(bool flat);
  void leave_out(const std::vector<Vec3>& strays, const Mesh& input, const Frame& frame);

  std::vector<Vec3> points_;
  Box3 box_;
  std::optional<CloudSurface> surface_;
  std::size_t stray_count_ = 0;
};

}  // namespace batten::engine::slice
