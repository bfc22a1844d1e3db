// Over the right plane, points that are neighbours in the plane are neighbours in space too. Where the cloud overhangs
// or has two layers, they are not.
#include "engine/surface_fit/base_plane.hpp"

#include <numbers>

#include "engine/core/failure.hpp"
#include "engine/slice/moments.hpp"
#include "engine/slice/neighbours.hpp"

namespace batten::engine::surface_fit {
namespace {

constexpr std::size_t most_views = 6000;

/// An even draw, which a regular order of the points does not bias.
std::vector<Vec3> draw_of(std::span<const Vec3> points) {
  if (points.size() <= most_views) return {points.begin(), points.end()};
  std::vector<Vec3> drawn;
  const double stride = static_cast<double>(points.size()) / most_views;
  for (std::size_t i = 0; i < most_views; ++i) {
    const auto place = static_cast<double>(i);
    drawn.push_back(points[static_cast<std::size_t>(stride * (place + std::fmod(place * std::numbers::phi, 0.999)))]);
  }
  return drawn;
}

/// How the points look along one direction.
struct View {
  Vec3 normal;
  double steepness = HUGE_VAL;  ///< The mean square of the rise to a neighbour in the plane, in spacings of the points.
  double overhang = 1;          ///< The share of the points whose neighbour in the plane is far off in space.
};

class Viewer {
 public:
  Viewer(std::vector<Vec3> points, double tol) : points_(std::move(points)) {
    const slice::Neighbours tree(points_);
    slice::Nearest nearest;
    for (const Vec3 point : points_) {
      tree.find(point, 7, nearest);
      spacings_.push_back(std::sqrt(nearest.squared_distances.back()) + tol);
    }
  }

  View along(Vec3 normal) const {
    std::vector<Vec3> flat = points_;
    for (Vec3& point : flat) point = point - dot(point, normal) * normal;
    const slice::Neighbours tree(flat);
    slice::Nearest nearest;
    View view{normal, 0, 0};
    const double share = 1 / static_cast<double>(points_.size());
    for (std::size_t i = 0; i < points_.size(); ++i) {
      tree.find(flat[i], 3, nearest);
      double rise = 0;
      for (const std::uint32_t other : nearest.indices)
        rise = std::max(rise,
                        std::abs(dot(points_[other] - points_[i], normal)) / std::max(spacings_[i], spacings_[other]));
      view.steepness += share * std::min(rise * rise, 25.0);
      view.overhang += rise > 2.5 ? share : 0;
    }
    return view;
  }

 private:
  std::vector<Vec3> points_;
  std::vector<double> spacings_;
};

View best_view(const Viewer& viewer, const std::vector<Vec3>& principal_axes) {
  constexpr double calm = 0.02;
  View best;
  // An earlier direction is kept unless a later one is clearly better, so that the user's own axes come first.
  const auto consider = [&](Vec3 normal, double margin) {
    const View view = viewer.along(normal);
    if (view.steepness + calm < margin * (best.steepness + calm)) best = view;
  };
  for (const Vec3 axis : {Vec3{0, 0, 1}, Vec3{0, 1, 0}, Vec3{1, 0, 0}}) consider(axis, 0.9);
  for (const Vec3 axis : principal_axes) consider(axis, 0.7);
  if (best.overhang == 0) return best;
  constexpr int directions = 32;
  for (int i = 0; i < directions; ++i) {
    const double z = (i + 0.5) / directions, turn = 2 * std::numbers::pi * std::numbers::phi * i;
    consider({std::sqrt(1 - z * z) * std::cos(turn), std::sqrt(1 - z * z) * std::sin(turn), z}, 0.9);
  }
  for (const double step : {0.2, 0.1, 0.05}) {
    const Vec3 from = best.normal, u = perpendicular(from), v = cross(from, u);
    for (const Vec3 way : {u, v, -1 * u, -1 * v}) consider(unit(from + step * way), 0.97);
  }
  return best;
}

/// Turns the frame about its normal, if that makes the rectangle round the points clearly smaller.
slice::Frame tightest_frame(const std::vector<Vec3>& points, Vec3 normal) {
  const Vec3 axis = std::abs(normal.x) < 0.9 ? Vec3{1, 0, 0} : Vec3{0, 1, 0};
  const Vec3 u = unit(axis - dot(axis, normal) * normal), v = cross(normal, u);
  slice::Frame best;
  double least = HUGE_VAL;
  for (int step = 0; step < 360; ++step) {
    const double turn = std::numbers::pi / 720 * step;
    const Vec3 turned = std::cos(turn) * u + std::sin(turn) * v;
    const slice::Frame frame{turned, cross(normal, turned), normal};
    Box3 box;
    for (const Vec3 point : points) box.add(frame.to_local(point));
    const double area = (box.high.x - box.low.x) * (box.high.y - box.low.y) * (step == 0 ? 0.95 : 1);
    if (area < least) least = area, best = frame;
  }
  return best;
}

}  // namespace

slice::Frame base_plane(std::span<const Vec3> points, Vec3 side, double tol) {
  const std::vector<Vec3> drawn = draw_of(points);
  slice::Moments sums;
  for (const Vec3 point : drawn) sums.add(point);
  const slice::Moments moments = slice::centred(sums, static_cast<double>(drawn.size()));
  const std::array<double, 3> spreads = slice::principal_spreads(moments);
  if (!(spreads[1] > 1e-4 * spreads[0])) throw Failure(Status::too_few_points, "the points lie on a line");
  std::vector<Vec3> axes;
  for (const Vec3 axis :
       {side, slice::principal_axis(moments, spreads[2]), slice::principal_axis(moments, spreads[0])}) {
    if (norm(axis) > 0) axes.push_back(unit(axis));
  }
  const View view = best_view(Viewer(drawn, tol), axes);
  if (view.overhang > 0.01) throw Failure(Status::no_solution, no_height_field);
  const Vec3 up = norm(side) > 0 ? side : Vec3{1e-6, 1e-3, 1};
  return tightest_frame(drawn, dot(view.normal, up) < 0 ? -1 * view.normal : view.normal);
}

}  // namespace batten::engine::surface_fit
