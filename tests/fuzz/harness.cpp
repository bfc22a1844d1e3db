#include "tests/fuzz/harness.hpp"

#include <unistd.h>

#include <cstdlib>
#include <fstream>
#include <iostream>
#include <optional>

#include "engine/core/batches.hpp"
#include "io/files/registry.hpp"

namespace batten::fuzz {
namespace {

struct Folder {
  Folder() { create_directories(path); }
  ~Folder() {
    std::error_code ignored;
    remove_all(path, ignored);
  }

  std::filesystem::path path = std::filesystem::temp_directory_path() / ("batten-fuzz-" + std::to_string(getpid()));
};

/// Some file systems flush a file that is emptied and written again, so each one is new.
std::filesystem::path fresh_path(std::string_view stem, std::string_view extension) {
  static const Folder folder;
  std::filesystem::path path = folder.path / std::string(stem).append(extension);
  remove(path);
  return path;
}

/// Nothing, if the file is refused.
std::optional<std::vector<Batch>> read_batches(const std::filesystem::path& path, const Reading& reading,
                                               std::size_t points) {
  std::vector<Batch> batches;
  try {
    const OpenedFile file = open_input(path, reading);
    while (const Source::Decode decode = file.source->next(points)) batches.push_back(decode());
  } catch (const Error& error) {
    const std::string_view message = error.what();
    require(message.starts_with(path.string()) && message.find('\n') == std::string_view::npos, message);
    return std::nullopt;
  }
  for (const Batch& batch : batches) check_layout(batch);
  return batches;
}

std::vector<std::size_t> item_sizes(const std::vector<Batch>& batches) {
  std::vector<std::size_t> sizes;
  for (const Batch& batch : batches) {
    for (std::size_t i = 0; i < item_count(batch); ++i) sizes.push_back(point_count(batch, i));
  }
  return sizes;
}

void check_writer(const std::vector<Batch>& batches, std::string_view extension) {
  const std::filesystem::path path = fresh_path("out", extension);
  bool warned = false;
  try {
    const auto sink =
        find_format(path, Access::write)->write({path, path, "mm", {}, [&](const auto&) { warned = true; }});
    for (const Batch& batch : batches) sink->encode(batch)();
    sink->finish();
  } catch (const Error&) {
    return;
  }
  if (warned || item_sizes(batches).empty() || (extension != ".json" && extension != ".dxf")) return;
  const auto again = read_batches(path, {.kinds = {kind_of(batches[0])}}, 1000);
  require(again && item_sizes(*again).size() == item_sizes(batches).size(), "batten reads what it wrote");
}

}  // namespace

void require(bool holds, std::string_view rule) {
  if (holds) return;
  std::cerr << "Broken rule: " << rule << '\n';
  std::abort();
}

std::filesystem::path save(std::string_view bytes, std::string_view extension) {
  std::filesystem::path path = fresh_path("in", extension);
  std::ofstream(path, std::ios::binary) << bytes;
  return path;
}

void check_file(std::string_view bytes, std::string_view extension, Reading reading,
                const std::vector<std::string_view>& outputs) {
  const std::filesystem::path path = save(bytes, extension);
  if (reading.kinds.empty()) reading.kinds = all_kinds();
  const auto whole = read_batches(path, reading, 1'000'000);
  if (reading.kinds.front() == Kind::meshes) return;
  const auto pieces = read_batches(path, reading, 3);
  require(whole.has_value() == pieces.has_value(), "a file is refused at every size of batch, or at none");
  if (!whole || !pieces) return;
  require(item_sizes(*whole) == item_sizes(*pieces), "the size of a batch changes nothing");
  if (!outputs.empty()) check_writer(*whole, outputs[bytes.size() % outputs.size()]);
}

}  // namespace batten::fuzz
