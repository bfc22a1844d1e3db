#include "io/json/geojson.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "engine/geometry/box.hpp"
#include "io/files/projected.hpp"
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
  Altitudes altitudes;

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
    const auto is_number = [](const Json& value) { return value.is_number() || value.is_null(); };
    if (!position.is_array() || position.size() < 2 || !std::all_of(position.begin(), position.end(), is_number)) {
      throw Error(fmt::format("the position {} is not two or three numbers", excerpt(position.dump())));
    }
    const std::size_t given = position.size();
    const auto at = [&](std::size_t c) { return position[c].is_null() ? NAN : position[c].get<double>(); };
    const bool drops_altitude =
        altitudes == Altitudes::dropped && (is_geographic(at(0), at(1)) || std::isnan(at(0) + at(1)));
    if (samples.dim == 0) samples.dim = given > 2 && !drops_altitude ? 3 : 2;
    const auto dim = static_cast<std::size_t>(samples.dim);
    for (std::size_t c = 0; c < dim; ++c) samples.points.push_back(c < given ? at(c) : 0);
    if (given < dim) notes.add("positions without the altitude that the first one has, put at 0");
    if (given > dim)
      notes.add(dim == 2 && drops_altitude ? altitude_note + std::string(", as does --columns x,y,z if all are lengths")
                                           : fmt::format("positions cut to the {} coordinates of the first one", dim));
  }
};

}  // namespace

Altitudes choose_altitudes(const Json& first_item, const Json& crs, bool may_be_planar) {
  if (!crs.is_null()) {
    const std::string name = lower_case(crs.dump());
    const auto is_named = [&](const char* code) { return name.find(code) != std::string::npos; };
    return is_named("crs84") || is_named("4326") || is_named("4979") || is_named("4269") || is_named("4258")
               ? Altitudes::dropped
               : Altitudes::kept;
  }
  if (!may_be_planar) return Altitudes::dropped;
  // A path that climbs twenty times as far as it goes is one of metres over degrees.
  SampleBatch samples;
  Notes unsaid;
  append_geojson(first_item, Altitudes::kept, samples, unsaid);
  const BoxN box(samples.points, std::max(samples.dim, 1));
  const double across = std::max(box.width(0), box.width(1));
  return across > 0 && box.width(2) > 20 * across ? Altitudes::dropped : Altitudes::kept;
}

void append_geojson(const Json& item, Altitudes altitudes, SampleBatch& samples, Notes& notes) {
  const bool feature =
      json_member(item, "type") == "Feature" || (item.contains("geometry") && !item.contains("coordinates"));
  GeometryReader{samples, notes, feature_name(item), altitudes}.add_geometry(feature ? json_member(item, "geometry")
                                                                                     : item);
}

}  // namespace batten
