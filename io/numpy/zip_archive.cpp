#include "io/numpy/zip_archive.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "batten/status.hpp"
#include "io/numpy/zip_library.hpp"
#include "io/text/compressed.hpp"
#include "io/text/strings.hpp"

namespace batten {
namespace {

struct OpenMember {
  const ZipLibrary& library;
  std::shared_ptr<zip> archive;
  std::size_t index;
  std::string place;
  std::uint64_t size;
  std::uint64_t done = 0;
  std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file{nullptr, library.fclose};

  std::size_t read(char* bytes, std::size_t most) {
    if (!file) file.reset(library.fopen_index(archive.get(), index, 0));
    if (!file) throw Error(fmt::format("{} cannot be read: {}", place, library.strerror(archive.get())));
    zip_int64_t count = library.fread(file.get(), bytes, std::min<std::uint64_t>(most, size - done));
    if (count > 0) done += count;
    // The checksum is compared on a read past the end.
    char beyond = 0;
    if (done == size && library.fread(file.get(), &beyond, 1) != 0) count = -1;
    if (count < 0 || (count == 0 && done < size)) throw Error(place + " is damaged or cut short");
    return static_cast<std::size_t>(count);
  }
};

}  // namespace

ZipArchive::ZipArchive(const std::filesystem::path& path) : file_(path.string()) {
  const ZipLibrary& library = zip_library(file_);
  int code = 0;
  zip* const archive = library.open(path.c_str(), ZIP_RDONLY, &code);
  if (archive == nullptr) throw Error(file_ + ": this is not a zip archive, or it is damaged or cut short");
  archive_.reset(archive, library.discard);
  std::error_code unknown;
  const std::uint64_t packed = file_size(path, unknown);
  std::uint64_t total = 0;
  for (zip_int64_t i = 0; i < library.get_num_entries(archive, 0); ++i) {
    zip_stat_t facts;
    if (library.stat_index(archive, i, 0, &facts) != 0)
      throw Error(fmt::format("{}: {}", file_, library.strerror(archive)));
    expect_plausible_size(facts.size, packed, file_);
    expect_plausible_size(total += facts.size, packed, file_);
    names_.emplace_back(facts.name);
    sizes_.push_back(facts.size);
  }
}

std::unique_ptr<std::istream> ZipArchive::open(std::size_t member) const {
  const auto state = std::make_shared<OpenMember>(
      OpenMember{zip_library(file_), archive_, member, file_ + ": " + excerpt(names_[member]), sizes_[member]});
  const auto rewind = [state] {
    state->file.reset();
    state->done = 0;
  };
  return inflating_stream({[state](char* bytes, std::size_t most) { return state->read(bytes, most); }, rewind},
                          sizes_[member]);
}

}  // namespace batten
