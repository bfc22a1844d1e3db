#pragma once

#include <map>
#include <string>
#include <vector>

#include "batten/batch.hpp"

namespace batten {

/// The totals of a stream of batches, in constant memory.
struct Summary {
  struct Failed {
    std::size_t index = 0;
    std::string name;
    Status status = Status::ok;
    std::string reason;
  };

  Kind kind = Kind::curves;
  std::size_t items = 0;
  std::size_t points = 0;  ///< Samples, control points or vertices, as `kind` has them.
  std::size_t failed = 0;
  std::size_t empty = 0;  ///< Items that did not fail, and yet have no points.
  std::map<Status, std::size_t> failed_by_status;
  std::vector<Failed> first_failures;
  std::map<std::string, double> largest;  ///< Of each measure, over the items that have it.

  std::map<std::string, std::size_t> segments;  ///< The totals of the measures that count the segments of sketches.

  Report messages;  ///< Only its notes and warnings.

  void add(const Batch& batch);

  /// Notes or warnings as lines for the user, each with the number of items that it is about.
  std::vector<std::string> spell(const std::map<std::string, std::size_t>& counted) const;
};

}  // namespace batten
