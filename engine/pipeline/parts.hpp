// Cuts a batch that is in memory into parts, works on them side by side, and joins the results. An item's result does
// not depend on its neighbours, so the joined result has the same bits for any cut.
#pragma once

#include <functional>
#include <span>
#include <variant>
#include <vector>

#include "engine/core/batches.hpp"
#include "engine/pipeline/parallel.hpp"

namespace batten {

/// The indices that cut `items` items into at most `most` parts of about equally many points, with both ends.
/// A part is never so small that waking a thread for it would cost more than it saves.
std::vector<std::size_t> even_cuts(std::size_t items, const std::function<std::size_t(std::size_t)>& points_of,
                                   std::size_t most);

/// Joins the results of `work(first, last)` on each part. Of several errors, it throws that of the earliest part.
Batch join_parts(const std::vector<std::size_t>& cuts, const std::function<Batch(std::size_t, std::size_t)>& work);

/// `work(inputs)`, in up to `most` parts.
Batch work_in_parts(const std::function<Batch(std::span<Batch>)>& work, std::span<Batch> inputs, std::size_t most);

/// Throws Error unless it is safe to cut the batch.
template <class Items>
void check_can_cut(const Items& batch) {
  if constexpr (requires { batch.offsets; }) {
    check_layout(batch);
  } else if constexpr (requires { batch.report; }) {
    check_labels(batch.size(), batch.names, batch.report);
  } else {
    check_labels(batch.size(), batch.names);
  }
}

/// `work(first, others..., options)`, on every core if the batch is large. The public functions are made with this.
/// The pipeline calls `work` itself, since its batches already keep the cores busy.
template <class Work, class Options, class First, class... Others>
auto on_all_cores(const Work& work, const Options& options, const First& first, const Others&... others) {
  using Result = decltype(work(first, others..., options));
  constexpr std::size_t parts_per_thread = 4;  // Parts differ in cost, so threads that end early take another.
  // A point of a surface or grid costs many times as much as one of a curve.
  constexpr std::size_t point_cost = requires { first.offsets; }
  ? 1 : 16;
  const std::size_t threads = thread_count();
  if (threads == 1 || first.size() < 2 || ((others.size() != first.size()) || ...))
    return work(first, others..., options);
  check_can_cut(first);
  (check_can_cut(others), ...);
  const std::vector<std::size_t> cuts = even_cuts(
      first.size(), [&](std::size_t i) { return point_cost * item_points(first, i); }, parts_per_thread * threads);
  if (cuts.size() == 2) return work(first, others..., options);
  return std::get<Result>(join_parts(cuts, [&](std::size_t from, std::size_t to) -> Batch {
    return work(copy_items(first, from, to), copy_items(others, from, to)..., options);
  }));
}

}  // namespace batten
