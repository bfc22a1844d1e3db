// libzip, loaded when the first archive is opened. It brings OpenSSL along, and loading the two would show in every
// small run of the program.
#pragma once

#include <zip.h>

#include <string>

namespace batten {

struct ZipLibrary {
  decltype(&zip_open) open;
  decltype(&zip_discard) discard;
  decltype(&zip_get_num_entries) get_num_entries;
  decltype(&zip_stat_index) stat_index;
  decltype(&zip_strerror) strerror;
  decltype(&zip_fopen_index) fopen_index;
  decltype(&zip_fread) fread;
  decltype(&zip_fclose) fclose;
};

/// Throws an Error that names `file` if libzip is not installed.
const ZipLibrary& zip_library(const std::string& file);

}  // namespace batten
