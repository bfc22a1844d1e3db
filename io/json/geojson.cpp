#include "io/json/geojson.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "io/json/json_values.hpp"
#include "io/text/strings.hpp"

namespace batten {
namespace {

std::string feature_name(const Json& feature) {
  for (const char* key : {"name", "Name", "NAME", "title", "id"}) {
    std::string name = json_name(json_member(json_member(feature, "properties"), key));
    if (!name.empty()) return name;
  }
  return json_name(json_member(feature, "id"));
}

struct GeometryReader {
  SampleBatch& samples;
  Notes& notes;
  std::string name;

  void add_geometry(const Json& geometry) {
    if (geometry.is_null()) return notes.add("skipped features without a geometry");
    const std::string type = json_name(json_member(geometry, "type"));
    const Json& coordinates = json_member(geometry, "coordinates");
    if (type == "LineString") return add_lines(coordinates, 0, false);
    if (type == "MultiLineString") return add_lines(coordinates, 1, false);
    if (type == "Polygon") return add_lines(coordinates, 1, true);
    if (type == "MultiPolygon") return add_lines(coordinates, 2, true);
    if (type == "Point" || type == "MultiPoint") return notes.add("skipped geometries of the type " + type);
    if (type.empty())
      throw Error("this is neither GeoJSON nor batten's JSON: it has no \"type\", \"curves\" or \"samples\"");
    if (type != "GeometryCollection") throw Error(excerpt(type) + " is not a type of GeoJSON geometry");
    for (const Json& part : json_list(json_member(geometry, "geometries"), "geometries")) add_geometry(part);
  }

  void add_lines(const Json& coordinates, int nesting, bool rings) {
    for (const Json& element : json_list(coordinates, "coordinates")) {
      nesting > 0 ? add_lines(element, nesting - 1, rings) : add_position(element);
    }
    if (nesting > 0) return;
    samples.offsets.push_back(samples.offsets.back() + coordinates.size());
    samples.closed.push_back(rings || ends_at_start(coordinates) ? 1 : 0);
    samples.names.push_back(name);
  }

  static bool ends_at_start(const Json& line) { return line.size() > 3 && line.front() == line.back(); }

  void add_position(const Json& position) {
    const auto is_number = [](const Json& value) { return value.is_number(); };
    if (!position.is_array() || position.size() < 2 || !std::all_of(position.begin(), position.end(), is_number)) {
      throw Error(fmt::format("the position {} is not two or three numbers", excerpt(position.dump())));
    }
    const std::size_t given = position.size();
    if (samples.dim == 0) samples.dim = given > 2 ? 3 : 2;
    const auto dim = static_cast<std::size_t>(samples.dim);
    for (std::size_t c = 0; c < dim; ++c) samples.points.push_back(c < given ? position[c].get<double>() : 0);
    if (given < dim) notes.add("positions without the altitude that the first one has, put at 0");
    if (given > dim) notes.add(fmt::format("positions cut to the {} coordinates of the first one", dim));
  }
};

}  // namespace

void append_geojson(const Json& item, SampleBatch& samples, Notes& notes) {
  const bool feature = json_member(item, "type") == "Feature" || item.contains("geometry");
  GeometryReader{samples, notes, feature_name(item)}.add_geometry(feature ? json_member(item, "geometry") : item);
}

}  // namespace batten
