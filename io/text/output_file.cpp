#include "io/text/output_file.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <system_error>
#include <utility>

#include "batten/status.hpp"

namespace batten {

OutputFile::OutputFile(const std::filesystem::path& target, std::string name)
    : OutputFile(std::fopen(target.c_str(), "wb"), std::move(name)) {}

OutputFile::OutputFile(std::FILE* file, std::string name) : file_(file), name_(std::move(name)) {
  check(file_ != nullptr);
}

OutputFile::~OutputFile() {
  if (file_ != nullptr) std::fclose(file_);
}

OutputFile OutputFile::scratch(const std::filesystem::path& target, std::string name) {
  std::string pattern = (target.parent_path() / ".batten-XXXXXX").string();
  const int descriptor = mkstemp(pattern.data());
  if (descriptor >= 0) unlink(pattern.c_str());
  return {descriptor >= 0 ? fdopen(descriptor, "w+b") : nullptr, std::move(name)};
}

void OutputFile::write(std::string_view bytes) {
  if (bytes.empty()) return;
  check(std::fwrite(bytes.data(), 1, bytes.size(), file_) == bytes.size());
  size_ += bytes.size();
}

void OutputFile::write(OutputFile& scratch, std::uint64_t start, std::uint64_t end) {
  check(fseeko(scratch.file_, static_cast<off_t>(start), SEEK_SET) == 0);
  std::string block(std::min<std::uint64_t>(1 << 18, end - start), '\0');
  while (const std::size_t count =
             std::fread(block.data(), 1, std::min<std::uint64_t>(block.size(), end - start), scratch.file_)) {
    write(std::string_view(block).substr(0, count));
    start += count;
  }
  check(std::ferror(scratch.file_) == 0);
}

void OutputFile::overwrite(std::uint64_t offset, std::string_view bytes) {
  check(fseeko(file_, static_cast<off_t>(offset), SEEK_SET) == 0);
  check(std::fwrite(bytes.data(), 1, bytes.size(), file_) == bytes.size());
  check(fseeko(file_, 0, SEEK_END) == 0);
}

void OutputFile::close() { check(std::fclose(std::exchange(file_, nullptr)) == 0); }

void OutputFile::check(bool succeeded) const {
  if (!succeeded) throw Error(fmt::format("{}: cannot write: {}", name_, std::generic_category().message(errno)));
}

}  // namespace batten
