#pragma once

#include <memory>
#include <set>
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

  /// True if the object at `path` is in a newer format than the library reads.
  bool is_too_new(const std::string& path) const;

  /// The object at `path`, which must exist.
  Handle open(const std::string& path) const;

  /// The names in a group.
  std::vector<std::string> list(const std::string& group) const;

  /// Warns once, naming the file.
  void warn(const std::string& message) const;

  /// Throws Error, naming the file and the place.
  [[noreturn]] void fail(const std::string& place, const std::string& cause) const;

 private:
  [[noreturn]] void fail_to_open() const;
  [[noreturn]] void fail_to_follow(const std::string& path) const;

  ReadRequest request_;
  Handle file_;
  Handle link_access_;
  int descriptor_ = -1;
  mutable bool met_external_link_ = false;
  mutable std::set<std::string> warned_;
};

using SharedFile = std::shared_ptr<const InputFile>;

/// The path of a member of a group.
inline std::string path_in(const std::string& group, const std::string& name) {
  return group + (group.ends_with('/') ? "" : "/") + name;
}

}  // namespace batten::io::hdf5
