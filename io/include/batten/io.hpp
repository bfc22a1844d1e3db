// Reading and writing whole files. The format follows the extension, in any letter case.
#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "batten/batch.hpp"

#pragma GCC visibility push(default)
namespace batten {

/// Tells the user something that does not stop the run, such as what was skipped. It is called from any thread.
using Warn = std::function<void(const std::string&)>;

enum class DecimalMark { automatic, point, comma };

struct ReadOptions {
  std::string dataset;          ///< Where an HDF5 file keeps its points; the kind to take from a CAD file.
  std::string columns;          ///< What the columns of a table mean, such as "x,y,z".
  std::string curve_column;     ///< The column of a table that tells curves apart.
  bool allow_external = false;  ///< Lets an HDF5 file refer to other files.
  // Each of the next four settles something that batten otherwise finds out from the file.
  DecimalMark decimal_mark = DecimalMark::automatic;  ///< Of a table. The other mark then groups thousands.
  std::optional<bool> header;          ///< Whether a table's first row of numbers holds the names of its columns.
  std::optional<bool> comment_breaks;  ///< Whether a comment between a table's rows starts a new curve.
  std::optional<bool>
      transpose;      ///< Whether an array's axes are in reverse order, as column-major programs write them.
  bool join = false;  ///< Joins curves whose ends meet into outlines.
  std::optional<double> join_gap;  ///< How far apart those ends may be. It implies `join`.
  bool to_metres = false;          ///< Turns longitude and latitude into metres east and north of `origin`.
  std::vector<double>
      origin;  ///< A longitude and a latitude, which imply `to_metres`. The default is the first sample.
};

struct WriteOptions {
  std::string units;  ///< Such as "mm", "m" or "in", or empty. A label: nothing is scaled.
  bool text = false;  ///< The text form of STL or PLY.
  bool flat = false;  ///< For DXF and SVG: lays each flat curve into the drawing, with a layer for each plane.
};

struct Contents {
  Batch batch;
  std::string units;  ///< Empty unless the file says.
};

/// Reads a file, or the files of a folder. Without `kind`, it takes the first that the file holds of curves, surfaces,
/// samples, grids and meshes. Throws Error.
Contents read(const std::filesystem::path& path, std::optional<Kind> kind = {}, const ReadOptions& options = {},
              const Warn& warn = {});

/// Writes a file. If it throws Error, what was at `path` before is untouched.
void write(const std::filesystem::path& path, const Batch& batch, const WriteOptions& options = {},
           const Warn& warn = {});

}  // namespace batten
#pragma GCC visibility pop
