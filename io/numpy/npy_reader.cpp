#include "io/numpy/npy_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <istream>
#include <numeric>

#include "engine/pipeline/memory.hpp"
#include "io/files/sources.hpp"
#include "io/tables/cloud.hpp"
#include "io/text/encoding.hpp"

namespace batten {
namespace {

std::size_t count_of(const std::vector<std::size_t>& shape) {
  return std::accumulate(shape.begin(), shape.end(), std::size_t{1}, std::multiplies());
}

/// Serves an array whose first axis counts the items and whose last counts the coordinates.
class NpySource : public RangedSource {
 public:
  NpySource(std::unique_ptr<std::istream> stream, NpyHeader header, Kind kind, ReadRequest request)
      : RangedSource(header.shape[0]),
        stream_(std::move(stream)),
        header_(std::move(header)),
        kind_(kind),
        request_(std::move(request)),
        item_points_(header_.shape[1] * (kind == Kind::grids ? header_.shape[2] : 1)),
        item_values_(count_of(header_.shape) / header_.shape[0]) {}

  Kind kind() const override { return kind_; }

  SampleBatch samples(ItemRange range) {
    SampleBatch batch{.dim = static_cast<int>(header_.shape.back()), .points = values(range)};
    for (std::size_t i = 1; i <= range.last - range.first; ++i) batch.offsets.push_back(i * item_points_);
    return batch;
  }

  /// The values of some items, row-major.
  std::vector<double> values(ItemRange range) {
    const std::size_t count = range.last - range.first;
    std::vector<double> result(count * item_values_);
    if (count == 0) return result;
    if (!header_.fortran_order) {
      read_run(range.first * item_values_, result.size(), [&](std::size_t i, double value) { result[i] = value; });
    } else if (count == header_.shape[0]) {
      read_run(0, result.size(),
               [&](std::size_t i, double value) { result[i % count * item_values_ + row_major(i / count)] = value; });
    } else {
      for (std::size_t k = 0; k < item_values_; ++k) {
        read_run(k * header_.shape[0] + range.first, count,
                 [&, place = row_major(k)](std::size_t i, double value) { result[i * item_values_ + place] = value; });
      }
    }
    return result;
  }

 private:
  std::size_t points_before(std::size_t item) const override { return item * item_points_; }

  Decode read(ItemRange range) override {
    Batch batch = kind_ == Kind::grids ? Batch(grids(range)) : Batch(samples(range));
    if (kind_ == Kind::samples && header_.shape[0] == 1) {
      warn_if_cloud(std::get<SampleBatch>(batch), request_.path.string(), request_.warn);
    }
    return ready(std::move(batch));
  }

  GridBatch grids(ItemRange range) {
    const std::vector<double> all = values(range);
    GridBatch batch;
    for (std::size_t at = 0; at < all.size(); at += item_values_) {
      batch.grids.push_back({header_.shape[1], header_.shape[2], {&all[at], all.data() + at + item_values_}});
    }
    return batch;
  }

  /// Where the value that Fortran's order puts at `index` within an item stands in C's order.
  std::size_t row_major(std::size_t index) const {
    std::size_t place = 0;
    for (std::size_t axis = 1; axis < header_.shape.size(); index /= header_.shape[axis++]) {
      place = place * header_.shape[axis] + index % header_.shape[axis];
    }
    return place;
  }

  template <class Store>
  void read_run(std::size_t first, std::size_t count, const Store& store) {
    constexpr std::size_t block = 1 << 16;
    const std::size_t size = header_.value_size;
    stream_->seekg(static_cast<std::streamoff>(header_.data_offset + first * size));
    for (std::size_t done = 0; done < count; done += block) {
      const std::size_t now = std::min(block, count - done);
      bytes_.resize(now * size);
      if (!stream_->read(bytes_.data(), static_cast<std::streamsize>(bytes_.size()))) {
        throw Error(request_.path.string() + ": cannot read the array's values");
      }
      for (std::size_t i = 0; i < now; ++i) store(done + i, header_.load(&bytes_[i * size], header_.order));
    }
  }

  std::unique_ptr<std::istream> stream_;
  NpyHeader header_;
  Kind kind_;
  ReadRequest request_;
  std::size_t item_points_;
  std::size_t item_values_;
  std::string bytes_;
};

Kind npy_kind(const std::vector<std::size_t>& shape, const ReadRequest& request) {
  const std::string array =
      fmt::format("{}: the array has the shape ({})", request.path.string(), fmt::join(shape, ", "));
  if (shape.empty() || shape.size() > 4 || (shape.size() == 4 && shape[3] != 3)) {
    throw Error(array + ", not [N, dim], [C, n, dim] or [S, nu, nv, 3]");
  }
  if (shape.size() > 1 && shape.back() > max_dimensions) {
    throw Error(fmt::format(
        "{}, over the limit of {} dimensions; the last axis must hold the coordinates, or pass --transpose yes", array,
        max_dimensions));
  }
  if (shape.size() == 4) return choose_kind(request, {Kind::grids});
  if (shape.size() == 3 && shape[2] == 3) return choose_kind(request, {Kind::samples, Kind::grids, Kind::meshes});
  return choose_kind(request, {Kind::samples, Kind::meshes});
}

}  // namespace

OpenedFile read_npy(std::unique_ptr<std::istream> stream, const ReadRequest& request) {
  if (!request.options.columns.empty() || !request.options.curve_column.empty()) {
    request.warn(request.path.string() + ": --columns and --curve-column are for tables; the array is read whole");
  }
  NpyHeader header = read_npy_header(*stream, request.path.string());
  std::vector<std::size_t>& shape = header.shape;
  if (request.options.transpose == true) {
    std::ranges::reverse(shape);
    header.fortran_order = !header.fortran_order;
  }
  const Kind kind = npy_kind(shape, request);
  if (shape.size() == 1) shape.push_back(1);
  if (shape.size() < (kind == Kind::grids ? 4U : 3U)) shape.insert(shape.begin(), 1);
  if (kind == Kind::samples && shape[1] > max_samples_per_curve) {
    throw Error(fmt::format("{}: a curve has {} samples; the limit is {} million", request.path.string(), shape[1],
                            max_samples_per_curve / 1'000'000));
  }
  const ItemRange all{0, shape[0]};
  auto source = std::make_unique<NpySource>(std::move(stream), std::move(header), kind, request);
  if (kind == Kind::meshes) return {memory_source(as_cloud(source->samples(all), request.path))};
  return {std::move(source)};
}

std::vector<double> npy_numbers(std::unique_ptr<std::istream> stream, NpyHeader header, const ReadRequest& request) {
  // Axes of length 1 change nothing, and make any array one of items.
  header.shape.insert(header.shape.begin(), 1);
  header.shape.push_back(1);
  return NpySource(std::move(stream), std::move(header), Kind::samples, request).values({0, 1});
}

std::vector<std::string> npy_texts(std::istream& stream, const NpyHeader& header) {
  std::vector<std::string> texts(count_of(header.shape));
  std::string bytes(header.value_size, '\0');
  for (std::string& text : texts) {
    stream.read(bytes.data(), std::ssize(bytes));
    if (header.wide_text) append_wide_text(text, bytes, {4, header.order == std::endian::big});
    text = to_utf8((header.wide_text ? text : bytes).c_str());
  }
  return texts;
}

}  // namespace batten
