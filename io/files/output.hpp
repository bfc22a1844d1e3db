#pragma once

#include "io/files/format.hpp"
#include "io/files/temporary_file.hpp"

namespace batten {

/// Throws OptionError unless batten can write a file of this extension.
const Format& output_format(const std::filesystem::path& path);

/// A file being written, in the format of its extension. What is at its path stays untouched until `commit`.
class Output : public Sink {
 public:
  Output(const std::filesystem::path& path, const WriteOptions& options, const Attributes& attributes,
         const Warn& warn);

  Write encode(const Batch& batch) override;

  /// Completes the file and waits until it is on the disk.
  void finish() override;

  /// Puts the finished file in its place.
  void commit() { file_.commit(); }

 private:
  const Format& format_;
  TemporaryFile file_;
  std::unique_ptr<Sink> sink_;
};

}  // namespace batten
