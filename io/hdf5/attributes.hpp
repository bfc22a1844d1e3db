// Attributes of a file's root, and text in any of HDF5's forms.
#pragma once

#include <functional>

#include "io/files/format.hpp"
#include "io/hdf5/library.hpp"

namespace batten::hdf5 {

/// `count` strings of the given stored type. `read` fills a buffer through the memory type that it is given.
std::vector<std::string> read_text(hid_t stored_type, std::size_t count, const std::function<void(hid_t, void*)>& read);

/// The attributes that are text, flags or a few numbers. Others are passed over.
Attributes read_attributes(hid_t object);

/// Values that are not set are left out.
void write_attributes(hid_t object, const Attributes& attributes, const std::string& context);

}  // namespace batten::hdf5
