#pragma once

#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <string>
#include <string_view>
#include <utility>

namespace batten {

/// A buffered file of bytes. Every fault, such as a full disk, throws Error with the file's name and the cause.
class OutputFile {
 public:
  /// Creates or empties `target`. `name` stands for it in messages.
  OutputFile(const std::filesystem::path& target, std::string name);
  OutputFile(OutputFile&& other) noexcept
      : file_(std::exchange(other.file_, nullptr)), name_(std::move(other.name_)), size_(other.size_) {}
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  /// A nameless file beside `target`, for a section that is made early and belongs late.
  static OutputFile scratch(const std::filesystem::path& target, std::string name);

  void write(std::string_view bytes);

  /// Appends what was written to a scratch file, or the bytes from `start` up to `end` of it.
  void write(OutputFile& scratch, std::uint64_t start = 0, std::uint64_t end = UINT64_MAX);

  /// Replaces bytes that were written before, such as a count in a header.
  void overwrite(std::uint64_t offset, std::string_view bytes);

  /// The number of bytes written.
  std::uint64_t size() const { return size_; }

  /// Flushes and closes. Only this says that the file is whole: the destructor reports nothing.
  void close();

 private:
  OutputFile(std::FILE* file, std::string name);
  void check(bool succeeded) const;

  std::FILE* file_;
  std::string name_;
  std::uint64_t size_ = 0;
};

}  // namespace batten
