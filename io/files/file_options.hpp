// The options of reading and writing, for the command line, job files and Python.
#pragma once

#include <vector>

#include "batten/io.hpp"
#include "engine/operations/option.hpp"

namespace batten {

std::vector<Option> options_of(ReadOptions& options);
std::vector<Option> options_of(WriteOptions& options);

}  // namespace batten
