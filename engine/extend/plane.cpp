#include "engine/extend/plane.hpp"

#include <fmt/core.h>

#include <cmath>

namespace batten::engine::extend {
namespace {

bool has_height(const std::vector<double>& rows) {
  for (std::size_t i = 2; i < rows.size(); i += 3) {
    if (std::abs(rows[i]) > 0) return true;
  }
  return false;
}

/// Adds or drops z. A NaN row stays one.
std::vector<double> rows_in_dimension(const std::vector<double>& rows, int from, int to) {
  std::vector<double> changed;
  for (std::size_t i = 0; i < rows.size(); i += from) {
    changed.insert(changed.end(), {rows[i], rows[i + 1]});
    if (to == 3) changed.push_back(std::isnan(rows[i]) ? rows[i] : 0);
  }
  return changed;
}

}  // namespace

SampleBatch targets_in_plane(SampleBatch targets, const CurveBatch& curves) {
  const auto columns = {&targets.points, &targets.tangents, &targets.derivatives};
  bool flat = curves.dim == 2 ? targets.dim == 3 : curves.dim == 3 && targets.dim == 2;
  flat = flat && (curves.dim == 2 || !has_height(curves.control_points));
  for (const std::vector<double>* rows : columns) flat = flat && (targets.dim == 2 || !has_height(*rows));
  if (!flat) {
    throw Error(fmt::format("the curves have {} dimensions, but the targets have {}", curves.dim, targets.dim));
  }
  for (std::vector<double>* rows : columns) *rows = rows_in_dimension(*rows, targets.dim, curves.dim);
  targets.dim = curves.dim;
  return targets;
}

}  // namespace batten::engine::extend
