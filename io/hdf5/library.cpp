#include "io/hdf5/library.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "batten/status.hpp"
#include "io/hdf5/exit_handler.hpp"

namespace batten::io::hdf5 {
namespace {

std::recursive_mutex& library_mutex() {
  static std::recursive_mutex mutex;
  return mutex;
}

/// A thread's error handler, which a host may have set through either version of HDF5's interface.
class ErrorHandler {
 public:
  void save() {
#ifndef H5_NO_DEPRECATED_SYMBOLS
    H5Eauto_is_v2(H5E_DEFAULT, &is_version_2_);
    if (is_version_2_ == 0) return void(H5Eget_auto1(&version_1_, &data_));
#endif
    H5Eget_auto2(H5E_DEFAULT, &version_2_, &data_);
  }

  void restore() const {
#ifndef H5_NO_DEPRECATED_SYMBOLS
    if (is_version_2_ == 0) return void(H5Eset_auto1(version_1_, data_));
#endif
    H5Eset_auto2(H5E_DEFAULT, version_2_, data_);
  }

 private:
#ifndef H5_NO_DEPRECATED_SYMBOLS
  unsigned is_version_2_ = 1;
  H5E_auto1_t version_1_ = nullptr;
#endif
  H5E_auto2_t version_2_ = nullptr;
  void* data_ = nullptr;
};

// These two belong to the thread that holds the mutex.
int lock_depth = 0;
ErrorHandler host_handler;

/// Keeps the innermost cause, passing over the search for a plugin, which hides a missing filter.
herr_t keep_innermost(unsigned /*depth*/, const H5E_error2_t* error, void* text) {
  auto& cause = *static_cast<std::string*>(text);
  if (cause.empty() && error->maj_num != H5E_PLUGIN && error->desc != nullptr) cause = error->desc;
  return 0;
}

}  // namespace

void skip_exit_handler() { H5dont_atexit(); }

Lock::Lock() : guard_(library_mutex()) {
  if (lock_depth++ > 0) return;
  host_handler.save();
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
}

Lock::~Lock() {
  if (--lock_depth > 0) return;
  H5Eclear2(H5E_DEFAULT);  // Errors that are left on a worker thread would keep HDF5 from shutting down.
  host_handler.restore();
}

Handle::~Handle() {
  if (id_ < 0) return;
  const Lock lock;
  H5Idec_ref(id_);
}

std::string last_error() {
  std::string cause;
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, keep_innermost, &cause);
  const std::string marker = "error message = '";
  if (const std::size_t at = cause.find(marker); at != std::string::npos) {
    const std::size_t start = at + marker.size();
    return cause.substr(start, cause.find('\'', start) - start);
  }
  std::replace(cause.begin(), cause.end(), '\n', ' ');
  return cause.empty() ? "unknown cause" : cause;
}

std::string last_damage() {
  const std::string cause = last_error();
  if (cause.find("version") == std::string::npos) return "is damaged: " + cause;
  return fmt::format(
      "seems to be in a newer format than HDF5 {}.{} reads ({}); write it in an older one, as with libver=\"v114\" or "
      "libver=\"earliest\" in h5py",
      H5_VERS_MAJOR, H5_VERS_MINOR, cause);
}

hid_t checked(hid_t result, const std::string& context) {
  if (result < 0) throw Error(context + ": " + last_error());
  return result;
}

Handle file_access() {
  Handle access(H5Pcreate(H5P_FILE_ACCESS));
#if H5_VERSION_GE(1, 10, 7)
  // Outputs are new files under private names and inputs are only read, so a lock would protect little.
  H5Pset_file_locking(access, false, true);
#endif
  return access;
}

std::pair<Handle, Handle> select_rows(Shape shape, std::size_t first, std::size_t count) {
  const int rank = static_cast<int>(shape.size());
  if (rank == 0) return {Handle(H5Screate(H5S_SCALAR)), Handle(H5Screate(H5S_SCALAR))};
  Handle in_file(H5Screate_simple(rank, shape.data(), nullptr));
  Shape start(shape.size(), 0);
  start[0] = first;
  shape[0] = count;
  H5Sselect_hyperslab(in_file, H5S_SELECT_SET, start.data(), nullptr, shape.data(), nullptr);
  return {std::move(in_file), Handle(H5Screate_simple(rank, shape.data(), nullptr))};
}

Handle text_type() {
  Handle type(H5Tcopy(H5T_C_S1));
  H5Tset_size(type, H5T_VARIABLE);
  H5Tset_cset(type, H5T_CSET_UTF8);
  return type;
}

std::string describe(const Shape& shape) {
  std::string text;
  for (const hsize_t extent : shape) text += (text.empty() ? "" : ", ") + std::to_string(extent);
  return "[" + text + "]";
}

}  // namespace batten::io::hdf5
