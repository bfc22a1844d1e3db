// Attributes of a file's root.
#pragma once

#include "io/hdf5/input_file.hpp"

namespace batten::io::hdf5 {

/// The attributes that are text, flags or a few numbers. Others are passed over.
Attributes read_attributes(const InputFile& file);

/// Values that are not set are left out.
void write_attributes(hid_t object, const Attributes& attributes, const std::string& context);

}  // namespace batten::io::hdf5
