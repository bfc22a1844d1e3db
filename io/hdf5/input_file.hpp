#pragma once

#include <string>
#include <vector>

#include "io/files/format.hpp"
#include "io/hdf5/library.hpp"

namespace batten::io::hdf5 {

/// An HDF5 file open for reading. Unless the request allows it, nothing in it can lead to another file.
class InputFile {
 public:
  explicit InputFile(const ReadRequest& request);

  const ReadRequest& request() const { return request_; }
  hid_t id() const { return file_; }

  /// A POSIX descriptor of the file, for reading plain numbers beside HDF5; negative if there is none.
  int descriptor() const { return descriptor_; }

  /// True if there is a link at this absolute path.
  bool has(const std::string& path) const;
  bool has_group(const std::string& path) const;

  /// The object at `path`, which must exist.
  Handle open(const std::string& path) const;

  /// The names in a group.
  std::vector<std::string> list(const std::string& group) const;

  /// Throws Error, naming the file and the place.
  [[noreturn]] void fail(const std::string& place, const std::string& cause) const;

 private:
  [[noreturn]] void fail_to_follow(const std::string& path) const;

  ReadRequest request_;
  Handle file_;
  Handle link_access_;
  int descriptor_ = -1;
  mutable bool met_external_link_ = false;
};

}  // namespace batten::io::hdf5
