// What a file holds.
#pragma once

#include <set>

#include "io/jobs/job.hpp"

namespace batten {

/// The totals of one kind of data in a file.
struct KindInfo {
  Summary summary;
  int dim = 0;
  std::size_t fewest_points = 0;  ///< In one item that did not fail.
  std::size_t most_points = 0;
  std::size_t closed = 0;
  std::size_t triangles = 0;
  std::set<int> degrees;
  std::set<std::string> extras;  ///< The optional data that are there, such as "radii".
  std::vector<double> lower;     ///< The corners of the box around the finite points; empty if there are none.
  std::vector<double> upper;
};

struct FileInfo {
  std::string format;
  std::size_t files = 0;
  std::string units;
  Attributes options;           ///< As the first file records them.
  std::vector<KindInfo> kinds;  ///< Two for a file with both curves and surfaces; otherwise one.
};

/// Reads a file or folder through, in bounded memory.
FileInfo inspect(const std::filesystem::path& path, const ReadOptions& options = {}, const Warn& warn = {});

/// The surfaces of a file that also holds curves, or null. A reader says that there are none by throwing.
std::unique_ptr<Source> surfaces_if_any(const Paths& files, const ReadOptions& options);

}  // namespace batten
