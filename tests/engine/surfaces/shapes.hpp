// Surfaces and loops whose geometry is known in closed form, and random ones.
#pragma once

#include <numbers>
#include <random>
#include <string>

#include "batten/surface_toolkit.hpp"
#include "engine/geometry/box.hpp"

namespace batten::shapes {

using std::numbers::pi;

inline double uniform(std::mt19937& random, double low, double high) {
  return low + (high - low) * static_cast<double>(random()) / 4294967296.0;
}

/// `count` values from the start of `range` to its end.
inline std::vector<double> evenly(Interval range, int count) {
  std::vector<double> values(count);
  for (int i = 0; i < count; ++i) values[i] = std::lerp(range.start, range.end, i / (count - 1.0));
  return values;
}

/// Clamped knots from `start`, unevenly spaced.
inline std::vector<double> uneven_knots(std::mt19937& random, int degree, std::size_t count, double start) {
  std::vector<double> knots(degree + 1, start);
  while (knots.size() <= count) knots.push_back(knots.back() + uniform(random, 0.3, 1));
  knots.resize(count + degree + 1, knots.back());
  return knots;
}

/// A wavy sheet over about the unit square, moved along x by `shift`.
inline Surface wavy_sheet(std::mt19937& random, int degree_u, int degree_v, bool rational, double shift = 0) {
  Surface surface{degree_u, degree_v, degree_u + 1 + random() % 4, degree_v + 1 + random() % 4};
  surface.knots_u = uneven_knots(random, degree_u, surface.nu, -1);
  surface.knots_v = uneven_knots(random, degree_v, surface.nv, 2);
  const double ripple = 0.2 / static_cast<double>(std::max(surface.nu, surface.nv));
  for (const double x : evenly({shift, shift + 1}, static_cast<int>(surface.nu))) {
    for (const double y : evenly({0, 1}, static_cast<int>(surface.nv))) {
      for (const double value : {x, y, 0.2 * std::sin(3 * x + 2 * y)}) {
        surface.control_points.push_back(value + uniform(random, -ripple, ripple));
      }
      if (rational) surface.weights.push_back(uniform(random, 0.8, 1.3));
    }
  }
  return surface;
}

/// The unit square in the plane z = 0, with x = u and y = v.
inline Surface unit_square() { return {1, 1, 2, 2, {0, 0, 1, 1}, {0, 0, 1, 1}, {0, 0, 0, 0, 1, 0, 1, 0, 0, 1, 1, 0}}; }

/// A counter-clockwise circle of four rational arcs.
inline Curve circle(double x, double y, double radius) {
  Curve curve{2, 2, {0, 0, 0, 0.25, 0.25, 0.5, 0.5, 0.75, 0.75, 1, 1, 1}};
  const int across[] = {1, 1, 0, -1, -1, -1, 0, 1, 1};
  for (int i = 0; i < 9; ++i) {
    curve.control_points.insert(curve.control_points.end(), {x + radius * across[i], y + radius * across[(i + 6) % 8]});
    curve.weights.push_back(i % 2 == 0 ? 1 : std::sqrt(0.5));
  }
  return curve;
}

/// Straight lines through `points`, which is [n, 2].
inline Curve polyline(std::vector<double> points) {
  Curve curve{1, 2, {0}, std::move(points)};
  for (std::size_t i = 0; i < curve.size(); ++i) curve.knots.push_back(static_cast<double>(i));
  curve.knots.push_back(curve.knots.back());
  return curve;
}

/// A smooth periodic loop that runs counter-clockwise, between 0.6 and 1 times `radius` from `centre`.
inline Curve blob(std::mt19937& random, Vec3 centre, double radius) {
  constexpr int count = 9;
  Curve curve{3, 2, evenly({-3, count + 3}, count + 7)};
  for (int i = 0; i < count; ++i) {
    const double reach = radius * uniform(random, 0.7, 1);
    curve.control_points.push_back(centre.x + reach * std::cos(2 * pi * i / count));
    curve.control_points.push_back(centre.y + reach * std::sin(2 * pi * i / count));
  }
  for (int i = 0; i < 6; ++i) curve.control_points.push_back(curve.control_points[i]);
  curve.closed = true;
  return curve;
}

/// A 2D profile of (distance, height) turned about the z axis. u runs round the axis.
inline Surface revolved(const Curve& profile) {
  const Curve round = circle(0, 0, 1);
  Surface surface{2, profile.degree, round.size(), profile.size(), round.knots, profile.knots};
  for (std::size_t i = 0; i < surface.nu; ++i) {
    for (std::size_t j = 0; j < surface.nv; ++j) {
      const double* at = &profile.control_points[2 * j];
      surface.control_points.insert(surface.control_points.end(), {at[0] * round.control_points[2 * i],
                                                                   at[0] * round.control_points[2 * i + 1], at[1]});
      surface.weights.push_back(round.weights[i] * (profile.weights.empty() ? 1 : profile.weights[j]));
    }
  }
  return surface;
}

/// With poles at v = 0 and v = 1, and normals that point outward.
inline Surface sphere(double r) {
  const double w = std::sqrt(0.5);
  return revolved({2, 2, {0, 0, 0, 0.5, 0.5, 1, 1, 1}, {0, -r, r, -r, r, 0, r, r, 0, r}, {1, w, 1, w, 1}});
}

inline Surface torus(double major, double minor) { return revolved(circle(major, 0, minor)); }

/// `surface` with an outer loop, a hole and an island in the hole, each running the way that handedness asks.
inline Surface with_hole_and_island(std::mt19937& random, Surface surface) {
  const Interval u = domain(surface, Direction::u);
  const Interval v = domain(surface, Direction::v);
  const Vec3 centre{(u.start + u.end) / 2, (v.start + v.end) / 2};
  const double size = std::min(u.end - u.start, v.end - v.start) / 2;
  surface.trims = {
      {blob(random, centre, size)}, {reverse(circle(centre.x, centre.y, size / 2))}, {blob(random, centre, size / 3)}};
  return surface;
}

inline CurveBatch batch_of(const std::vector<Curve>& curves) {
  CurveBatch batch;
  for (const Curve& curve : curves) batch.push_back(curve);
  return batch;
}

inline SurfaceBatch batch_of(const Surface& surface) {
  SurfaceBatch batch;
  batch.push_back(surface);
  return batch;
}

/// The largest distance between two surfaces at equal parameters, over the domain of the first.
inline double distance_between(const Surface& a, const Surface& b) {
  const std::vector<double> u = evenly(domain(a, Direction::u), 17);
  const std::vector<double> v = evenly(domain(a, Direction::v), 13);
  const std::vector<double> ours = evaluate_grid(a, u, v).points;
  const std::vector<double> theirs = evaluate_grid(b, u, v).points;
  double largest = 0;
  for (std::size_t i = 0; i < ours.size(); i += 3) {
    const double distance = norm(Vec3::at(&ours[i]) - Vec3::at(&theirs[i]));
    largest = std::isnan(distance) ? HUGE_VAL : std::max(largest, distance);
  }
  return largest;
}

/// The message of the Error that `action` throws, or "".
template <class Action>
std::string error_of(const Action& action) {
  try {
    action();
  } catch (const Error& error) {
    return error.what();
  }
  return "";
}

}  // namespace batten::shapes

#define EXPECT_SAYS(text, part) EXPECT_PRED_FORMAT2(testing::IsSubstring, part, text)
