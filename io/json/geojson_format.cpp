#include "io/json/json_reader.hpp"

namespace batten {

Format geojson_format() {
  return {"GeoJSON",
          {".geojson", ".geojsonl"},
          [](const ReadRequest& request) { return read_json(TextReader(request.path), request); },
          {}};
}

}  // namespace batten
