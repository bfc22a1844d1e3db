#include "engine/pipeline/parallel.hpp"

#include <tbb/global_control.h>
#include <tbb/info.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "engine/pipeline/cpu_quota.hpp"

namespace batten {
namespace {

/// True within `with_threads(1)`. TBB is then left alone, since starting it would show in a small run.
thread_local bool is_serial = false;

class SerialScope {
 public:
  explicit SerialScope(bool serial) : before_(std::exchange(is_serial, serial)) {}
  SerialScope(const SerialScope&) = delete;
  SerialScope& operator=(const SerialScope&) = delete;
  ~SerialScope() { is_serial = before_; }

 private:
  bool before_;
};

int visible_cores() {
  static const int cores = tbb::info::default_concurrency();
  return cores;
}

int usable_cores() {
  static const int cores = std::min(visible_cores(), cpu_quota().value_or(visible_cores()));
  return cores;
}

/// True unless the caller has chosen another number of threads, by `with_threads` or by an arena of its own.
bool has_default_threads() { return tbb::this_task_arena::max_concurrency() == visible_cores(); }

}  // namespace

void parallel_for(std::size_t count, const std::function<void(std::size_t)>& body) {
  if (count <= 1 || is_serial) {
    for (std::size_t i = 0; i < count; ++i) body(i);
    return;
  }
  // Isolated, so that a waiting thread does not start another batch on top of the one that it is in.
  with_threads(0, [&] { tbb::this_task_arena::isolate([&] { tbb::parallel_for(std::size_t{0}, count, body); }); });
}

void with_threads(int threads, const std::function<void()>& body) {
  if (threads == 0 && !is_serial && usable_cores() < visible_cores() && has_default_threads()) threads = usable_cores();
  if (threads == 0) return body();
  const SerialScope scope(threads == 1);
  if (is_serial) return body();
  // An arena alone gets no more threads than there are cores.
  std::optional<tbb::global_control> allowance;
  if (threads > visible_cores()) allowance.emplace(tbb::global_control::max_allowed_parallelism, threads);
  tbb::task_arena(threads).execute(body);
}

int thread_count() { return is_serial ? 1 : tbb::this_task_arena::max_concurrency(); }

}  // namespace batten
