#pragma once

namespace batten::io::hdf5 {

/// Keeps HDF5 from tidying up at exit, which takes time and may stumble over what a damaged file left behind.
/// Only a program may call this, and before any other use of HDF5: a host relies on that handler to flush its files.
void skip_exit_handler();

}  // namespace batten::io::hdf5
