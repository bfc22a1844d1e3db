#include "io/numpy/zip_library.hpp"

#include <dlfcn.h>
#include <fmt/core.h>

#include <filesystem>

#include "batten/status.hpp"

namespace batten {
namespace {

ZipLibrary load_zip_library(const std::string& file) {
  // The loader's own search comes first, so that batten may be moved to another machine.
  const std::filesystem::path built_with = BATTEN_ZIP_LIBRARY;
  void* handle = dlopen(built_with.filename().c_str(), RTLD_LAZY | RTLD_LOCAL);
  if (handle == nullptr) handle = dlopen(built_with.c_str(), RTLD_LAZY | RTLD_LOCAL);
  const auto find = [&]<class Function>(Function*& function, const char* name) {
    function = handle != nullptr ? reinterpret_cast<Function*>(dlsym(handle, name)) : nullptr;
    if (function == nullptr) throw Error(fmt::format("{}: reading it needs libzip: {}", file, dlerror()));
  };
  ZipLibrary library{};
  find(library.open, "zip_open");
  find(library.discard, "zip_discard");
  find(library.get_num_entries, "zip_get_num_entries");
  find(library.stat_index, "zip_stat_index");
  find(library.strerror, "zip_strerror");
  find(library.fopen_index, "zip_fopen_index");
  find(library.fread, "zip_fread");
  find(library.fclose, "zip_fclose");
  return library;
}

}  // namespace

const ZipLibrary& zip_library(const std::string& file) {
  static const ZipLibrary library = load_zip_library(file);
  return library;
}

}  // namespace batten
