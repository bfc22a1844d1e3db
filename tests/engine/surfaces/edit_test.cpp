#include <gtest/gtest.h>

#include "batten/convert.hpp"
#include "tests/engine/surfaces/shapes.hpp"

namespace batten::shapes {
namespace {

TEST(SurfaceEditing, NewKnotsAndDegreesKeepTheShape) {
  std::mt19937 random(2);
  for (int trial = 0; trial < 16; ++trial) {
    const Surface surface = wavy_sheet(random, 1 + trial % 4, 1 + trial / 4, trial % 3 == 0);
    const Surface finer =
        insert_knots(insert_knots(surface, Direction::u, std::vector{-0.8, -0.9}), Direction::v, std::vector{2.1});
    EXPECT_EQ(finer.nu, surface.nu + 2);
    EXPECT_EQ(finer.nv, surface.nv + 1);
    EXPECT_LT(distance_between(surface, finer), 1e-13);
    const Surface raised = raise_degree(surface, 5, 4);
    EXPECT_EQ(raised.degree_u, 5);
    EXPECT_LT(distance_between(surface, raised), 1e-13);
  }
}

TEST(SurfaceEditing, BezierPatchesTileTheSurface) {
  std::mt19937 random(3);
  for (const bool rational : {false, true}) {
    const Surface surface = wavy_sheet(random, 3, 2, rational);
    const std::size_t spans_u = surface.nu - 3;
    const std::size_t spans_v = surface.nv - 2;
    const Surface composite = convert(batch_of(surface), {.bezier = true}).surfaces.at(0);
    EXPECT_EQ(composite.nu, 3 * spans_u + 1);
    EXPECT_EQ(composite.nv, 2 * spans_v + 1);
    EXPECT_LT(distance_between(surface, composite), 1e-13);
    const std::vector<Surface> patches = bezier_patches(surface);
    EXPECT_EQ(patches.size(), spans_u * spans_v);
    for (const Surface& patch : patches) {
      EXPECT_EQ(patch.nu * patch.nv, 12U);
      EXPECT_LT(distance_between(patch, surface), 1e-13);
    }
  }
}

TEST(SurfaceEditing, SimplifyingUndoesInsertion) {
  std::mt19937 random(4);
  for (const bool rational : {false, true}) {
    const Surface surface = wavy_sheet(random, 3, 3, rational);
    const Surface again = simplify(to_bezier(insert_knots(surface, Direction::v, std::vector{2.1})), 1e-9);
    EXPECT_EQ(again.knots_u, surface.knots_u);
    EXPECT_EQ(again.knots_v, surface.knots_v);
  }
}

TEST(SurfaceEditing, SimplifyingStaysWithinTheBoundThatItGives) {
  std::mt19937 random(5);
  std::size_t removed = 0;
  for (int trial = 0; trial < 8; ++trial) {
    const Surface surface = wavy_sheet(random, 4, 3, trial % 2 == 0);
    double moved = NAN;
    const Surface fewer = simplify(surface, 0.1, &moved);
    EXPECT_LE(moved, 0.1);
    EXPECT_LE(distance_between(surface, fewer), moved + 1e-14);
    removed += surface.nu * surface.nv - fewer.nu * fewer.nv;
  }
  EXPECT_GT(removed, 0U);
}

TEST(SurfaceEditing, AParallelOfASphereIsACircle) {
  const Curve parallel = iso_curve(sphere(2), Direction::v, 0.25);
  EXPECT_NEAR(length(parallel), 2 * pi * std::sqrt(2.0), 1e-9);
}

}  // namespace
}  // namespace batten::shapes
