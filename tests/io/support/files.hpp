// Files for the tests of formats, written and read through the registry.
#pragma once

#include <gtest/gtest.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <sstream>

#include "engine/core/batches.hpp"
#include "engine/pipeline/memory.hpp"
#include "io/files/registry.hpp"

namespace batten {

class FormatTest : public ::testing::Test {
 protected:
  void SetUp() override { std::filesystem::create_directories(folder); }
  void TearDown() override { std::filesystem::remove_all(folder); }

  std::string path(const std::string& name) const { return (folder / name).string(); }

  void save(const std::string& name, const std::string& bytes) const {
    std::ofstream(path(name), std::ios::binary) << bytes;
  }

  std::string bytes_of(const std::string& name) const {
    std::ostringstream bytes;
    bytes << std::ifstream(path(name), std::ios::binary).rdbuf();
    return bytes.str();
  }

  /// Writes each item as a batch of its own, and encodes them backwards, as a pipeline might.
  void write(const std::string& name, const Batch& batch, const std::string& unit = "mm") {
    const auto sink = find_format(name, Access::write)->write({path(name), path(name), unit, {}, warn()});
    std::vector<Batch> parts;
    for (std::size_t i = 0; i < item_count(batch); ++i) parts.push_back(copy_items(batch, i, i + 1));
    std::vector<Sink::Write> writes(parts.size());
    for (std::size_t i = parts.size(); i-- > 0;) writes[i] = sink->encode(parts[i]);
    for (const Sink::Write& step : writes) step();
    sink->finish();
  }

  /// Reads in batches of about `batch_points`, with the flags in `request`.
  Batch read(const std::string& name, std::vector<Kind> kinds) {
    request.path = path(name);
    request.kinds = std::move(kinds);
    request.warn = warn();
    const OpenedFile file = find_format(name, Access::read)->read(request);
    units = file.units;
    Batch all = empty_batch(file.source->kind());
    while (const Source::Decode decode = file.source->next(batch_points)) {
      Batch batch = decode();
      check_layout(batch);
      if (item_count(all) == 0) {
        all = std::move(batch);
      } else {
        append(all, batch);
      }
    }
    return all;
  }

  CurveBatch read_curves(const std::string& name) { return std::get<CurveBatch>(read(name, {Kind::curves})); }
  SampleBatch read_samples(const std::string& name) { return std::get<SampleBatch>(read(name, {Kind::samples})); }
  SurfaceBatch read_surfaces(const std::string& name) { return std::get<SurfaceBatch>(read(name, {Kind::surfaces})); }

  SampleBatch samples_in(const std::string& name, const std::string& bytes) {
    save(name, bytes);
    return read_samples(name);
  }

  /// Whether reading fails with a message that has the file's name and `cause`.
  ::testing::AssertionResult refuses(const std::string& name, const std::string& bytes, const std::string& cause,
                                     Kind kind = Kind::samples) {
    save(name, bytes);
    try {
      read(name, {kind});
    } catch (const Error& error) {
      const std::string message = error.what();
      if (message.starts_with(path(name)) && message.find(cause) != std::string::npos)
        return ::testing::AssertionSuccess();
      return ::testing::AssertionFailure() << message;
    }
    return ::testing::AssertionFailure() << "it was read";
  }

  ::testing::AssertionResult warned(const std::string& words) const {
    return ::testing::AssertionResult(warnings.find(words) != std::string::npos) << "warnings: " << warnings;
  }

  Warn warn() {
    return [this](const std::string& message) { warnings += message + "\n"; };
  }

  std::filesystem::path folder =
      std::filesystem::temp_directory_path() / ("batten-formats-" + std::to_string(getpid()));
  ReadRequest request;
  std::size_t batch_points = 100'000;
  std::string units;
  std::string warnings;
};

}  // namespace batten
