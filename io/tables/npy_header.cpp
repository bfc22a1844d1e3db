#include "io/tables/npy_header.hpp"

#include <fmt/core.h>

#include <cmath>
#include <istream>
#include <map>

#include "batten/status.hpp"
#include "io/files/binary.hpp"
#include "io/text/numbers.hpp"
#include "io/text/strings.hpp"
#include "io/text/text_reader.hpp"

namespace batten {
namespace {

template <class Number>
double load_as_double(const char* bytes, std::endian order) {
  return static_cast<double>(load_binary<Number>(bytes, order));
}

double load_half(const char* bytes, std::endian order) {
  const auto bits = load_binary<std::uint16_t>(bytes, order);
  const int exponent = bits >> 10 & 31;
  const int fraction = bits & 1023;
  double size = exponent == 0 ? std::ldexp(fraction, -24) : std::ldexp(fraction + 1024, exponent - 25);
  if (exponent == 31) size = fraction == 0 ? INFINITY : NAN;
  return bits >> 15 != 0 ? -size : size;
}

/// What follows a key in the header, which is a Python dictionary.
std::string_view npy_value(std::string_view header, std::string_view key) {
  const std::size_t colon = header.find(':', header.find(key));
  return colon == std::string_view::npos ? "" : trim_spaces(header.substr(colon + 1));
}

void take_npy_type(std::string_view value, const std::string& file, NpyHeader& header) {
  static const std::map<std::string_view, decltype(header.load)> loaders{{"f2", load_half},
                                                                         {"f4", load_as_double<float>},
                                                                         {"f8", load_as_double<double>},
                                                                         {"i1", load_as_double<std::int8_t>},
                                                                         {"i2", load_as_double<std::int16_t>},
                                                                         {"i4", load_as_double<std::int32_t>},
                                                                         {"i8", load_as_double<std::int64_t>},
                                                                         {"u1", load_as_double<std::uint8_t>},
                                                                         {"u2", load_as_double<std::uint16_t>},
                                                                         {"u4", load_as_double<std::uint32_t>},
                                                                         {"u8", load_as_double<std::uint64_t>}};
  const bool plain = value.starts_with('\'') || value.starts_with('"');
  const std::string_view type = plain ? value.substr(1, value.find(value[0], 1) - 1) : value;
  const auto loader = loaders.find(type.size() == 3 ? type.substr(1) : "");
  if (loader == loaders.end()) {
    throw Error(fmt::format("{}: the array holds {}, not plain real numbers; save an array of floats", file,
                            !plain         ? "records"
                            : type == "|O" ? "pickled objects"
                                           : "the type " + excerpt(type)));
  }
  header.load = loader->second;
  header.value_size = static_cast<std::size_t>(type[2] - '0');
  header.order = type[0] == '>' ? std::endian::big : std::endian::little;
}

std::vector<std::size_t> npy_shape(std::string_view value, const std::string& file) {
  const std::size_t close = value.find(')');
  if (!value.starts_with('(') || close == std::string_view::npos) throw Error(file + ": the header has no shape");
  std::vector<std::size_t> shape;
  for (std::string_view rest = value.substr(1, close - 1); !trim_spaces(rest).empty();) {
    const std::size_t comma = std::min(rest.find(','), rest.size());
    std::string_view word = trim_spaces(rest.substr(0, comma));
    if (word.ends_with('L')) word.remove_suffix(1);
    const std::int64_t length = parse_integer(word).value_or(-1);
    if (length < 0) throw Error(fmt::format("{}: the shape has the length {}", file, excerpt(word)));
    shape.push_back(static_cast<std::size_t>(length));
    rest.remove_prefix(std::min(comma + 1, rest.size()));
  }
  return shape;
}

std::string read_npy_dictionary(std::istream& stream, const std::string& file) {
  constexpr std::size_t longest = 1 << 20;
  std::string start(12, '\0');
  stream.read(start.data(), 10);
  if (start.starts_with("PK")) throw Error(file + ": this is an .npz archive; save one array with numpy.save");
  if (!stream || !start.starts_with("\x93NUMPY")) throw Error(file + ": this is not a NumPy .npy file");
  if (start[6] > 1) stream.read(&start[10], 2);
  const std::size_t length = load_binary<std::uint32_t>(&start[8]);
  if (!stream || length > std::min<std::uint64_t>(longest, remaining_bytes(stream))) {
    throw Error(file + ": the header is damaged or cut short");
  }
  std::string text(length, '\0');
  stream.read(text.data(), static_cast<std::streamsize>(length));
  return text;
}

}  // namespace

NpyHeader read_npy_header(std::istream& stream, const std::string& file) {
  const std::string text = read_npy_dictionary(stream, file);
  NpyHeader header{.shape = npy_shape(npy_value(text, "shape"), file),
                   .fortran_order = npy_value(text, "fortran_order").starts_with("True"),
                   .data_offset = static_cast<std::uint64_t>(stream.tellg())};
  take_npy_type(npy_value(text, "descr"), file, header);
  auto declared = static_cast<double>(header.value_size);
  for (const std::size_t length : header.shape) {
    if (length == 0) throw Error(file + ": the array is empty");
    declared *= static_cast<double>(length);
  }
  if (const std::uint64_t held = remaining_bytes(stream); declared > static_cast<double>(held)) {
    throw Error(
        fmt::format("{}: the file was cut short: its shape needs {} bytes, and {} follow", file, declared, held));
  }
  return header;
}

}  // namespace batten
