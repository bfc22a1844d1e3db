// What the fuzzers of files share. A reader may throw Error; anything else that goes wrong is a fault.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string_view>
#include <vector>

#include "io/files/input.hpp"

namespace batten::fuzz {

inline std::string_view as_text(const std::uint8_t* data, std::size_t size) {
  return {reinterpret_cast<const char*>(data), size};
}

/// Stops the program, so that the fuzzer keeps the input.
void require(bool holds, std::string_view rule);

/// Saves `bytes` in this process's own folder.
std::filesystem::path save(std::string_view bytes, std::string_view extension);

/// Reads `bytes` as a file with that extension, and writes what it holds in one of the formats of `outputs`. Requires
/// that errors name the file in one line, that batches are sound, that the size of a batch changes nothing, and that
/// batten reads the JSON and DXF that it wrote.
void check_file(std::string_view bytes, std::string_view extension, Reading reading,
                const std::vector<std::string_view>& outputs = {});

}  // namespace batten::fuzz
