#include <gtest/gtest.h>

#include <cstdio>
#include <cstdlib>
#include <stdexcept>

#include "kernels/probe/probe.hpp"

namespace batten::kernels {
namespace {

/// Ends the program with CTest's code for a skipped test when the CPU lacks the set under test.
class NeedsIsa : public testing::Environment {
  void SetUp() override {
    try {
      active_isa();
    } catch (const std::runtime_error& error) {
      std::puts(error.what());
      std::exit(77);
    }
  }
};
const auto* const needs_isa = testing::AddGlobalTestEnvironment(new NeedsIsa);

TEST(Dispatch, RunsTheChosenInstructionSet) {
  const CompiledAs ran = compiled_as();
  const char* forced = std::getenv("BATTEN_ISA");
  EXPECT_STREQ(isa_name(ran.isa), forced != nullptr ? forced : isa_name(active_isa()));
  EXPECT_EQ(ran.double_lanes, double_lanes());
  EXPECT_EQ(ran.float_lanes, float_lanes());
}

}  // namespace
}  // namespace batten::kernels
