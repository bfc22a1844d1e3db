#include "io/files/temporary_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <chrono>
#include <cstdio>
#include <cstring>
#include <system_error>

#include "batten/status.hpp"

namespace batten {
namespace {

/// The names of the live temporary files, where a signal handler can find them without a lock.
std::atomic<const char*> live_temporary_files[64];

std::atomic<const char*>* list_as_live(const char* path) {
  for (std::atomic<const char*>& place : live_temporary_files) {
    const char* none = nullptr;
    if (place.compare_exchange_strong(none, path)) return &place;
  }
  return nullptr;
}

/// Where a chain of symbolic links ends, even if nothing is there yet.
std::filesystem::path behind_links(std::filesystem::path path) {
  std::error_code error;
  for (int depth = 0; depth < 64 && is_symlink(path, error); ++depth) {
    path = path.parent_path() / read_symlink(path, error);
  }
  return path;
}

int sync_error(int descriptor) { return fsync(descriptor) != 0 && errno != EINVAL ? errno : 0; }

}  // namespace

TemporaryFile::TemporaryFile(const std::filesystem::path& destination)
    : name_(destination.string()), destination_(behind_links(destination)) {
  struct stat old = {};
  const bool replaces = stat(destination_.c_str(), &old) == 0;
  if (!replaces && errno != ENOENT) fail(std::strerror(errno));
  if (replaces && !S_ISREG(old.st_mode)) fail(S_ISDIR(old.st_mode) ? "it is a folder" : "it is not a plain file");
  if (replaces && access(destination_.c_str(), W_OK) != 0) fail(std::strerror(errno));
  create();
  if (replaces) fchmod(descriptor_, (old.st_mode & 0777) | S_IRUSR | S_IWUSR);
}

void TemporaryFile::create() {
  // Processes on other machines may share the folder and the process id, so the name also holds the time.
  const std::string stem = destination_.filename().string().substr(0, 128);
  for (int attempt = 0; descriptor_ < 0; ++attempt) {
    const auto ticks = std::chrono::system_clock::now().time_since_epoch().count();
    path_ = destination_.parent_path() / fmt::format(".{}.{}-{:x}.tmp", stem, getpid(), ticks + attempt);
    listed_ = list_as_live(path_.c_str());
    descriptor_ = open(path_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (descriptor_ >= 0) break;
    const int cause = errno;
    if (listed_ != nullptr) *listed_ = nullptr;
    if (cause == ENOENT) fail("its folder does not exist");
    if (cause != EEXIST || attempt == 100) fail(std::strerror(cause));
  }
}

TemporaryFile::~TemporaryFile() {
  if (!committed_) unlink(path_.c_str());
  if (early_sync_.valid()) early_sync_.wait();
  close(descriptor_);
  if (listed_ != nullptr) *listed_ = nullptr;
}

void TemporaryFile::start_sync() {
  using namespace std::chrono_literals;
  const auto now = std::chrono::steady_clock::now();
  // Each sync costs a thread and a commit of the journal, whatever its size.
  if (now - last_sync_ < 100ms || (early_sync_.valid() && early_sync_.wait_for(0s) != std::future_status::ready))
    return;
  end_early_sync();
  last_sync_ = now;
  try {
    early_sync_ = std::async(std::launch::async, sync_error, descriptor_);
  } catch (const std::system_error&) {
    // With no thread to spare, `sync` does it all.
  }
}

/// The system reports a failed write only once, so an early sync's error must not be dropped.
void TemporaryFile::end_early_sync() {
  if (const int cause = early_sync_.valid() ? early_sync_.get() : 0) fail(std::strerror(cause));
}

void TemporaryFile::sync() {
  const int cause = sync_error(descriptor_);
  end_early_sync();
  if (cause != 0) fail(std::strerror(cause));
}

void TemporaryFile::commit() {
  if (std::rename(path_.c_str(), destination_.c_str()) != 0) fail(std::strerror(errno));
  committed_ = true;
}

void TemporaryFile::fail(const std::string& cause) const { throw Error(name_ + ": cannot write: " + cause); }

void remove_temporary_files() noexcept {
  for (const std::atomic<const char*>& place : live_temporary_files) {
    if (const char* path = place.load()) unlink(path);
  }
}

}  // namespace batten
