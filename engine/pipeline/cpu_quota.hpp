// A container may be limited to less CPU time than the cores that it sees. oneTBB ignores that, and would start a
// thread for each core, which then all wait for the quota.
#pragma once

#include <filesystem>
#include <optional>

namespace batten {

/// The CPU quota of this process, in cores and rounded up: the tightest of its Linux control group and those above it,
/// in version 1 or 2. Nothing if it has none. `root` is where /proc and /sys are found.
std::optional<int> cpu_quota(const std::filesystem::path& root = "/");

}  // namespace batten
