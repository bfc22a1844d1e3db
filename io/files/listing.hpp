// From the names that a user gives to the files that are read.
#pragma once

#include <filesystem>
#include <vector>

#include "batten/io.hpp"

namespace batten {

using Paths = std::vector<std::filesystem::path>;

/// The paths, each folder replaced by its files of a known format, by name and with numbers in numerical order.
/// Throws Error on a path that cannot be read, and on a folder with nothing to read.
Paths list_files(const Paths& paths, const Warn& warn);

/// Throws OptionError if writing `output` would replace one of `inputs`, under any name.
void expect_not_an_input(const std::filesystem::path& output, const Paths& inputs);

/// The first path, and how many follow it.
std::string describe_paths(const Paths& paths);

}  // namespace batten
