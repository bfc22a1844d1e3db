#include "io/json/json_reader.hpp"

namespace batten {

Format geojson_format() { return {"GeoJSON", {".geojson", ".geojsonl"}, read_json, {}}; }

}  // namespace batten
