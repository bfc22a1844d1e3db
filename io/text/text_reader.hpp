#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <iosfwd>
#include <memory>
#include <span>
#include <string>
#include <string_view>

#include "io/text/encoding.hpp"

namespace batten {

/// Opens a file to read its bytes, inflated if it is named as gzipped. Throws Error with the file's name and the cause.
std::unique_ptr<std::istream> open_input_stream(const std::filesystem::path& path);

/// The bytes from a stream's position to its end, or 0 if it cannot tell.
std::uint64_t remaining_bytes(std::istream& stream);

/// Up to `count` bytes from the start of the stream, which is left at its start.
std::string leading_bytes(std::istream& stream, std::size_t count);

/// Throws Error with the message "FILE, line N: cause".
[[noreturn]] void fail_at_line(std::string_view file, std::size_t line, std::string_view cause);

/// Streams a text file in bounded memory. UTF-16 and UTF-32 become UTF-8, a byte-order mark is dropped, and every
/// kind of line ending becomes '\n'. Eight-bit text stays as it is, so pass names through `to_utf8`.
/// A view that it returns holds until the next call that reads.
class TextReader {
 public:
  static constexpr std::size_t longest_line = std::size_t{16} << 20;

  explicit TextReader(const std::filesystem::path& path);
  /// Reads from the stream's position. `name` stands for it in messages.
  TextReader(std::unique_ptr<std::istream> stream, std::string name);
  static TextReader from_memory(std::string_view bytes, std::string name);
  TextReader(TextReader&&) noexcept;
  ~TextReader();

  /// Reads a line, without its ending. False at the end of the file.
  bool next_line(std::string_view& line);

  /// The text ahead: at least `bytes` of it, unless the file ends first.
  std::string_view peek(std::size_t bytes);

  /// The same, cut to whole lines, each with its '\n'. Empty only at the end of the file.
  std::string_view peek_lines(std::size_t bytes);

  /// Moves past text that was peeked.
  void skip(std::size_t bytes);

  /// Changes whole lines in place.
  using LineFilter = std::function<void(std::span<char>)>;
  /// From now on, `next_line` and `peek_lines` give text that has been through the filter.
  void set_filter(LineFilter filter);

  const std::string& name() const { return name_; }
  /// The number of lines passed, which is the number, from 1, of the line that `next_line` gave last.
  std::size_t line_number() const { return line_number_; }
  /// The bytes in the file, or 0 if the stream cannot tell.
  std::uint64_t size() const { return size_; }
  /// The share of the file that has been read, from 0 to 1.
  double progress() const;

  /// Throws Error, naming the file and the line that `next_line` gave last.
  [[noreturn]] void fail(std::string_view cause) const { fail_at_line(name_, line_number_, cause); }

 private:
  bool fill();
  void filter_lines();
  void unify_line_endings(std::size_t from);

  std::unique_ptr<std::istream> stream_;
  std::string name_;
  Encoding encoding_;
  std::string undecoded_;  ///< Bytes of a wide encoding that are not yet a whole character.
  std::string text_;
  std::size_t position_ = 0;
  LineFilter filter_;
  std::size_t filtered_ = 0;
  std::size_t held_returns_ = 0;  ///< Carriage returns whose meaning depends on what follows them.
  std::size_t line_number_ = 0;
  std::uint64_t size_ = 0;
  std::uint64_t bytes_read_ = 0;
  bool ended_ = false;
  bool inside_line_ = false;  ///< Whether the text decoded so far stops short of a line's end.
};

/// The number of '\n' in `text`.
std::size_t count_lines(std::string_view text);

}  // namespace batten
