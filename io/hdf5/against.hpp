// What each curve is measured against. A file says it once, in its root attribute `against`. Where the curves differ,
// that is "auto", and a dataset has a number for each curve.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "engine/pipeline/stream.hpp"
#include "io/hdf5/dataset.hpp"
#include "io/hdf5/table_writer.hpp"

namespace batten::io::hdf5 {

class AgainstReader {
 public:
  AgainstReader(const InputFile& file, const std::string& dataset, std::size_t items);

  /// Empty if the file does not say.
  std::vector<Against> read(ItemRange range) const;

  /// The root attribute `contract`, or else 1.
  int contract() const { return contract_; }

 private:
  std::optional<Against> common_;
  std::optional<Dataset> each_;
  int contract_ = 1;
};

class AgainstWriter {
 public:
  /// `against` has a value for each of `count` more items, or is empty.
  void append(TableWriter& table, const std::string& dataset, const std::vector<Against>& against, std::size_t count);

  /// The word for the root attribute. Nothing if no batch has said.
  std::optional<std::string> word() const;

 private:
  std::optional<Against> common_;
  bool was_said_ = false;
  std::size_t items_ = 0;
};

}  // namespace batten::io::hdf5
