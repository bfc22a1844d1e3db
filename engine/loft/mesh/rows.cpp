#include "engine/loft/mesh/rows.hpp"

#include "engine/geometry/polylines.hpp"
#include "engine/loft/crossings.hpp"

namespace batten::engine::loft {
namespace {

/// In tolerances. The rest is for thinning, and for what happens between the rows.
constexpr double usual_allowance = 0.88;
constexpr double shared_edge_allowance = 0.7;
constexpr double usual_slide = 3.5;

std::vector<Allowance> allowances_of(const Loop& loop, double tol, bool is_shared_edge) {
  const double normal = tol * (is_shared_edge ? shared_edge_allowance : usual_allowance);
  const double width = loop.closed ? 2 * loop.area / loop.length : loop.length;
  std::vector<Allowance> allowances;
  for (const double clearance : loop.clearances) {
    const double room = std::max(0.45 * clearance, 0.1 * tol);
    allowances.push_back({normal, room, std::min(std::clamp(width / 3, 0.2 * tol, usual_slide * tol), 2 * room)});
  }
  return allowances;
}

/// Cuts off the spikes that are narrower than `width`, which a plane leaves where it grazes a ridge.
void remove_hairs(Row& row, bool closed, double width) {
  std::vector<Vec3>& points = row.points;
  for (std::size_t i = closed ? 0 : 1; i + 1 < points.size() && points.size() > 5;) {
    const std::size_t before = i > 0 ? i - 1 : points.size() - 2;
    const Vec3 from = points[before], tip = points[i], to = points[i + 1];
    if (dot(unit(from - tip), unit(to - tip)) < 0.9 ||
        std::min(distance_to_segment(from, tip, to), distance_to_segment(to, tip, from)) > width) {
      ++i;
      continue;
    }
    points.erase(points.begin() + static_cast<std::ptrdiff_t>(i));
    row.allowances.erase(row.allowances.begin() + static_cast<std::ptrdiff_t>(i));
    if (closed) points.back() = points.front();
    i = std::max<std::size_t>(i, closed ? 1 : 2) - 1;
  }
}

/// Where a closed row crosses itself, cuts off the smaller loop if that is narrower than `tol`.
void untangle(Row& row, double tol) {
  std::vector<Vec3>& points = row.points;
  if (!polyline_crosses_itself(points, true, 1e-6 * tol)) return;
  for (std::size_t i = 0; i + 1 < points.size(); ++i) {
    for (std::size_t k = i + 2; k + 1 < points.size() - (i == 0 ? 1 : 0); ++k) {
      const Vec3 own = points[i + 1] - points[i], other = points[k + 1] - points[k], apart = points[k] - points[i];
      const double share = cross(apart, other).z / cross(own, other).z,
                   other_share = cross(apart, own).z / cross(own, other).z;
      if (!(share > 0 && share < 1 && other_share > 0 && other_share < 1)) continue;
      std::array<Row, 2> parts;  // Between the two lines, and round the rest.
      for (const std::size_t side : {0, 1}) {
        const auto add = [&](Vec3 point, std::size_t like) {
          parts[side].points.push_back(point), parts[side].allowances.push_back(row.allowances[like]);
        };
        add(points[i] + share * own, i);
        for (std::size_t n = (side == 0 ? i : k), end = (side == 0 ? k : i); n != end;)
          n = (n + 1) % (points.size() - 1), add(points[n], n);
        add(parts[side].points[0], i);
      }
      const auto area = [](const Row& part) { return std::abs(signed_area(part.points)); };
      if (area(parts[0]) < area(parts[1])) std::swap(parts[0], parts[1]);
      if (2 * area(parts[1]) > tol * running_lengths(parts[1].points).back()) continue;
      points = std::move(parts[0].points), row.allowances = std::move(parts[0].allowances);
      return untangle(row, tol);
    }
  }
}

bool runs_against(const Row& row, const Row& before) {
  const Vec3 first = before.points.front(), last = before.points.back();
  return norm(row.points.back() - first) + norm(row.points.front() - last) <
         norm(row.points.front() - first) + norm(row.points.back() - last);
}

}  // namespace

Vec3 Row::at(double u, bool closed) const {
  return look_up<Vec3>(params, points, closed ? u - std::floor(u - params[0]) : u);
}

std::size_t Row::add_point(double u, bool closed) {
  if (closed) u -= std::floor(u - params[0]);
  const std::ptrdiff_t i = std::upper_bound(params.begin() + 1, params.end() - 1, u) - params.begin();
  u = std::clamp(u, std::lerp(params[i - 1], params[i], 1e-3), std::lerp(params[i - 1], params[i], 1 - 1e-3));
  points.insert(points.begin() + i, at(u, closed));
  params.insert(params.begin() + i, u);
  allowances.insert(allowances.begin() + i, stricter(allowances[i - 1], allowances[i]));
  grips.insert(grips.begin() + 2 * i, 2, {});
  return i;
}

bool crosses_itself(const Row& row, bool closed, double tol) {
  return polyline_crosses_itself(simplified(row.points, 1e-3 * tol), closed, 1e-3 * tol);
}

Row row_between(const Row& first, const Row& second, double share, bool closed) {
  std::vector<std::pair<double, Allowance>> places;
  for (const Row* row : {&first, &second}) {
    for (std::size_t i = 0; i < row->params.size(); ++i)
      places.emplace_back(row->params[i] - (closed ? std::floor(row->params[i]) : 0), row->allowances[i]);
  }
  std::ranges::stable_sort(places, {}, [](const auto& place) { return place.first; });
  if (closed) places.emplace_back(places[0].first + 1, places[0].second);
  Row row{.v = std::lerp(first.v, second.v, share), .is_tangled = first.is_tangled || second.is_tangled};
  for (const auto& [u, allowance] : places) {
    if (!row.params.empty() && u - row.params.back() < 1e-12) continue;
    row.points.push_back(mix(first.at(u, closed), second.at(u, closed), share));
    row.points.back().z = row.points[0].z;
    row.params.push_back(u);
    row.allowances.push_back(allowance);
  }
  row.grips.resize(2 * row.points.size());
  return row;
}

std::vector<Row> rows_of(const Tube& tube, double tol) {
  std::vector<Row> rows(tube.loops.size());
  for (std::size_t k = 0; k < rows.size(); ++k) {
    const Loop& loop = tube.loops[k];
    const bool is_edge = k == 0 || k + 1 == rows.size();
    Row& row = rows[k] = {.points = loop.points,
                          .allowances = allowances_of(loop, tol, is_edge && !tube.is_free[k == 0 ? 0 : 1]),
                          .grips = std::vector<Grip>(2 * loop.points.size()),
                          .used = is_edge};
    if (loop.closed) untangle(row, tol);
    remove_hairs(row, loop.closed, 0.12 * tol);
    row.is_tangled = crosses_itself(row, loop.closed, tol);
    if (k > 0 && !loop.closed && runs_against(row, rows[k - 1])) {
      std::reverse(row.points.begin(), row.points.end());
      std::reverse(row.allowances.begin(), row.allowances.end());
    }
  }
  assign_params(rows, tube.steps, tube.closed(), tol);
  return rows;
}

}  // namespace batten::engine::loft
