#pragma once

#include "engine/pipeline/stream.hpp"
#include "io/hdf5/dataset.hpp"

namespace batten::io::hdf5 {

/// What a file says about each item beside its geometry: the names and the report.
class Labels {
 public:
  /// The report is read only from a file that says that it is batten's, or that holds splines.
  Labels(const InputFile& file, const std::string& names, std::size_t items, bool with_report);

  std::vector<std::string> names(ItemRange range) const;
  Report report(ItemRange range) const;

 private:
  void open_report(const InputFile& file, std::size_t items);

  std::optional<Dataset> names_;
  std::optional<Dataset> status_;
  std::optional<Dataset> failed_;
  std::optional<Dataset> reasons_;
  std::vector<std::pair<std::string, Dataset>> measures_;
};

}  // namespace batten::io::hdf5
