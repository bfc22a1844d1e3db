#include "io/files/listing.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>

#include "io/files/registry.hpp"

namespace batten {
namespace {

/// A key that sorts "part2" before "part10": each run of digits is led by its length.
std::string natural_key(const std::string& name) {
  std::string key;
  for (std::size_t at = 0; at < name.size();) {
    const std::size_t end = std::min(name.find_first_not_of("0123456789", at), name.size());
    if (end == at) {
      key += name[at++];
      continue;
    }
    const std::size_t first = std::min(name.find_first_not_of('0', at), end);
    key += fmt::format("{:03}{}", end - first, name.substr(first, end - first));
    at = end;
  }
  return key;
}

void list_folder(const std::filesystem::path& folder, const Warn& warn, Paths& files) {
  std::vector<std::pair<std::string, std::filesystem::path>> found;
  Paths skipped;
  std::error_code error;
  for (const auto& entry : std::filesystem::directory_iterator(folder, error)) {
    const std::string name = entry.path().filename().string();
    if (name.starts_with('.')) continue;
    std::error_code unknown;
    if (entry.is_regular_file(unknown) && find_format(entry.path(), Access::read) != nullptr) {
      found.emplace_back(natural_key(name), entry.path());
    } else {
      skipped.push_back(entry.path());
    }
  }
  if (error) throw Error(fmt::format("{}: cannot read: {}", folder.string(), error.message()));
  if (found.empty()) {
    throw Error(fmt::format("{}: the folder has no file to read; batten reads {}", folder.string(),
                            known_extensions(Access::read)));
  }
  std::sort(found.begin(), found.end());
  for (auto& file : found) files.push_back(std::move(file.second));
  std::sort(skipped.begin(), skipped.end());
  if (warn && !skipped.empty()) warn(fmt::format("skipped {}: not a file of a known format", describe_paths(skipped)));
}

}  // namespace

Paths list_files(const Paths& paths, const Warn& warn) {
  Paths files;
  for (const std::filesystem::path& path : paths) {
    if (access(path.c_str(), R_OK) != 0) {
      throw Error(fmt::format("{}: cannot read: {}", path.string(), std::strerror(errno)));
    }
    if (is_directory(path)) {
      list_folder(path, warn, files);
    } else {
      files.push_back(path);
    }
  }
  return files;
}

void expect_not_an_input(const std::filesystem::path& output, const Paths& inputs) {
  std::error_code absent;
  if (!exists(output, absent)) return;
  for (const std::filesystem::path& input : inputs) {
    if (equivalent(output, input, absent)) {
      throw OptionError(fmt::format("the output {} is also an input; write to another file", output.string()));
    }
  }
}

std::string describe_paths(const Paths& paths) {
  if (paths.empty()) return "the data";
  return paths.front().string() + (paths.size() > 1 ? fmt::format(" and {} more", paths.size() - 1) : "");
}

}  // namespace batten
