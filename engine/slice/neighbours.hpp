#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "engine/meshes/vertices.hpp"

namespace batten::engine::slice {

/// The answer to a search, nearest first.
struct Nearest {
  std::vector<std::uint32_t> indices;
  std::vector<double> squared_distances;
};

/// A k-d tree over points that outlive it. It may be searched from several threads at once.
class Neighbours {
 public:
  explicit Neighbours(std::span<const Vec3> points);
  ~Neighbours();

  /// Finds the `count` nearest points, or all if there are fewer.
  void find(const Vec3& query, std::size_t count, Nearest& nearest) const;

 private:
  struct Tree;
  std::unique_ptr<Tree> tree_;
};

}  // namespace batten::engine::slice
