#include <gtest/gtest.h>

#include "io/files/registry.hpp"

namespace batten {
namespace {

TEST(Formats, AnUnknownExtensionHasNone) { EXPECT_EQ(find_format("part.docx", Access::read), nullptr); }

}  // namespace
}  // namespace batten
