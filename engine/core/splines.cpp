#include "batten/splines.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "engine/core/batches.hpp"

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

void copy_curve(const CurveBatch& curves, std::size_t i, Curve& curve) {
  const auto copy_rows = [&](const std::vector<double>& column, std::size_t width, std::vector<double>& rows) {
    if (column.empty()) return rows.clear();
    rows.assign(column.data() + curves.offsets[i] * width, column.data() + curves.offsets[i + 1] * width);
  };
  curve.degree = curves.degree[i];
  curve.dim = curves.dim;
  curve.knots.assign(curves.knots.data() + curves.knot_offsets[i], curves.knots.data() + curves.knot_offsets[i + 1]);
  copy_rows(curves.control_points, curves.dim, curve.control_points);
  copy_rows(curves.weights, 1, curve.weights);
  copy_rows(curves.radii, 1, curve.radii);
  curve.closed = !curves.closed.empty() && curves.closed[i] != 0;
  if (std::all_of(curve.weights.begin(), curve.weights.end(), [](double w) { return w == 1; })) curve.weights.clear();
}

Curve CurveBatch::operator[](std::size_t i) const {
  Curve curve;
  copy_curve(*this, i, curve);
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
  if (!segment_offsets.empty()) segment_offsets.push_back(segment_offsets.back());
  report.status.push_back(Status::ok);
}

void CurveBatch::push_failure(Status status, std::string reason) {
  degree.push_back(0);
  knot_offsets.push_back(knots.size());
  offsets.push_back(offsets.back());
  closed.push_back(0);
  if (!segment_offsets.empty()) segment_offsets.push_back(segment_offsets.back());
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
