#include "io/files/file_options.hpp"

#include "io/files/units.hpp"

namespace batten {

std::vector<Option> options_of(ReadOptions& options) {
  return {option("dataset", options.dataset,
                 "Where an HDF5 file keeps its points; for a CAD file: curves, surfaces or samples"),
          option("columns", options.columns, "What the columns of a table mean, such as x,y,z"),
          option("curve-column", options.curve_column, "The column of a table that tells curves apart"),
          option("allow-external", options.allow_external, "Let an HDF5 file refer to other files")};
}

std::vector<Option> options_of(WriteOptions& options) {
  Option units =
      option("units", options.units, "The unit of length to record (default: the input's); nothing is scaled");
  units.choices = known_units();
  return {units, option("text", options.text, "Write STL or PLY as text")};
}

}  // namespace batten
