#include "engine/fit/prepare/frame.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <span>
#include <string>

#include "engine/core/batches.hpp"
#include "engine/core/failure.hpp"
#include "engine/geometry/box.hpp"
#include "engine/geometry/vectors.hpp"

namespace batten::engine::fit {
namespace {

[[noreturn]] void fail_at(Status status, std::size_t sample, const char* what) {
  throw Failure(status, "sample " + std::to_string(sample) + " " + what);
}

void require_finite(const double* values, std::size_t count, int width, const char* what) {
  for (std::size_t i = 0; values != nullptr && i < count * width; ++i) {
    if (!std::isfinite(values[i])) fail_at(Status::not_finite, i / width, what);
  }
}

void check_values(const SampleView& samples) {
  require_finite(samples.params, samples.count, 1, "has a parameter that is not finite");
  require_finite(samples.radii, samples.count, 1, "has a radius that is not finite");
  for (std::size_t i = 0; samples.radii != nullptr && i < samples.count; ++i) {
    if (samples.radii[i] < 0) fail_at(Status::invalid_curve, i, "has a negative radius");
  }
  for (std::size_t i = 1; samples.params != nullptr && i < samples.count; ++i) {
    if (samples.params[i] < samples.params[i - 1]) fail_at(Status::invalid_curve, i, "has a parameter that decreases");
  }
}

BoxN bound(const SampleView& samples) {
  BoxN box;
  box.empty = samples.count == 0;
  if (!box.empty && !kernels::bound_points(samples.points, samples.count, samples.dim, box.low.data(), box.high.data()))
    require_finite(samples.points, samples.count, samples.dim, "is not finite");
  return box;
}

/// The magnitude of the largest coordinate that varies, or of the largest radius.
double varying_magnitude(const SampleView& samples, const BoxN& box) {
  double magnitude = 0;
  for (int d = 0; d < samples.dim; ++d) {
    if (box.high[d] > box.low[d]) magnitude = std::max({magnitude, -box.low[d], box.high[d]});
  }
  if (magnitude == 0) throw Failure(Status::too_few_points, "it has fewer than two distinct points");
  return samples.radii == nullptr
             ? magnitude
             : std::max(magnitude, *std::max_element(samples.radii, samples.radii + samples.count));
}

/// The unit direction given for an end, by the user's axes.
std::optional<VecN> given_tangent(const SampleView& samples, std::size_t sample) {
  const bool goes_on = sample == 0 && samples.start != nullptr;
  if (!goes_on && (samples.tangents == nullptr || samples.closed)) return std::nullopt;
  VecN tangent{};
  std::copy_n(goes_on ? samples.start->front().data() : samples.tangents + sample * samples.dim, samples.dim,
              tangent.begin());
  const auto row = std::span(tangent).first(samples.dim);
  if (std::ranges::all_of(row, [](double x) { return std::isnan(x); })) return std::nullopt;
  if (!std::ranges::all_of(row, [](double x) { return std::isfinite(x); })) {
    fail_at(Status::not_finite, sample, "has a tangent that is not finite");
  }
  const double size = scaled_norm(tangent.data(), samples.dim);
  if (size == 0) fail_at(Status::invalid_curve, sample, "has a zero tangent");
  for (double& x : row) x /= size;
  return tangent;
}

void choose_axes(const SampleView& samples, const BoxN& box, Frame& frame) {
  const auto start = given_tangent(samples, 0), end = given_tangent(samples, samples.count - 1);
  if (start) frame.start_tangent.emplace();
  if (end) frame.end_tangent.emplace();
  for (int d = 0; d < samples.dim; ++d) {
    frame.origin[d] = box.high[d] > box.low[d] ? box.low[d] / 2 + box.high[d] / 2 : box.low[d];
    const bool bends =
        samples.start != nullptr && std::ranges::any_of(*samples.start, [&](const VecN& row) { return row[d] != 0; });
    if (box.high[d] == box.low[d] && !bends && !(start && (*start)[d] != 0) && !(end && (*end)[d] != 0)) continue;
    if (start) (*frame.start_tangent)[frame.axis_count] = (*start)[d];
    if (end) (*frame.end_tangent)[frame.axis_count] = (*end)[d];
    frame.axes[frame.axis_count++] = d;
  }
  frame.has_radius = samples.radii != nullptr;
  frame.dim = std::max(frame.axis_count, 2) + (frame.has_radius ? 1 : 0);
}

}  // namespace

PaddedColumns Frame::to_local(const double* points, const double* radii, int user_dim, std::size_t count) const {
  PaddedColumns result(dim, count + 1);
  const double per_unit = 1 / unit;
  for (int d = 0; d < dim; ++d) {
    const bool is_radius = has_radius && d + 1 == dim;
    const double* const from = is_radius ? radii : points + axes[d];
    const double shift = is_radius ? 0 : origin[axes[d]], scale = is_radius || d < axis_count ? per_unit : 0;
    const int step = is_radius ? 1 : user_dim;
    double* const column = result[d];
    kernels::copy_to_column(from, count, step, shift, scale, column);
    column[count] = column[0];
    result.pad(d, count + 1, column[0], column[0]);
  }
  return result;
}

void keep_constant_axes(const Frame& frame, Curve& curve) {
  for (int d = 0; d < curve.dim; ++d) {
    if (std::count(frame.axes.begin(), frame.axes.begin() + frame.axis_count, d) > 0) continue;
    for (std::size_t j = 0; j < curve.size(); ++j) curve.control_points[j * curve.dim + d] = frame.origin[d];
  }
}

SampleView view_curve(const SampleBatch& batch, std::size_t curve, const FitOptions& options) {
  const std::size_t first = batch.offsets[curve];
  SampleView view{batch.dim, batch.offsets[curve + 1] - first, batch.points.data() + first * batch.dim};
  view.against = against_for(batch, curve, options.against);
  if (view.against == Against::params) view.params = batch.params.data() + first;
  if (!batch.radii.empty()) view.radii = batch.radii.data() + first;
  if (!batch.tangents.empty()) view.tangents = batch.tangents.data() + first * batch.dim;
  if (!batch.pinned.empty() &&
      std::any_of(batch.pinned.data() + first, batch.pinned.data() + first + view.count, std::identity()))
    view.pinned = batch.pinned.data() + first;
  if (options.closed != Closed::automatic) {
    view.closed = options.closed == Closed::yes;
  } else if (!batch.closed.empty()) {
    view.closed = batch.closed[curve] != 0;
  } else {
    view.closed = ends_on_its_start(batch, curve);
  }
  return view;
}

Frame choose_frame(const SampleView& samples, const FitOptions& options) {
  const BoxN box = bound(samples);
  const double magnitude = varying_magnitude(samples, box), half_diagonal = box.half_diagonal();
  check_values(samples);
  Frame frame;
  choose_axes(samples, box, frame);
  // A tolerance far above the curve's size allows nothing more, and would only cost digits.
  const double tolerance = samples.tol.value_or(options.tol.value_or(options.rel_tol.value_or(0) * 2 * half_diagonal));
  const double unit_roundoff = magnitude * std::numeric_limits<double>::epsilon();
  frame.unit = std::min(tolerance, std::max(4 * half_diagonal, 1e3 * unit_roundoff));
  frame.tolerance = tolerance / frame.unit;
  frame.rounding = 2 * std::sqrt(frame.dim) * unit_roundoff / frame.unit;
  frame.half_diagonal = half_diagonal / frame.unit;
  if (!(frame.rounding < 0.5) || !std::isnormal(1 / frame.unit)) {
    throw Failure(Status::tolerance_unreachable, "the tolerance is below the rounding of its coordinates");
  }
  return frame;
}

}  // namespace batten::engine::fit
