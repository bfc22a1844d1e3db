#include "engine/interpolate/sides.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "batten/toolkit.hpp"
#include "engine/geometry/vectors.hpp"
#include "engine/interpolate/corners.hpp"
#include "engine/interpolate/path.hpp"

namespace batten::engine::interpolate {
namespace {

/// A knot this near to the seam, as a share of the largest parameter, is on it but for rounding.
constexpr double seam_rounding = 8 * double_epsilon;

/// True for the side between two repeats of a corner.
bool stands_still(const std::vector<Node>& side) {
  return std::all_of(side.begin() + 1, side.end(), [](const Node& node) { return node.chord == 0; });
}

/// Both curves are clamped, and `side` starts at the parameter where `whole` ends. That knot keeps `degree` copies.
void append_side(Curve& whole, const Curve& side) {
  whole.knots.pop_back();
  whole.knots.insert(whole.knots.end(), side.knots.begin() + side.degree + 1, side.knots.end());
  whole.control_points.insert(whole.control_points.end(), side.control_points.begin() + side.dim,
                              side.control_points.end());
  if (!side.radii.empty()) whole.radii.insert(whole.radii.end(), side.radii.begin() + 1, side.radii.end());
}

}  // namespace

void Sides::pose(std::span<Node> path, std::span<const std::size_t> cuts, Columns columns, bool closed,
                 const InterpolateOptions& options, std::vector<SplineProblem*>& problems) {
  closed_ = closed;
  smooth_seam_ = closed && cuts.front() > 0 && cuts.back() + 1 < path.size();
  if (closed) expect_closed_radius(path);
  if (smooth_seam_) merge_seam(path);
  start_ = path.front();
  last_corner_ = path[cuts.back()].param;
  end_ = path.back().param;
  cut(path, cuts);
  assign_corner_derivatives(columns.dim);
  collocations_.resize(sides_.size());
  for (std::size_t i = 0; i < sides_.size(); ++i) {
    problems.push_back(&collocations_[i].pose(sides_[i], columns, false, options));
  }
}

void Sides::cut(std::span<Node> path, std::span<const std::size_t> cuts) {
  sides_.clear();
  std::size_t from = 0;
  const auto add_side = [&](std::size_t to) {
    if (path[to].param > path[from].param) sides_.emplace_back(&path[from], &path[to] + 1);
    from = to;
  };
  for (const std::size_t to : cuts) add_side(to);
  if (!smooth_seam_) return add_side(path.size() - 1);
  std::vector<Node>& first = sides_.front();
  first.front().chord = path.back().chord;
  first.insert(first.begin(), &path[from], &path.back());
  for (std::size_t i = 0; from + i + 1 < path.size(); ++i) first[i].param = start_.param - (end_ - first[i].param);
}

/// One tangent cannot hold on both sides of a corner, so it stays with the side whose chord it follows more nearly.
void Sides::assign_corner_derivatives(int dim) {
  std::vector<std::vector<Node>*> moving;
  for (std::vector<Node>& side : sides_) {
    if (stands_still(side)) {
      side.front().order = side.back().order = 0;
    } else {
      moving.push_back(&side);
    }
  }
  for (std::size_t i = 0; i + (closed_ ? 0 : 1) < moving.size(); ++i) {
    std::vector<Node>& before = *moving[i];
    std::vector<Node>& after = *moving[(i + 1) % moving.size()];
    Node& arrival = before.back();
    Node& departure = after.front();
    if (arrival.order == 0 || departure.order == 0) continue;
    if (!same_point(arrival.derivatives, departure.derivatives, dim)) continue;
    const bool arrives = along_chord(arrival.derivatives, before[before.size() - 2], arrival, dim) >
                         along_chord(arrival.derivatives, departure, after[1], dim);
    (arrives ? departure : arrival).order = 0;
  }
}

/// The parts of the first side that start and that end the curve, each on the curve's own parameters.
std::pair<Curve, Curve> Sides::split_at_seam(Curve side) const {
  const double rounding = seam_rounding * std::max(std::abs(start_.param), std::abs(end_));
  for (double& knot : side.knots) {
    if (std::abs(knot - start_.param) <= rounding) knot = start_.param;
  }
  auto [tail, head] = split(side, start_.param);
  for (double& knot : tail.knots) knot = std::max(last_corner_, end_ - (start_.param - knot));
  std::fill_n(tail.knots.begin(), tail.degree + 1, last_corner_);
  return {std::move(head), std::move(tail)};
}

Curve Sides::curve(int degree) const {
  Curve whole = collocations_.front().curve(degree);
  Curve tail;
  if (smooth_seam_) std::tie(whole, tail) = split_at_seam(whole);
  for (std::size_t i = 1; i < collocations_.size(); ++i) append_side(whole, collocations_[i].curve(degree));
  if (smooth_seam_) append_side(whole, tail);
  if (!closed_) return whole;
  whole.closed = true;
  std::copy_n(start_.point, whole.dim, whole.control_points.begin());
  std::copy_n(start_.point, whole.dim, whole.control_points.end() - whole.dim);
  if (!whole.radii.empty()) whole.radii.front() = whole.radii.back() = start_.radius;
  return whole;
}

}  // namespace batten::engine::interpolate
