#include <gtest/gtest.h>
#include <unistd.h>

#include <fstream>
#include <map>
#include <string>

#include "engine/pipeline/cpu_quota.hpp"

namespace batten {
namespace {

/// The quota of a system that has just these files.
std::optional<int> quota_with(const std::map<std::string, std::string>& files) {
  const auto root = std::filesystem::temp_directory_path() / ("batten-quota-" + std::to_string(getpid()));
  for (const auto& [name, text] : files) {
    std::filesystem::create_directories((root / name).parent_path());
    std::ofstream(root / name) << text << '\n';
  }
  const std::optional<int> quota = cpu_quota(root);
  std::filesystem::remove_all(root);
  return quota;
}

TEST(CpuQuota, RoundsUpToWholeCores) {
  EXPECT_EQ(quota_with({{"proc/self/cgroup", "0::/"}, {"sys/fs/cgroup/cpu.max", "250000 100000"}}), 3);
  EXPECT_EQ(quota_with({{"proc/self/cgroup", "0::/"}, {"sys/fs/cgroup/cpu.max", "200000 100000"}}), 2);
  EXPECT_EQ(quota_with({{"proc/self/cgroup", "0::/"}, {"sys/fs/cgroup/cpu.max", "1000 100000"}}), 1);
}

TEST(CpuQuota, TakesTheTightestGroupAboveTheProcess) {
  EXPECT_EQ(quota_with({{"proc/self/cgroup", "0::/pod/job"},
                        {"sys/fs/cgroup/pod/cpu.max", "400000 100000"},
                        {"sys/fs/cgroup/pod/job/cpu.max", "800000 100000"},
                        {"sys/fs/cgroup/other/cpu.max", "100000 100000"}}),
            4);
}

TEST(CpuQuota, ReadsVersionOne) {
  EXPECT_EQ(quota_with({{"proc/self/cgroup", "5:cpuset:/\n3:cpu,cpuacct:/docker/abc"},
                        {"sys/fs/cgroup/cpu/cpu.cfs_quota_us", "150000"},
                        {"sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000"}}),
            2);
}

TEST(CpuQuota, IsAbsentWithoutALimit) {
  EXPECT_EQ(quota_with({}), std::nullopt);
  EXPECT_EQ(quota_with({{"proc/self/cgroup", "0::/"}, {"sys/fs/cgroup/cpu.max", "max 100000"}}), std::nullopt);
  EXPECT_EQ(quota_with({{"proc/self/cgroup", "3:cpu:/"},
                        {"sys/fs/cgroup/cpu/cpu.cfs_quota_us", "-1"},
                        {"sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000"}}),
            std::nullopt);
}

}  // namespace
}  // namespace batten
