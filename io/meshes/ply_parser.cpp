#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "io/files/binary.hpp"
#include "io/meshes/mesh_reading.hpp"
#include "io/meshes/ply_header.hpp"
#include "io/text/strings.hpp"

namespace batten {
namespace {

constexpr std::size_t longest_binary_header = 1 << 20;

/// The values after the header, a row at a time.
class PlyValues {
 public:
  virtual ~PlyValues() = default;
  virtual void begin_row(const PlyElement& element, std::uint64_t row) = 0;
  virtual double next(PlyType type) = 0;
  virtual void skip(PlyType type) { next(type); }
  virtual void end_row() {}
  /// Throws Error, naming the file and the row.
  [[noreturn]] void fail(std::string_view cause) const { throw Error(fmt::format("{}: {}", place(), cause)); }

 private:
  virtual std::string place() const = 0;
};

class PlyTextValues : public PlyValues {
 public:
  explicit PlyTextValues(TextReader& reader) : reader_(reader) {}

  void begin_row(const PlyElement& element, std::uint64_t row) override {
    if (next_row()) return;
    fail(fmt::format("the file ends after {} of the {} rows of {}", row, element.count, excerpt(element.name)));
  }
  double next(PlyType /*type*/) override { return mesh_number(take_word(line_), reader_); }
  void skip(PlyType /*type*/) override {
    if (take_word(line_).empty()) fail("the line has too few numbers");
  }
  void end_row() override {
    if (!take_word(line_).empty()) fail("the line has more numbers than the header declares");
  }

  bool next_row() {
    while (reader_.next_line(line_)) {
      line_ = trim_spaces(line_);
      if (!line_.empty()) return true;
    }
    return false;
  }

 private:
  std::string place() const override { return fmt::format("{}, line {}", reader_.name(), reader_.line_number()); }

  TextReader& reader_;
  std::string_view line_;
};

class PlyBinaryValues : public PlyValues {
 public:
  PlyBinaryValues(const MeshBytes& input, std::endian order) : input_(input), order_(order) {}

  void begin_row(const PlyElement& element, std::uint64_t row) override {
    element_ = &element;
    row_ = row;
  }

  double next(PlyType type) override {
    switch (type) {
      case PlyType::int8:
        return take<std::int8_t>();
      case PlyType::uint8:
        return take<std::uint8_t>();
      case PlyType::int16:
        return take<std::int16_t>();
      case PlyType::uint16:
        return take<std::uint16_t>();
      case PlyType::int32:
        return take<std::int32_t>();
      case PlyType::uint32:
        return take<std::uint32_t>();
      case PlyType::int64:
        return take<std::int64_t>();
      case PlyType::uint64:
        return take<std::uint64_t>();
      case PlyType::float32:
        return take<float>();
      default:
        return take<double>();
    }
  }

 private:
  template <class Number>
  double take() {
    if (position_ + sizeof(Number) > block_.size()) refill(sizeof(Number));
    position_ += sizeof(Number);
    return static_cast<double>(load_binary<Number>(&block_[position_ - sizeof(Number)], order_));
  }

  void refill(std::size_t needed) {
    constexpr std::size_t block_bytes = 65'536;
    const std::size_t kept = block_.erase(0, position_).size();
    position_ = 0;
    block_.resize(kept + block_bytes);
    input_.stream->read(&block_[kept], block_bytes);
    block_.resize(kept + static_cast<std::size_t>(input_.stream->gcount()));
    if (block_.size() < needed) fail("the file ends here, so it was cut short");
  }

  std::string place() const override {
    return fmt::format("{}, row {} of {}", input_.name, row_, excerpt(element_->name));
  }

  const MeshBytes& input_;
  std::endian order_;
  std::string block_;
  std::size_t position_ = 0;
  const PlyElement* element_ = nullptr;
  std::uint64_t row_ = 0;
};

/// Keeps the coordinates of "vertex" and the corners of "face" and "tristrips", and passes over all else.
class PlyBody {
 public:
  PlyBody(const PlyHeader& header, PlyValues& values, const std::string& file)
      : header_(header), values_(values), file_(file) {}

  Mesh read() {
    const auto is_vertex = [](const PlyElement& element) { return element.name == "vertex"; };
    const auto& elements = header_.elements;
    if (std::count_if(elements.begin(), elements.end(), is_vertex) != 1) {
      throw Error(fmt::format("{}: the header must declare one element \"vertex\"", file_));
    }
    vertex_count_ = std::find_if(elements.begin(), elements.end(), is_vertex)->count;
    if (vertex_count_ > max_mesh_vertices) {
      throw Error(fmt::format("{}: {} vertices are past the limit of {}", file_, vertex_count_, max_mesh_vertices));
    }
    for (const PlyElement& element : elements) read_element(element);
    faces_.finish(mesh_, file_);
    return std::move(mesh_);
  }

 private:
  enum Role { x, y, z, corners, unused };

