#include "io/files/registry.hpp"

#include <gtest/gtest.h>

namespace batten {
namespace {

TEST(Formats, AnUnknownExtensionHasNone) { EXPECT_EQ(find_format("part.docx", Access::read), nullptr); }

}  // namespace
}  // namespace batten
