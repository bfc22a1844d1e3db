#pragma once

#include <bit>
#include <cstdint>
#include <string>
#include <vector>

#include "io/text/text_reader.hpp"

namespace batten {

enum class PlyType { int8, uint8, int16, uint16, int32, uint32, int64, uint64, float32, float64 };

std::size_t size_of(PlyType type);

struct PlyProperty {
  std::string name;  ///< In lower case.
  PlyType type = PlyType::uint8;
  bool is_list = false;
  PlyType count_type = PlyType::uint8;
};

struct PlyElement {
  std::string name;  ///< In lower case.
  std::uint64_t count = 0;
  std::vector<PlyProperty> properties;
};

struct PlyHeader {
  bool binary = false;
  std::endian order = std::endian::little;
  std::vector<PlyElement> elements;
};

/// Reads up to and including the line "end_header".
PlyHeader read_ply_header(TextReader& reader);

/// Throws Error unless `bytes` can hold all that the header declares.
void check_ply_size(const PlyHeader& header, std::uint64_t bytes, const std::string& file);

}  // namespace batten
