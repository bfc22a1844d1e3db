#include "engine/pipeline/pipeline.hpp"

#include <tbb/parallel_pipeline.h>

#include <exception>
#include <utility>

#include "engine/core/batches.hpp"
#include "engine/pipeline/pairing.hpp"
#include "engine/pipeline/parallel.hpp"
#include "engine/pipeline/parts.hpp"

namespace batten {
namespace {

/// One batch on its way. TBB leaks the tokens of a pipeline that throws, and silently cuts short the loops nested in
/// it. So its tokens are pointers to these, and an error travels in the slot instead of through TBB.
struct Slot {
  Source::Decode decode;
  std::vector<Batch> inputs;
  double progress = 0;
  bool near_end = false;  ///< Too few batches follow to keep every thread busy.
  std::size_t points = 0;
  Batch result;
  Sink::Write write;
  std::exception_ptr error;
};

class PipelineRun {
 public:
  explicit PipelineRun(const Pipeline& pipeline)
      : pipeline_(pipeline), pairing_(pipeline.inputs, pipeline.batch_points), slots_(thread_count() * 3 / 2 + 1) {}

  void run() {
    // A small input is one batch, and would be done before TBB has woken its threads.
    Slot* next = start_next();
    while (next != nullptr && (next->progress >= 1 || thread_count() == 1)) {
      retire(*attempt(*attempt(*next, &PipelineRun::transform), &PipelineRun::deliver));
      next = start_next();
    }
    if (next != nullptr) run_on_threads(next);
    if (error_) std::rethrow_exception(error_);
  }

 private:
  void run_on_threads(Slot* first) {
    const auto read = [&](tbb::flow_control& flow) {
      Slot* slot = first != nullptr ? std::exchange(first, nullptr) : start_next();
      if (slot == nullptr) flow.stop();
      return slot;
    };
    const auto work = [this](Slot* slot) { return attempt(*slot, &PipelineRun::transform); };
    const auto write = [this](Slot* slot) { retire(*attempt(*slot, &PipelineRun::deliver)); };
    tbb::parallel_pipeline(slots_.size(), tbb::make_filter<void, Slot*>(tbb::filter_mode::serial_in_order, read) &
                                              tbb::make_filter<Slot*, Slot*>(tbb::filter_mode::parallel, work) &
                                              tbb::make_filter<Slot*, void>(tbb::filter_mode::serial_in_order, write));
  }

  /// Null at the end of the input.
  Slot* start_next() {
    if (stopped_) return nullptr;
    // Batches leave in order and at most slots_.size() are in flight, so the oldest slot is free.
    Slot* slot = attempt(slots_[started_++ % slots_.size()], &PipelineRun::fetch);
    return slot->decode || !slot->inputs.empty() || slot->error ? slot : nullptr;
  }

  Slot* attempt(Slot& slot, void (PipelineRun::*stage)(Slot&)) {
    if (slot.error || failed_) return &slot;
    try {
      if (pipeline_.cancel != nullptr && *pipeline_.cancel) throw Cancelled();
      (this->*stage)(slot);
    } catch (...) {
      slot.error = std::current_exception();
      stopped_ = true;
    }
    return &slot;
  }

  void fetch(Slot& slot) {
    Source& first = *pipeline_.inputs.front().source;
    if (pipeline_.inputs.size() == 1) {
      slot.decode = first.next(pipeline_.batch_points);
      // An input with no items still gives one batch, so that the result has a kind.
      if (!slot.decode && started_ == 1) slot.inputs.push_back(empty_batch(first.kind()));
    } else {
      slot.inputs = pairing_.next();
    }
    slot.progress = first.progress();
    const double share = slot.progress - std::exchange(progress_, slot.progress);
    slot.near_end = 1 - slot.progress < (thread_count() - 0.5) * share;
  }

  void transform(Slot& slot) {
    if (slot.decode) slot.inputs.push_back(slot.decode());
    slot.decode = nullptr;
    slot.points = point_count(slot.inputs.front());
    slot.result = work_in_parts(pipeline_.work, slot.inputs, slot.near_end ? thread_count() : 1);
    slot.inputs.clear();
    if (pipeline_.sink != nullptr) slot.write = pipeline_.sink->encode(slot.result);
  }

  void deliver(Slot& slot) {
    if (slot.write) slot.write();
    if (pipeline_.observe) pipeline_.observe(slot.result, slot.points, slot.progress);
  }

  void retire(Slot& slot) {
    if (slot.error && !failed_) {
      error_ = slot.error;
      failed_ = true;
    }
    slot = Slot();
  }

  const Pipeline& pipeline_;
  Pairing pairing_;
  std::vector<Slot> slots_;
  std::size_t started_ = 0;
  double progress_ = 0;
  std::atomic<bool> stopped_ = false;  ///< Some batch has failed, so read no more.
  std::atomic<bool> failed_ = false;   ///< The first failure is known, so skip the batches behind it.
  std::exception_ptr error_;
};

}  // namespace

void run_pipeline(const Pipeline& pipeline) { PipelineRun(pipeline).run(); }

}  // namespace batten
