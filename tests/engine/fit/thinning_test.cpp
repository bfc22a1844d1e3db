#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "engine/fit/prepare/gaps.hpp"
#include "engine/fit/prepare/rows.hpp"
#include "engine/fit/split/sample_params.hpp"

namespace batten::engine::fit {
namespace {

/// A polyline at tolerance 1 through `count` unevenly spaced points of an arc.
struct ThinnedArc {
  std::vector<double> points;
  Polyline polyline;
  PoolVector<Row> rows;

  explicit ThinnedArc(std::size_t count, const std::vector<std::uint32_t>& corners = {}, std::size_t spike = 0) {
    for (std::size_t i = 0; i < count; ++i) {
      const double angle = (double(i) + 0.3 * std::sin(double(i))) / 200,
                   radius = spike > 0 && i == spike ? 3001 : 3000;
      points.insert(points.end(), {radius * std::cos(angle), radius * std::sin(angle)});
    }
    make_polyline(polyline, {.dim = 2, .count = count, .points = points.data()}, {.tol = 1});
    rows = make_thin_rows(polyline, corners);
  }

  bool has_row(std::uint32_t vertex) const { return std::ranges::count(rows, vertex, &Row::vertex) == 1; }
};

// The lengths end each level on an even and on an odd vertex, and at each place of a vector.
TEST(Thinning, KeepsBothEndsAndCountsWhatItSkips) {
  for (std::size_t count = 17; count < 300; ++count) {
    const ThinnedArc arc(count);
    ASSERT_LE(arc.rows.size(), count / 2 + 1) << count;
    EXPECT_EQ(arc.rows.front().vertex, 0U);
    EXPECT_EQ(arc.rows.back().vertex, count - 1);
    for (std::size_t i = 0; i + 1 < arc.rows.size(); ++i)
      ASSERT_EQ(arc.rows[i].vertex + arc.rows[i].skipped + 1, arc.rows[i + 1].vertex) << count;
  }
}

TEST(Thinning, KeepsCornersAndWhatItCannotPredict) {
  EXPECT_FALSE(ThinnedArc(200).has_row(77));
  EXPECT_TRUE(ThinnedArc(200, {77}).has_row(77));
  EXPECT_TRUE(ThinnedArc(200, {}, 77).has_row(77));
}

// The cubics inside, and the parabolas at the ends, all reproduce a parabola.
TEST(Thinning, PredictsParametersThatAreQuadraticInTheLength) {
  for (std::size_t count = 17; count < 300; ++count) {
    const ThinnedArc arc(count);
    std::vector<double> exact{0};
    double length = 0;
    for (std::size_t i = 0; i + 1 < count; ++i) {
      length += arc.polyline.steps()[i];
      exact.push_back(length + length * length / 500);
    }
    Segment segment{.polyline = &arc.polyline, .rows = arc.rows};
    for (Row& row : segment.rows) row.param = exact[row.vertex];
    add_skipped_rows({&segment, 1});
    ASSERT_EQ(segment.rows.size(), count);
    for (std::size_t i = 0; i < count; ++i) {
      ASSERT_EQ(segment.rows[i].vertex, i);
      ASSERT_NEAR(segment.rows[i].param, exact[i], 2e-3) << count << ", " << i;
    }
  }
}

TEST(Thinning, LeavesAKnotWhereItWasWhenRowsComeBack) {
  ThinnedArc arc(200);
  ASSERT_GE(arc.rows[3].skipped, 3U);
  const double knot = std::lerp(arc.rows[3].param, arc.rows[4].param, 0.3);
  arc.rows[4].knot = 0.3F;
  add_skipped_rows(arc.polyline, arc.rows);
  const auto has_knot = [](const Row& row) { return row.knot > 0; };
  ASSERT_EQ(std::ranges::count_if(arc.rows, has_knot), 1);
  const auto row = std::ranges::find_if(arc.rows, has_knot);
  EXPECT_NEAR(std::lerp(row[-1].param, row->param, double(row->knot)), knot, 1e-4);
}

}  // namespace
}  // namespace batten::engine::fit
