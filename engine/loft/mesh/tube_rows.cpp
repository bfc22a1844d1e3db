#include "engine/loft/mesh/tube_rows.hpp"

#include "engine/surfaces/net.hpp"

namespace batten::engine::loft {

TubeRows::TubeRows(const Tube& tube, const MeshDistance& mesh, double tol)
    : mesh_(mesh), tol_(tol), closed_(tube.closed()), rows_(rows_of(tube, tol)) {
  for (const Row& row : rows_) loop_params_.push_back(row.v);
  // The end loops were moved to the heights of their junctions, which spends a part of the tolerance.
  for (Row* row : {&rows_.front(), &rows_.back()}) {
    for (std::size_t i = 0; i < row->points.size(); ++i) {
      const double left = 0.95 * tol - mesh.distance(row->points[i], tol, 0);
      row->allowances[i].normal = std::clamp(left, 0.3 * tol, row->allowances[i].normal);
    }
  }
}

std::size_t TubeRows::first_from(double v) const {
  return std::partition_point(rows_.begin(), rows_.end() - 1, [&](const Row& row) { return row.v < v; }) -
         rows_.begin();
}

std::size_t TubeRows::above(double v) const { return std::max<std::size_t>(first_from(v), 1); }

std::size_t TubeRows::loop_above(double v) const {
  return std::lower_bound(loop_params_.begin() + 1, loop_params_.end() - 1, v) - loop_params_.begin();
}

std::optional<double> TubeRows::bridge_jumps(const Tube& tube) {
  const std::vector<Loop>& loops = tube.loops;
  std::vector<Row> bridged;
  for (std::size_t k = 1; k < rows_.size(); ++k) {
    if (!tube.jumps_before(k, tol_)) continue;
    const double from_ends =
        std::min(loops[k - 1].height() - loops.front().height(), loops.back().height() - loops[k].height());
    const int parts = static_cast<int>(std::ceil(tube.steps[k - 1] / (2 * tol_)));
    for (int part = 1; part < parts; ++part) {
      Row row = row_between(rows_[k - 1], rows_[k], 1.0 * part / parts, closed_);
      const auto is_off = [&](Vec3 point) { return mesh_.distance(point, tol_, 0.6 * tol_) > 0.6 * tol_; };
      if (std::ranges::none_of(row.points, is_off) && !crosses_itself(row, closed_, tol_)) {
        bridged.push_back(std::move(row));
      } else if (from_ends > tol_ / 2 && !row.is_tangled) {
        return rows_[k].v;
      }
    }
  }
  std::move(bridged.begin(), bridged.end(), std::back_inserter(rows_));
  std::ranges::stable_sort(rows_, {}, &Row::v);
  return std::nullopt;
}

std::size_t TubeRows::insert_row(double v) {
  const std::size_t k = above(v);
  Row row = row_between(rows_[k - 1], rows_[k], (v - rows_[k - 1].v) / (rows_[k].v - rows_[k - 1].v), closed_);
  row.used = true;
  rows_.insert(rows_.begin() + static_cast<std::ptrdiff_t>(k), std::move(row));
  return k;
}

void TubeRows::use_in_every_span(const std::vector<double>& breaks) {
  const std::vector<double> bounds = subdivided(breaks, breaks.size() < 5 && rows_.size() > 8 ? 8 : 3);
  for (std::size_t k = 1; k < bounds.size(); ++k) {
    const std::size_t first = first_from(bounds[k - 1]), end = first_from(bounds[k]);
    if (first == end && k + 1 < bounds.size()) insert_row((bounds[k - 1] + bounds[k]) / 2);
    if (first < end && std::none_of(&rows_[first], &rows_[end], [](const Row& row) { return row.used; }))
      rows_[(first + end) / 2].used = true;
  }
}

bool TubeRows::can_halve(Interval span) const {
  const std::size_t k = loop_above((span.start + span.end) / 2);
  return loop_params_.size() > 2 && span.end - span.start > (loop_params_[k] - loop_params_[k - 1]) / 4;
}

bool TubeRows::watch(double u, double v) {
  const std::size_t k = above(v);
  const double part = (v - rows_[k - 1].v) / (rows_[k].v - rows_[k - 1].v);
  const std::size_t index = part < 0.1 ? k - 1 : part > 0.9 ? k : insert_row(v);
  Row& row = rows_[index];
  row.used = true;
  const std::size_t i = row.add_point(u, closed_);
  Allowance& allowance = row.allowances[i];
  const double room = tol_ - mesh_.distance(row.points[i], tol_, 0);
  allowance.normal = std::max(0.8 * std::min(allowance.normal, room), 0.1 * tol_);
  allowance.slide = std::min(allowance.slide, 2 * allowance.normal);
  return room >= 0.1 * tol_;
}

}  // namespace batten::engine::loft
