#pragma once

#include "io/files/input.hpp"

namespace batten {

/// `open_inputs` for several files. Each is opened only when its turn comes, and small ones are joined into one batch,
/// so that a folder of single curves still fills the lanes.
OpenedFile open_file_chain(const Paths& files, const Reading& reading, Share share);

}  // namespace batten
