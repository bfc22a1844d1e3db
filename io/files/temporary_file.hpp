#pragma once

#include <atomic>
#include <chrono>
#include <filesystem>
#include <future>

namespace batten {

/// A new file under a hidden name, which takes the place of another in one step or else is removed.
class TemporaryFile {
 public:
  /// Throws Error if `destination` could not be written.
  explicit TemporaryFile(const std::filesystem::path& destination);
  TemporaryFile(const TemporaryFile&) = delete;
  TemporaryFile& operator=(const TemporaryFile&) = delete;
  ~TemporaryFile();

  const std::filesystem::path& path() const { return path_; }

  /// Has a thread wait for the disk to take what is written so far, so that `sync` has little left to wait for.
  void start_sync();

  /// Waits until the contents are on the disk.
  void sync();

  /// Renames the file to its destination.
  void commit();

 private:
  [[noreturn]] void fail(const std::string& cause) const;
  void create();
  void end_early_sync();

  std::string name_;
  std::filesystem::path destination_;
  std::filesystem::path path_;
  int descriptor_ = -1;
  std::future<int> early_sync_;  ///< Gives an error number, or 0.
  std::chrono::steady_clock::time_point last_sync_ = std::chrono::steady_clock::now();
  bool committed_ = false;
  std::atomic<const char*>* listed_ = nullptr;
};

/// Removes the temporary files of this process. It is safe in a signal handler, for a process that is about to end.
void remove_temporary_files() noexcept;

}  // namespace batten
