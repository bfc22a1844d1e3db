#pragma once

#include <filesystem>

#include "io/occt/interface.hpp"

namespace batten {

/// Reads a file through the module batten_occt.so, which it loads on first use. Throws Error if there is no module.
CadContents run_occt_module(const std::filesystem::path& path, CadFormat format, bool all_faces);

}  // namespace batten
