// The formats that batten knows.
#pragma once

#include <filesystem>
#include <string>

#include "io/files/format.hpp"

namespace batten {

enum class Access { read, write };

/// The format that can read or write a file of this extension, in any letter case, or null.
const Format* find_format(const std::filesystem::path& path, Access access);

/// The extensions that batten can read or write, as a list for a message.
std::string known_extensions(Access access);

}  // namespace batten
