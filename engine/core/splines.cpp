#include "batten/splines.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace batten {
namespace {

void note_failure(Report& report, Status status, std::string reason) {
  if (!reason.empty()) report.reasons[report.status.size()] = std::move(reason);
  report.status.push_back(status);
}

/// Appends an optional column of a curve to the batch's, filling in `absent` wherever only one of them has it.
void append_column(std::vector<double>& column, std::size_t before, const std::vector<double>& values,
                   std::size_t count, double absent) {
  if (column.empty() && values.empty()) return;
  column.resize(before, absent);
  column.insert(column.end(), values.begin(), values.end());
  column.resize(before + count, absent);
}

}  // namespace

const char* to_string(Status status) {
  constexpr const char* names[] = {"ok",       "too_few_points", "not_finite", "tolerance_unreachable",
                                   "unstable", "invalid_curve",  "no_solution"};
  const auto index = static_cast<std::size_t>(status);
  return index < std::size(names) ? names[index] : "unknown";
}

Curve CurveBatch::operator[](std::size_t i) const {
  const auto rows = [&](const std::vector<double>& column, std::size_t width) {
    if (column.empty()) return std::vector<double>();
    return std::vector<double>(column.data() + offsets[i] * width, column.data() + offsets[i + 1] * width);
  };
  Curve curve{.degree = degree[i],
              .dim = dim,
              .knots = {knots.data() + knot_offsets[i], knots.data() + knot_offsets[i + 1]},
              .control_points = rows(control_points, dim),
              .weights = rows(weights, 1),
              .radii = rows(radii, 1),
              .closed = !closed.empty() && closed[i] != 0};
  if (std::all_of(curve.weights.begin(), curve.weights.end(), [](double w) { return w == 1; })) curve.weights.clear();
  return curve;
}

void CurveBatch::push_back(const Curve& curve) {
  if (dim == 0) dim = curve.dim;
  if (curve.dim != dim) throw Error(fmt::format("a curve in {} dimensions cannot join curves in {}", curve.dim, dim));
  append_column(weights, offsets.back(), curve.weights, curve.size(), 1);
  append_column(radii, offsets.back(), curve.radii, curve.size(), 0);
  degree.push_back(curve.degree);
  knots.insert(knots.end(), curve.knots.begin(), curve.knots.end());
  knot_offsets.push_back(knots.size());
  control_points.insert(control_points.end(), curve.control_points.begin(), curve.control_points.end());
  offsets.push_back(offsets.back() + curve.size());
  closed.push_back(curve.closed ? 1 : 0);
  report.status.push_back(Status::ok);
}

void CurveBatch::push_failure(Status status, std::string reason) {
  degree.push_back(0);
  knot_offsets.push_back(knots.size());
  offsets.push_back(offsets.back());
  closed.push_back(0);
  note_failure(report, status, std::move(reason));
}

void SurfaceBatch::push_back(Surface surface) {
  surfaces.push_back(std::move(surface));
  report.status.push_back(Status::ok);
}

void SurfaceBatch::push_failure(Status status, std::string reason) {
  surfaces.emplace_back();
  note_failure(report, status, std::move(reason));
}

}  // namespace batten
