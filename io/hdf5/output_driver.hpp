// The HDF5 file driver through which batten writes.
#pragma once

#include "io/hdf5/library.hpp"

namespace batten::io::hdf5 {

/// Writes the same bytes as HDF5's default driver, but keeps a failed write from the library, and reports it in
/// `error`.
///
/// When H5Fclose fails, as on a full disk, HDF5 frees the file but keeps its identifier. Its exit handler then closes
/// the file again, and crashes. Through this driver a file always closes.
///
/// A driver serves one file, and must outlive it. The caller holds the Lock.
class OutputDriver {
 public:
  OutputDriver();
  OutputDriver(const OutputDriver&) = delete;
  OutputDriver& operator=(const OutputDriver&) = delete;

  /// The file access properties for H5Fcreate.
  Handle access();

  /// The `errno` of the first system call that failed, or 0. Once it is set, the file is worthless.
  int error() const { return error_; }

 private:
  Handle id_;
  int error_ = 0;
};

}  // namespace batten::io::hdf5
