// Stress tests: many tiny batches on more threads than cores, with stages of uneven speed.
#include <gtest/gtest.h>

#include <numeric>
#include <random>
#include <thread>

#include "engine/core/batches.hpp"
#include "engine/pipeline/memory.hpp"
#include "engine/pipeline/parallel.hpp"
#include "engine/pipeline/pipeline.hpp"
#include "engine/pipeline/share.hpp"

namespace batten {
namespace {

/// Curves of 0 to `longest` samples in one dimension, whose values count up from 0.
std::shared_ptr<const Batch> counting_curves(std::size_t curves, std::size_t longest, unsigned seed) {
  std::mt19937 random(seed);
  SampleBatch batch{.dim = 1};
  for (std::size_t i = 0; i < curves; ++i) batch.offsets.push_back(batch.offsets.back() + random() % (longest + 1));
  batch.points.resize(batch.offsets.back());
  std::iota(batch.points.begin(), batch.points.end(), 0);
  return std::make_shared<const Batch>(std::move(batch));
}

Batch pass_unevenly(std::span<Batch> inputs) {
  for (std::size_t turn = point_count(inputs[0]) % 4; turn > 0; --turn) std::this_thread::yield();
  return std::move(inputs[0]);
}

void expect_same_samples(const Batch& a, const Batch& b) {
  EXPECT_EQ(std::get<SampleBatch>(a).offsets, std::get<SampleBatch>(b).offsets);
  EXPECT_EQ(std::get<SampleBatch>(a).points, std::get<SampleBatch>(b).points);
}

TEST(Pipeline, KeepsTheOrderAndFewBatchesInFlight) {
  for (unsigned seed = 0; seed < 24; ++seed) {
    const int threads = 1 + static_cast<int>(seed % 8);
    const auto input = counting_curves(300, 9, seed);
    MemorySource source(input);
    MemorySink sink;
    std::atomic<int> in_flight = 0;
    Pipeline pipeline{.inputs = {{&source, "input"}}, .sink = &sink, .batch_points = 1 + seed};
    pipeline.work = [&](std::span<Batch> inputs) {
      EXPECT_LE(++in_flight, 2 * threads);
      return pass_unevenly(inputs);
    };
    pipeline.observe = [&](const Batch&, std::size_t, double) { --in_flight; };
    with_threads(threads, [&] { run_pipeline(pipeline); });
    expect_same_samples(sink.take(), *input);
  }
}

TEST(Pipeline, SharesTheLastBatchAmongThreads) {
  const auto input = counting_curves(100, 400, 1);
  MemorySource source(input);
  MemorySink sink;
  std::atomic<int> calls = 0;
  const auto work = [&](std::span<Batch> inputs) {
    ++calls;
    return pass_unevenly(inputs);
  };
  with_threads(4, [&] { run_pipeline({.inputs = {{&source, "input"}}, .work = work, .sink = &sink}); });
  EXPECT_EQ(calls, 4);
  expect_same_samples(sink.take(), *input);
}

TEST(Pipeline, PairsItemsHoweverEachInputIsCut) {
  const auto first = counting_curves(500, 20, 1);
  const auto second = counting_curves(500, 3, 2);
  MemorySource first_source(first);
  MemorySource second_source(second);
  MemorySink sink;
  const auto work = [](std::span<Batch> inputs) {
    EXPECT_EQ(item_count(inputs[0]), item_count(inputs[1]));
    return pass_unevenly(inputs.last(1));
  };
  const Pipeline pipeline{{{&first_source, "first"}, {&second_source, "second"}}, work, &sink, {}, nullptr, 25};
  with_threads(6, [&] { run_pipeline(pipeline); });
  expect_same_samples(sink.take(), *second);
}

TEST(Pipeline, ThrowsTheErrorThatComesFirstInTheInput) {
  for (unsigned seed = 0; seed < 40; ++seed) {
    MemorySource source(counting_curves(200, 9, seed));
    const double first_bad = 10 * seed;
    const auto work = [&](std::span<Batch> inputs) {
      Batch batch = pass_unevenly(inputs);
      for (const double value : std::get<SampleBatch>(batch).points) {
        if (value >= first_bad) throw Error(std::to_string(value));
      }
      return batch;
    };
    try {
      with_threads(8, [&] { run_pipeline({.inputs = {{&source, "input"}}, .work = work, .batch_points = 5}); });
      ADD_FAILURE() << "the error was lost";
    } catch (const Error& error) {
      EXPECT_EQ(error.what(), std::to_string(first_bad));
    }
  }
}

TEST(Pipeline, ACancelledRunNeverLooksComplete) {
  for (int batches = 1; batches < 20; ++batches) {
    MemorySource source(counting_curves(200, 9, 1));
    std::atomic<bool> cancel = false;
    int seen = 0;
    Pipeline pipeline{.inputs = {{&source, "input"}}, .work = pass_unevenly, .cancel = &cancel, .batch_points = 5};
    pipeline.observe = [&](const Batch&, std::size_t, double) { cancel = ++seen >= batches; };
    EXPECT_THROW(with_threads(8, [&] { run_pipeline(pipeline); }), Cancelled);
    EXPECT_EQ(seen, batches);
  }
}

TEST(Shares, CoverEveryItemOnceAndAreBalanced) {
  const auto input = counting_curves(50, 30, 3);
  for (const int parts : {1, 2, 7, 80}) {
    Batch joined = empty_batch(Kind::samples);
    for (int part = 0; part < parts; ++part) {
      MemorySource source(input);
      source.select(locate_items(source, {1.0 * part / parts, (part + 1.0) / parts}, {}));
      const Batch share = read_all(source);
      EXPECT_NEAR(point_count(share), static_cast<double>(point_count(*input)) / parts, 30);
      append(joined, share);
    }
    expect_same_samples(joined, *input);
  }
}

}  // namespace
}  // namespace batten
