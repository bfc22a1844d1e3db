#include "io/hdf5/input_file.hpp"

#include <fstream>

namespace batten::io::hdf5 {
namespace {

constexpr std::size_t chunk_cache_bytes = 4 << 20;

herr_t refuse_external_link(const char* /*parent_file*/, const char* /*parent_group*/, const char* /*file*/,
                            const char* /*object*/, unsigned* /*flags*/, hid_t /*access*/, void* met) {
  *static_cast<bool*>(met) = true;
  return -1;
}

}  // namespace

InputFile::InputFile(const ReadRequest& request) : request_(request) {
  const Lock lock;
  const Handle access = file_access();
  H5Pset_fapl_sec2(access);
  file_ = Handle(H5Fopen(request.path.c_str(), H5F_ACC_RDONLY, access));
  if (file_ < 0) fail_to_open();
  void* descriptor = nullptr;
  if (H5Fget_vfd_handle(file_, access, &descriptor) >= 0) descriptor_ = *static_cast<int*>(descriptor);
  // Dataset access properties extend those of links, and serve for both.
  link_access_ = Handle(H5Pcreate(H5P_DATASET_ACCESS));
  H5Pset_chunk_cache(link_access_, H5D_CHUNK_CACHE_NSLOTS_DEFAULT, chunk_cache_bytes, 1);
  if (request.options.allow_external) H5Pset_efile_prefix(link_access_, "${ORIGIN}");
  if (!request.options.allow_external) H5Pset_elink_cb(link_access_, refuse_external_link, &met_external_link_);
}

bool InputFile::has(const std::string& path) const {
  const Lock lock;
  // Asking for a link below one that is missing is an error, so walk down.
  for (std::size_t end = 0; end != std::string::npos;) {
    end = path.find('/', end + 1);
    const htri_t exists = H5Lexists(file_, path.substr(0, end).c_str(), link_access_);
    if (exists < 0) fail_to_follow(path);
    if (exists == 0) return false;
  }
  return true;
}

bool InputFile::has_group(const std::string& path) const {
  const Lock lock;
  return has(path) && H5Iget_type(open(path)) == H5I_GROUP;
}

bool InputFile::is_too_new(const std::string& path) const {
  const Lock lock;
  return has(path) && Handle(H5Oopen(file_, path.c_str(), link_access_)) < 0 &&
         !last_damage().starts_with("is damaged");
}

Handle InputFile::open(const std::string& path) const {
  const Lock lock;
  if (!has(path)) fail(path, "is missing");
  // H5Oopen would drop a dataset's access properties.
  Handle object(H5Dopen2(file_, path.c_str(), link_access_));
  if (object < 0) object = Handle(H5Oopen(file_, path.c_str(), link_access_));
  if (object < 0) fail_to_follow(path);
  return object;
}

std::vector<std::string> InputFile::list(const std::string& group) const {
  const Lock lock;
  std::vector<std::string> names;
  const auto collect = [](hid_t, const char* name, const H5L_info_t*, void* found) -> herr_t {
    static_cast<std::vector<std::string>*>(found)->emplace_back(name);
    return 0;
  };
  const Handle object = open(group);
  if (H5Literate(object, H5_INDEX_NAME, H5_ITER_INC, nullptr, collect, &names) < 0) fail_to_follow(group);
  return names;
}

void InputFile::warn(const std::string& message) const {
  const Lock lock;
  if (warned_.insert(message).second) request_.warn(request_.path.string() + ": " + message);
}

void InputFile::fail(const std::string& place, const std::string& cause) const {
  throw Error(request_.path.string() + ": " + place + " " + cause);
}

void InputFile::fail_to_open() const {
  const std::string cause = last_error(), damage = last_damage();
  std::string start(19, '\0');
  std::ifstream(request_.path, std::ios::binary).read(start.data(), std::ssize(start));
  if (start == "MATLAB 5.0 MAT-file") fail("is", "a MAT-file of version 7 or older; save it with `save -v7.3`");
  if (start.starts_with("\x1f\x8b"))
    fail("is", "compressed with gzip, which HDF5 cannot read in place; unpack it first");
  if (start.starts_with("\x0e\x03\x13\x01")) fail("is", "an HDF4 file; convert it to HDF5, as with `h4toh5`");
  if (!damage.starts_with("is damaged")) fail("it", damage);
  fail("not an HDF5 file,", "or a damaged one: " + cause);
}

void InputFile::fail_to_follow(const std::string& path) const {
  if (met_external_link_) fail(path, "is an external link to another file; pass --allow-external to follow it");
  const std::string damage = last_damage();
  fail(path, damage.starts_with("is damaged") ? "cannot be opened: " + last_error() : damage);
}

}  // namespace batten::io::hdf5
