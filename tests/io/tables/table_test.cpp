#include <fmt/core.h>

#include <random>

#include "io/text/encoding.hpp"
#include "tests/io/support/files.hpp"

namespace batten {
namespace {

using Table = FormatTest;
using Offsets = std::vector<std::size_t>;
using Values = std::vector<double>;
using Names = std::vector<std::string>;

/// For characters below U+10000.
std::string as_utf16(const std::string& text, bool big_endian) {
  std::string bytes;
  for (const char32_t c : to_code_points(text)) {
    bytes += {static_cast<char>(big_endian ? c >> 8 : c), static_cast<char>(big_endian ? c : c >> 8)};
  }
  return bytes;
}

TEST_F(Table, ReadsTheSameHoweverItWasSaved) {
  const std::string plain = "x,y\n1.5,-2\n3,0.25\n1500,6\n";
  const std::string mark = "\xEF\xBB\xBF";
  for (const std::string& text : std::vector<std::string>{
           plain, mark + plain, as_utf16(mark + plain, false), as_utf16(mark + plain, true), as_utf16(plain, false),
           "x,y\r\n1.5,-2\r\n3,0.25\r\n1500,6", "x,y\r1.5,-2\r3,0.25\r1500,6\r", "x;y\n1,5;-2\n3;0,25\n1500;6\n",
           "x\ty\n1,5\t-2\n3\t0,25\n1500\t6\n", "  1.5   -2\n  3  .25\n 1.5D+03 +6\n",
           "\"x\",\"y\"\n\"1,5\",\"-2\"\n\"3\",\"0,25\"\n\"1500\",\"6\"\n", "x,y\n1.5,-2\n3,0.25\n\"1,500.0\",6\n",
           "Scan 7 of 12\n\n# probe\nX (mm), Y (mm)\n1.5, -2 # first\n% second\n3, 0.25\n1.5e3, 6\n\n\n",
           "note,y,x\nM\xFCller,-2,1.5\n\"a,\nb\",0.25,3\n,6,1500\n", "x,y\nmm,mm\n1.5,-2,,\n3,0.25,,\n1500,6,,\n,,,\n",
           "sep=;\nx;y\n1,5;-2\n3;0,25\n1500;6\n", "x,y\n\n1.5,-2\n\n3,0.25\n\n1500,6\n\n"}) {
    const SampleBatch samples = samples_in("a.csv", text);
    EXPECT_EQ(samples.points, (Values{1.5, -2, 3, 0.25, 1500, 6})) << text;
    EXPECT_EQ(samples.offsets, (Offsets{0, 3})) << text;
  }
}

TEST_F(Table, NamesGiveColumnsTheirMeaning) {
  const SampleBatch samples =
      samples_in("a.csv", "time,Z [in],Y [in],X [in],radius,tx,ty,tz\n9,3,2,1,0.5,1,0,0\n10,6,5,4,0.75,,,\n");
  EXPECT_EQ(samples.points, (Values{1, 2, 3, 4, 5, 6}));
  EXPECT_EQ(samples.params, (Values{9, 10}));
  EXPECT_EQ(samples.radii, (Values{0.5, 0.75}));
  EXPECT_EQ(samples.tangents[0], 1);
  EXPECT_TRUE(std::isnan(samples.tangents[3]));
  EXPECT_EQ(units, "in");
}

TEST_F(Table, TargetsHaveTheDimensionOfThePointsAndColumnsOfTheirOwn) {
  const SampleBatch alone = samples_in("a.csv", "d1_x,d1_y\n1,2\n3,4\n");
  EXPECT_EQ(alone.points, (Values{1, 2, 3, 4}));
  EXPECT_EQ(alone.derivative_count, 0);
  const SampleBatch unnamed = samples_in("a.csv", "x,height,tx\n1,2,3\n4,5,6\n");
  EXPECT_EQ(unnamed.points, (Values{1, 2, 3, 4, 5, 6}));
  EXPECT_TRUE(unnamed.tangents.empty());
}

TEST_F(Table, CurvesEndAtBlankLinesOrWhereTheIdChanges) {
  EXPECT_EQ(samples_in("a.txt", "0 0\n1 1\n\n\n2 2\n3 3\n4 4\n").offsets, (Offsets{0, 2, 5}));
  request.options.curve_column = "rib";
  const SampleBatch ribs = samples_in("a.csv", "rib,x,y\n\xE4,0,0\n\n\xE4,1,1\nb,2,2\nb,3,3\n");
  EXPECT_EQ(ribs.offsets, (Offsets{0, 2, 4}));
  EXPECT_EQ(ribs.names, (Names{"\xC3\xA4", "b"}));
}

TEST_F(Table, UnnamedColumnsNeedTheFlag) {
  const std::string text = "1 2 3 4 5 6 7 8\n9 10 11 12 13 14 15 16\n";
  EXPECT_TRUE(refuses("a.txt", text, "--columns"));
  for (const char* columns : {"2,3,4", "x=2,y=3,z=4", "_,x,y,z", "t,x,y,z,qx,qy,qz,qw"}) {
    request.options.columns = columns;
    EXPECT_EQ(samples_in("a.txt", text).points, (Values{2, 3, 4, 10, 11, 12})) << columns;
  }
  request.options.columns = "2,9";
  EXPECT_TRUE(refuses("a.txt", text, "--columns names \"9\""));
}

TEST_F(Table, ABadNumberIsNamedByItsLine) {
  EXPECT_TRUE(refuses("a.csv", "x,y\n1,2\n3,4o\n5,6\n", "line 3: \"4o\" in column 2 \"y\" is not a number"));
  EXPECT_TRUE(refuses("a.csv", "x,y\n1.5.1,2\n3,4\n5,6\n", "line 2"));
  EXPECT_TRUE(refuses("a.csv", "1.5,2.o\n3,4\n5,6\n", "line 1"));
  EXPECT_TRUE(refuses("a.csv", "x,y\n1,2\n#N/A,4\n5,6\n", "line 3"));
  EXPECT_TRUE(refuses("a.csv", "x,y\n1,2\n3,4\n5", "line 4"));
  EXPECT_TRUE(refuses("a.csv", "x,y\n1,2\n3,4,5\n5,6\n", "line 3"));
  EXPECT_TRUE(refuses("a.csv", "x,y\n1,2\n3,1e999\n5,6\n", "line 3"));
  EXPECT_TRUE(refuses("a.csv", "x,y,n\n1,2,a\n3,4,\"b\n5,6,c\n", "line 3: a quote is never closed"));
  EXPECT_TRUE(refuses("a.csv", "", "empty"));
  EXPECT_TRUE(refuses("a.csv", "x,y\n", "no rows of numbers"));
}

TEST_F(Table, SpacesMayFollowManyRowsOfTabs) {
  std::string text;
  for (int i = 0; i < 200; ++i) text += "1\t2\n";
  EXPECT_EQ(samples_in("a.txt", text + "3 4\n").points.back(), 4);
}

TEST_F(Table, NaNIsKeptForItsCurveToFail) {
  EXPECT_TRUE(std::isnan(samples_in("a.csv", "x,y\n1,2\nnan,4\n5,6\n").points[2]));
  EXPECT_TRUE(warned("line 3"));
}

TEST_F(Table, AScannersCountAndExtraColumnsAreUnderstood) {
  EXPECT_EQ(samples_in("a.pts", "3\n.5 2 3 -90 1 2 3\n4 5 6 -80 1 2 3\n").points, (Values{0.5, 2, 3, 4, 5, 6}));
  EXPECT_TRUE(warned("the count is 3, but 2 rows follow"));
}

TEST_F(Table, AShuffledCloudPointsToSlice) {
  std::mt19937 random(1);
  std::string helix;
  std::string cloud;
  for (int i = 0; i < 300; ++i) {
    helix += fmt::format("{} {} {}\n", std::cos(0.1 * i), std::sin(0.1 * i), 0.01 * i);
    for (const char end : {' ', ' ', '\n'}) cloud += std::to_string(random() % 1000) + end;
  }
  samples_in("helix.xyz", helix);
  EXPECT_EQ(warnings, "");
  samples_in("cloud.xyz", cloud);
  EXPECT_TRUE(warned("batten slice"));
  EXPECT_EQ(std::get<MeshBatch>(read("cloud.xyz", {Kind::meshes})).meshes[0].vertices.size(), 900);
}

TEST_F(Table, NumbersOfEveryLengthRoundAsStrtodDoes) {
  std::mt19937 random(3);
  std::string text = "0\n";
  Values expected{0};
  for (int i = 0; i < 3000; ++i) {
    std::string number;
    for (auto digits = 1 + random() % 19; digits > 0; --digits) number += static_cast<char>('0' + random() % 10);
    if (i % 7 != 0) number.insert(random() % (number.size() + 1), 1, '.');
    number = fmt::format("{}{}{}", i % 2 == 0 ? "-" : "", number, i % 11 == 0 ? "E-2" : "");
    expected.push_back(std::strtod(number.c_str(), nullptr));
    text.append(number) += '\n';
  }
  EXPECT_EQ(samples_in("a.txt", text).points, expected);
}

TEST_F(Table, EmptyCellsAreNoSignOfRowNames) {
  EXPECT_EQ(samples_in("a.txt", "\"\"\n\"5\"\n\"6\"\n").points, (Values{5, 6}));
  EXPECT_EQ(samples_in("a.csv", "\"note\",\"x\",\"y\"\n\"a\",,1,2\n\"b\",,3,4\n").points, (Values{1, 2, 3, 4}));
}

TEST_F(Table, AQuoteAmidACellDoesNotHideOneThatSpansLines) {
  const std::string text = "x,y,size,note\n0,0,3\",\"a\n\nb\",4\"\n1,1\n\n2,2\n3,3\n";
  for (const std::size_t points : {1, 2, 3, 100}) {
    batch_points = points;
    EXPECT_EQ(samples_in("a.csv", text).offsets, (Offsets{0, 2, 4})) << points;
  }
}

TEST_F(Table, BlocksOfAnySizeGiveTheSameCurves) {
  std::mt19937 random(2);
  SampleBatch expected{.dim = 2};
  std::string by_id = "curve,x,y\n";
  std::string by_gaps;
  for (int curve = 0; curve < 40; ++curve) {
    for (auto rows = 2 + random() % 30; rows > 0; --rows) {
      const double x = expected.points.emplace_back(std::generate_canonical<double, 53>(random));
      const double y = expected.points.emplace_back(-1e9 * x);
      by_id += fmt::format("{},{},{}\n", curve, x, y);
      by_gaps += fmt::format("{}\t{}\r\n", x, y);
    }
    expected.offsets.push_back(expected.points.size() / 2);
    by_gaps += "\r\n";
  }
  for (const std::size_t points : {1, 7, 100}) {
    batch_points = points;
    for (const std::string& text : {by_id, by_gaps}) {
      const SampleBatch samples = samples_in("a.txt", text);
      EXPECT_EQ(samples.points, expected.points);
      EXPECT_EQ(samples.offsets, expected.offsets);
      EXPECT_TRUE(refuses("a.txt", text + "oops\n", fmt::format("line {}:", std::ranges::count(text, '\n') + 1)));
    }
  }
}

TEST_F(Table, WrittenSamplesComeBackExactly) {
  const SampleBatch written{.dim = 2,
                            .points = {0.1, 1e-300, 1.0 / 3, -5e6, 1, 2, 3, 4, 5, 6},
                            .offsets = {0, 2, 5},
                            .closed = {0, 1},
                            .names = {"=SUM(A1)", "a \"b\",\tc\nd"},
                            .params = {0, 1, 0, 1, 2},
                            .radii = {1, 2, 3, 4, 5},
                            .derivative_count = 1,
                            .derivatives = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10}};
  for (const char* file : {"a.csv", "a.tsv", "a.json"}) {
    write(file, written, "cm");
    const SampleBatch samples = read_samples(file);
    for (const auto column :
         {&SampleBatch::points, &SampleBatch::params, &SampleBatch::radii, &SampleBatch::derivatives}) {
      EXPECT_EQ(samples.*column, written.*column) << file;
    }
    EXPECT_EQ(samples.offsets, written.offsets);
    EXPECT_EQ(samples.names, written.names);
    EXPECT_EQ(samples.closed, written.closed);
    EXPECT_EQ(units, "cm");
  }
  EXPECT_NE(bytes_of("a.csv").find("0,\"'=SUM(A1)\",0,"), std::string::npos);
  EXPECT_EQ(warnings, "");
}

}  // namespace
}  // namespace batten
