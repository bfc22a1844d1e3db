#include "engine/slice/neighbours.hpp"

#include <nanoflann.hpp>

namespace batten::engine::slice {

struct Neighbours::Tree {
  struct Data {
    std::span<const Vec3> points;

    std::size_t kdtree_get_point_count() const { return points.size(); }
    double kdtree_get_pt(std::size_t i, std::size_t axis) const {
      return axis == 0 ? points[i].x : axis == 1 ? points[i].y : points[i].z;
    }
    template <class Box>
    bool kdtree_get_bbox(Box& /*box*/) const {
      return false;
    }
  };

  explicit Tree(std::span<const Vec3> points) : data{points}, index(3, data) {}

  Data data;
  nanoflann::KDTreeSingleIndexAdaptor<nanoflann::L2_Simple_Adaptor<double, Data>, Data, 3, std::uint32_t> index;
};

Neighbours::Neighbours(std::span<const Vec3> points) : tree_(std::make_unique<Tree>(points)) {}
Neighbours::~Neighbours() = default;

void Neighbours::find(const Vec3& query, std::size_t count, Nearest& nearest) const {
  const double coordinates[] = {query.x, query.y, query.z};
  nearest.indices.resize(count);
  nearest.squared_distances.resize(count);
  count = tree_->index.knnSearch(coordinates, count, nearest.indices.data(), nearest.squared_distances.data());
  nearest.indices.resize(count);
  nearest.squared_distances.resize(count);
}

}  // namespace batten::engine::slice
