#include <gtest/gtest.h>

#include <cmath>
#include <cstdint>
#include <map>
#include <vector>

#include "io/text/json_writer.hpp"

namespace batten {
namespace {

TEST(JsonWriter, PutsCommasBetweenValuesOnly) {
  JsonWriter json;
  json.open_object().member("ends in [", "{").key("none").open_array().close_array();
  json.key("map").object(std::map<std::string, int>{{"a", 1}, {"b", 2}}).member("flag", true).close_object();
  EXPECT_EQ(json.take(), R"({"ends in [":"{","none":[],"map":{"a":1,"b":2},"flag":true})");
}

TEST(JsonWriter, NumbersAreExactOrNull) {
  EXPECT_EQ(JsonWriter().array(std::vector{0.1, 2.0, 1e-7, std::nan(""), -HUGE_VAL}).take(), "[0.1,2,1e-07,null,null]");
  EXPECT_EQ(JsonWriter().value(UINT64_MAX).take(), "18446744073709551615");
  EXPECT_EQ(JsonWriter().option({}).option(std::int64_t{-3}).option(std::vector{1.5}).take(), "null,-3,[1.5]");
}

TEST(JsonWriter, NestsATensorByItsShape) {
  const std::size_t inner[] = {1, 2};
  EXPECT_EQ(JsonWriter().tensor(std::vector{1.0, 2.0, 3.0, 4.0}, inner).take(), "[[[1,2]],[[3,4]]]");
}

TEST(JsonWriter, TextStaysOnOneLineAndInsideAScriptElement) {
  EXPECT_EQ(JsonWriter().value("</script><!--").take(), R"("\u003c/script>\u003c!--")");
  EXPECT_EQ(JsonWriter().key("a\"\\\n\xE2\x80\xA8").take(), R"("a\"\\\u000a\u2028":)");
}

TEST(JsonWriter, TextThatIsNotUtf8IsReadAsWindows1252) {
  EXPECT_EQ(JsonWriter().value("R\xF6n").take(), "\"R\xC3\xB6n\"");
}

}  // namespace
}  // namespace batten
