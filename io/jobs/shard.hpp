// One of several runs that share an input, and what its output records so that the parts can be merged.
#pragma once

#include <optional>

#include "engine/pipeline/share.hpp"
#include "io/jobs/job.hpp"

namespace batten {

struct Shard {
  std::int64_t index = 0;
  std::int64_t count = 1;

  /// Reads "K/N". Throws OptionError unless 0 <= K < N.
  static Shard parse(const std::string& text);

  /// Takes a shard's record out of the attributes of an output, leaving the name of its input in `input`.
  static std::optional<Shard> take_from(Attributes& attributes, std::string& input);

  Share share() const;

  /// `input` comes from `fingerprint`.
  Attributes record(const std::string& input) const;
};

/// A short text that tells inputs apart wherever they are stored: a hash of the reading options and of the files' sizes
/// and contents. Of more than a few megabytes it reads evenly spaced blocks only.
std::string fingerprint(const Paths& files, const ReadOptions& options);

}  // namespace batten
