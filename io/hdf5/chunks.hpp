// HDF5 runs its filters under its lock, on one core. This reads chunks raw instead, and inflates them in parallel.
#pragma once

#include <memory>
#include <vector>

#include "io/hdf5/dataset.hpp"

namespace batten::io::hdf5 {

class ChunkReader {
 public:
  /// Null unless the filters are deflate alone, or shuffle and then deflate. The values are doubles or floats.
  static std::shared_ptr<ChunkReader> open(hid_t dataset, hid_t creation, const Shape& shape, std::size_t value_size);

  /// Reads the chunks that cover some rows. Empty if one is absent or stored in another way, which HDF5 must handle.
  Deferred defer(std::size_t first, std::size_t count, const Dataset& owner);

 private:
  struct Band;

  std::shared_ptr<Band> read_band(std::size_t first_row) const;
  bool inflate_band(Band& band) const;
  void scatter(const unsigned char* bytes, const Shape& corner, Band& band) const;

  hid_t dataset_ = -1;
  Shape shape_;
  Shape chunk_;
  std::size_t value_size_ = 0;
  std::size_t chunk_values_ = 1;
  std::size_t row_size_ = 1;
  bool shuffled_ = false;
  std::shared_ptr<Band> last_band_;  ///< The next rows usually begin in it.
};

}  // namespace batten::io::hdf5
