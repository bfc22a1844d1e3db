#pragma once

#include <string>
#include <vector>

#include "cli/command.hpp"

namespace batten::cli {

/// Sets a command's members from the words after its name. Returns false if they asked for the help, which it prints.
/// Throws OptionError if they are wrong.
bool parse_arguments(const std::string& command, const Usage& usage, const std::vector<std::string>& words);

}  // namespace batten::cli