  /// Gives `role` to the first property that has one of the two names and the right shape.
  void assign(std::vector<Role>& roles, const PlyElement& element, Role role, std::string_view name,
              std::string_view other_name) const {
    for (std::size_t i = 0; i < roles.size(); ++i) {
      const PlyProperty& property = element.properties[i];
      if (property.is_list != (role == corners) || (property.name != name && property.name != other_name)) continue;
      roles[i] = role;
      return;
    }
    throw Error(fmt::format("{}: the element \"{}\" has no property \"{}\"", file_, element.name, name));
  }

  void read_element(const PlyElement& element) {
    if (element.count == 0) return;
    std::vector<Role> roles(element.properties.size(), unused);
    if (element.name == "vertex") {
      assign(roles, element, x, "x", "x");
      assign(roles, element, y, "y", "y");
      assign(roles, element, z, "z", "z");
      mesh_.vertices.resize(3 * element.count);
    } else if (element.name == "face" || element.name == "tristrips") {
      assign(roles, element, corners, "vertex_indices", "vertex_index");
    }
    const bool strips = element.name == "tristrips";
    for (std::uint64_t row = 0; row < element.count && !roles.empty(); ++row) {
      values_.begin_row(element, row);
      for (std::size_t i = 0; i < roles.size(); ++i) {
        const PlyProperty& property = element.properties[i];
        if (roles[i] == corners) {
          read_corners(property, strips);
        } else if (roles[i] != unused) {
          mesh_.vertices[3 * row + roles[i]] = values_.next(property.type);
        } else {
          for (auto left = property.is_list ? list_length(property) : 1; left > 0; --left) values_.skip(property.type);
        }
      }
      values_.end_row();
    }
  }

  std::uint32_t list_length(const PlyProperty& property) {
    const double length = values_.next(property.count_type);
    if (!(length >= 0 && length <= max_mesh_vertices && length == std::floor(length))) {
      values_.fail(fmt::format("{} is not the length of a list", length));
    }
    return static_cast<std::uint32_t>(length);
  }

  void read_corners(const PlyProperty& property, bool strips) {
    corners_.clear();
    for (auto left = list_length(property); left > 0; --left) {
      const double index = values_.next(property.type);
      if (strips && index == -1) {
        corners_.clear();
        continue;
      }
      if (!(index >= 0 && index < static_cast<double>(vertex_count_) && index == std::floor(index))) {
        values_.fail(fmt::format("a face uses vertex {}, but there are {}, numbered from 0", index, vertex_count_));
      }
      corners_.push_back(static_cast<std::uint32_t>(index));
      if (const std::size_t n = corners_.size(); strips && n >= 3) {
        const std::size_t flip = 1 - n % 2;
        mesh_.triangles.push_back({corners_[n - 3 + flip], corners_[n - 2 - flip], corners_[n - 1]});
      }
    }
    if (!strips) faces_.add(mesh_, corners_);
  }

  const PlyHeader& header_;
  PlyValues& values_;
  const std::string& file_;
  std::uint64_t vertex_count_ = 0;
  Mesh mesh_;
  FaceList faces_;
  std::vector<std::uint32_t> corners_;
};

/// The length of the header if `start` holds it in eight-bit text, or else 0.
std::size_t ply_header_length(std::string_view start) {
  constexpr std::string_view mark = "end_header";
  for (auto at = start.find(mark, 1); at != std::string_view::npos; at = start.find(mark, at + 1)) {
    if (start[at - 1] != '\n' && start[at - 1] != '\r') continue;
    const auto end = start.find_first_of("\r\n", at);
    if (end == std::string_view::npos) return start.size();
    // After a lone carriage return, a line feed is the first byte of the data.
    return end + (start.substr(end, 2) == "\r\n" && start[at - 1] == '\n' ? 2 : 1);
  }
  return 0;
}

Mesh parse_text_ply(MeshBytes input) {
  TextReader reader(std::move(input.stream), input.name);
  const PlyHeader header = read_ply_header(reader);
  if (header.binary) reader.fail("the header of a binary PLY file must be plain ASCII, and under 1 MB");
  check_ply_size(header, reader.size(), input.name);
  PlyTextValues values(reader);
  Mesh mesh = PlyBody(header, values, input.name).read();
  if (values.next_row()) reader.fail("the file has more rows than its header declares");
  return mesh;
}

}  // namespace

Mesh parse_ply(MeshBytes input) {
  const std::uint64_t size = remaining_bytes(*input.stream);
  std::string start = leading_bytes(*input.stream, std::min<std::uint64_t>(size, longest_binary_header));
  start.resize(ply_header_length(start));
  if (start.empty()) return parse_text_ply(std::move(input));
  TextReader reader = TextReader::from_memory(start, input.name);
  const PlyHeader header = read_ply_header(reader);
  if (!header.binary) return parse_text_ply(std::move(input));
  check_ply_size(header, size - start.size(), input.name);
  input.stream->seekg(static_cast<std::streamoff>(start.size()));
  PlyBinaryValues values(input, header.order);
  return PlyBody(header, values, input.name).read();
}

}  // namespace batten
