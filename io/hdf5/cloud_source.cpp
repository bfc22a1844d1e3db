#include "engine/pipeline/ranged_source.hpp"
#include "io/hdf5/sources.hpp"

namespace batten::io::hdf5 {
namespace {

class CloudSource : public RangedSource {
 public:
  CloudSource(SharedFile file, const std::string& path)
      : RangedSource(1), file_(std::move(file)), points_(*file_, path) {
    points_.expect_shape({points_.rows(), 3});
    points_.expect_written();
  }

  Kind kind() const override { return Kind::meshes; }

 private:
  std::size_t points_before(std::size_t item) const override { return item * points_.rows(); }

  Decode read(ItemRange range) override {
    if (range.first == range.last) return ready(MeshBatch());
    return [points = points_.defer(0, points_.rows())] {
      MeshBatch batch;
      batch.meshes.push_back({points(), {}});
      return Batch(std::move(batch));
    };
  }

  SharedFile file_;
  Dataset points_;
};

}  // namespace

std::unique_ptr<Source> open_cloud(const SharedFile& file, const std::string& points) {
  return std::make_unique<CloudSource>(file, points);
}

}  // namespace batten::io::hdf5
