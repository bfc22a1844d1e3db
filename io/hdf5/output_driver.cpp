#include "io/hdf5/output_driver.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <limits>
#include <new>

namespace batten::io::hdf5 {
namespace {

/// An open file. The library fills in the base.
struct DriverFile : H5FD_t {
  int descriptor = -1;
  int* error = nullptr;
  haddr_t allocated_end = 0;
  haddr_t written_end = 0;
  /// The metadata written since the error, by address and oldest first. The library may read it back while it closes.
  std::vector<std::pair<haddr_t, std::string>> unwritten;

  void record_error(int cause) const {
    if (*error == 0) *error = cause;
  }
};

DriverFile& driver_file(H5FD_t* file) { return *static_cast<DriverFile*>(file); }
const DriverFile& driver_file(const H5FD_t* file) { return *static_cast<const DriverFile*>(file); }

H5FD_t* driver_open(const char* name, unsigned /*flags*/, hid_t access, haddr_t /*largest_address*/) {
  auto* file = new (std::nothrow) DriverFile();
  if (file == nullptr) return nullptr;
  file->error = *static_cast<int* const*>(H5Pget_driver_info(access));
  file->descriptor = ::open(name, O_RDWR | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
  if (file->descriptor >= 0) return file;
  file->record_error(errno);
  delete file;
  return nullptr;
}

herr_t driver_close(H5FD_t* base) {
  const DriverFile& file = driver_file(base);
  if (::close(file.descriptor) != 0 && errno != EINTR) file.record_error(errno);
  delete &file;
  return 0;
}

/// The features that decide where the default driver puts things.
herr_t driver_features(const H5FD_t* /*file*/, unsigned long* flags) {
  *flags = H5FD_FEAT_AGGREGATE_METADATA | H5FD_FEAT_ACCUMULATE_METADATA | H5FD_FEAT_DATA_SIEVE |
           H5FD_FEAT_AGGREGATE_SMALLDATA;
  return 0;
}

/// What was never written reads as zeros.
herr_t driver_read(H5FD_t* base, H5FD_mem_t /*type*/, hid_t /*transfer*/, haddr_t address, std::size_t size,
                   void* buffer) {
  const DriverFile& file = driver_file(base);
  char* const bytes = static_cast<char*>(buffer);
  std::size_t done = 0;
  while (done < size) {
    const ssize_t got = pread(file.descriptor, bytes + done, size - done, static_cast<off_t>(address + done));
    if (got < 0 && errno == EINTR) continue;
    if (got < 0) file.record_error(errno);
    if (got <= 0) break;
    done += got;
  }
  std::memset(bytes + done, 0, size - done);
  for (const auto& [start, block] : file.unwritten) {
    const haddr_t from = std::max(address, start);
    const haddr_t to = std::min<haddr_t>(address + size, start + block.size());
    if (from < to) std::memcpy(bytes + (from - address), block.data() + (from - start), to - from);
  }
  return 0;
}

herr_t driver_write(H5FD_t* base, H5FD_mem_t type, hid_t /*transfer*/, haddr_t address, std::size_t size,
                    const void* buffer) {
  DriverFile& file = driver_file(base);
  const char* const bytes = static_cast<const char*>(buffer);
  file.written_end = std::max<haddr_t>(file.written_end, address + size);
  for (std::size_t done = 0; done < size && *file.error == 0;) {
    const ssize_t put = pwrite(file.descriptor, bytes + done, size - done, static_cast<off_t>(address + done));
    if (put < 0 && errno == EINTR) continue;
    if (put <= 0) file.record_error(put < 0 ? errno : EIO);
    done += std::max<ssize_t>(put, 0);
  }
  if (*file.error == 0 || type == H5FD_MEM_DRAW) return 0;
  try {
    file.unwritten.emplace_back(address, std::string(bytes, size));
  } catch (const std::bad_alloc&) {
    return -1;
  }
  return 0;
}

/// Makes the file as long as the space that the library has allocated.
herr_t driver_truncate(H5FD_t* base, hid_t /*transfer*/, hbool_t /*closing*/) {
  DriverFile& file = driver_file(base);
  const bool needed = std::exchange(file.written_end, file.allocated_end) != file.allocated_end && *file.error == 0;
  if (needed && ftruncate(file.descriptor, static_cast<off_t>(file.allocated_end)) != 0) file.record_error(errno);
  return 0;
}

H5FD_class_t driver_class() {
  H5FD_class_t driver{.fl_map = H5FD_FLMAP_DICHOTOMY};
#ifdef H5FD_CLASS_VERSION
  driver.version = H5FD_CLASS_VERSION;
  driver.value = H5_VFD_RESERVED + 171;  // Any of the 256 numbers that are left for private use. No file records it.
#endif
  driver.name = "batten";
  driver.maxaddr = std::numeric_limits<off_t>::max();
  driver.fc_degree = H5F_CLOSE_WEAK;
  driver.fapl_size = sizeof(int*);
  driver.open = driver_open;
  driver.close = driver_close;
  driver.query = driver_features;
  driver.get_eoa = [](const H5FD_t* file, H5FD_mem_t) { return driver_file(file).allocated_end; };
  driver.set_eoa = [](H5FD_t* file, H5FD_mem_t, haddr_t end) -> herr_t {
    driver_file(file).allocated_end = end;
    return 0;
  };
  driver.get_eof = [](const H5FD_t* file, H5FD_mem_t) { return driver_file(file).written_end; };
  driver.read = driver_read;
  driver.write = driver_write;
  driver.truncate = driver_truncate;
  return driver;
}

}  // namespace

// Each file registers the driver anew, so that nothing stays behind in a library that the host may share, or close.
OutputDriver::OutputDriver() {
  const H5FD_class_t driver = driver_class();
  id_ = Handle(checked(H5FDregister(&driver), "HDF5 cannot register a file driver"));
}

Handle OutputDriver::access() {
  Handle properties = file_access();
  int* const error = &error_;
  checked(H5Pset_driver(properties, id_, static_cast<const void*>(&error)), "HDF5 cannot use a file driver");
  return properties;
}

}  // namespace batten::io::hdf5
