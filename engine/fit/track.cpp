#include "engine/fit/track.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <string>

#include "engine/core/failure.hpp"
#include "engine/fit/vectors.hpp"

namespace batten::fitting {
namespace {

/// Samples nearer to each other than this many tolerances are one vertex.
constexpr double merge_distance = 0.02;

struct Box {
  Point low{};
  Point high{};
  double half_diagonal = 0;  ///< Half, so that it cannot overflow.
  double magnitude = 0;      ///< Of the largest coordinate that varies.
};

[[noreturn]] void fail_at(Status status, std::size_t sample, const char* what) {
  throw Failure(status, "sample " + std::to_string(sample) + " " + what);
}

void require_finite(const double* values, std::size_t count, int width, const char* what) {
  for (std::size_t i = 0; values != nullptr && i < count * width; ++i) {
    if (!std::isfinite(values[i])) fail_at(Status::not_finite, i / width, what);
  }
}

void check_values(const SampleView& samples) {
  require_finite(samples.points, samples.count, samples.dim, "is not finite");
  require_finite(samples.params, samples.count, 1, "has a parameter that is not finite");
  require_finite(samples.radii, samples.count, 1, "has a radius that is not finite");
  for (std::size_t i = 0; samples.radii != nullptr && i < samples.count; ++i) {
    if (samples.radii[i] < 0) fail_at(Status::invalid_curve, i, "has a negative radius");
  }
  for (std::size_t i = 1; samples.params != nullptr && i < samples.count; ++i) {
    if (samples.params[i] < samples.params[i - 1]) fail_at(Status::invalid_curve, i, "has a parameter that decreases");
  }
}

/// The length of a vector, without overflow or underflow on the way.
double safe_norm(const Point& vector, int dim) {
  double largest = 0, sum = 0;
  for (int d = 0; d < dim; ++d) largest = std::max(largest, std::abs(vector[d]));
  for (int d = 0; largest > 0 && d < dim; ++d) sum += (vector[d] / largest) * (vector[d] / largest);
  return largest * std::sqrt(sum);
}

Box bound(const SampleView& samples) {
  Box box;
  Point half_size{};
  for (int d = 0; d < samples.dim && samples.count > 0; ++d) {
    double low = samples.points[d], high = low;
    for (std::size_t i = 1; i < samples.count; ++i) {
      low = std::min(low, samples.point(i)[d]);
      high = std::max(high, samples.point(i)[d]);
    }
    box.low[d] = low;
    box.high[d] = high;
    half_size[d] = high / 2 - low / 2;
    if (high > low) box.magnitude = std::max({box.magnitude, -low, high});
  }
  box.half_diagonal = safe_norm(half_size, samples.dim);
  if (box.magnitude == 0) throw Failure(Status::too_few_points, "it has fewer than two distinct points");
  if (samples.radii != nullptr) {
    box.magnitude = std::max(box.magnitude, *std::max_element(samples.radii, samples.radii + samples.count));
  }
  return box;
}

/// The unit direction given for an end, by the user's axes.
std::optional<Point> given_tangent(const SampleView& samples, std::size_t sample) {
  if (samples.tangents == nullptr || samples.closed) return std::nullopt;
  Point tangent{};
  std::copy_n(samples.tangents + sample * samples.dim, samples.dim, tangent.begin());
  const auto row = std::span(tangent).first(samples.dim);
  if (std::ranges::all_of(row, [](double x) { return std::isnan(x); })) return std::nullopt;
  if (!std::ranges::all_of(row, [](double x) { return std::isfinite(x); })) {
    fail_at(Status::not_finite, sample, "has a tangent that is not finite");
  }
  const double norm = safe_norm(tangent, samples.dim);
  if (norm == 0) fail_at(Status::invalid_curve, sample, "has a zero tangent");
  for (double& x : row) x /= norm;
  return tangent;
}

void choose_frame(Track& track, const Box& box, double tolerance) {
  const SampleView& samples = track.samples;
  const auto start = given_tangent(samples, 0), end = given_tangent(samples, samples.count - 1);
  if (start) track.start_tangent.emplace();
  if (end) track.end_tangent.emplace();
  Frame& frame = track.frame;
  for (int d = 0; d < samples.dim; ++d) {
    frame.origin[d] = box.high[d] > box.low[d] ? box.low[d] / 2 + box.high[d] / 2 : box.low[d];
    if (box.high[d] == box.low[d] && !(start && (*start)[d] != 0) && !(end && (*end)[d] != 0)) continue;
    if (start) (*track.start_tangent)[frame.axis_count] = (*start)[d];
    if (end) (*track.end_tangent)[frame.axis_count] = (*end)[d];
    frame.axes[frame.axis_count++] = d;
  }
  frame.has_radius = samples.radii != nullptr;
  frame.dim = std::max(frame.axis_count, 2) + (frame.has_radius ? 1 : 0);
  // A tolerance far above the curve's size allows nothing more, and would only cost digits.
  const double unit_roundoff = box.magnitude * std::numeric_limits<double>::epsilon();
  frame.unit = std::min(tolerance, std::max(4 * box.half_diagonal, 1e3 * unit_roundoff));
  frame.per_unit = 1 / frame.unit;
  track.rounding = 2 * std::sqrt(frame.dim) * unit_roundoff * frame.per_unit;
  if (!(track.rounding < 0.5) || !std::isnormal(frame.per_unit)) {
    throw Failure(Status::tolerance_unreachable, "the tolerance is below the rounding of its coordinates");
  }
}

/// The parameter of each sample, and of the return to the start of a closed curve.
double param_of(const SampleView& samples, std::size_t i) {
  if (i < samples.count) return samples.params[i];
  const std::size_t last = samples.count - 1;
  const bool repeats = std::equal(samples.point(0), samples.point(1), samples.point(last));
  return samples.params[last] + (repeats ? 0 : (samples.params[last] - samples.params[0]) / double(last));
}

void gather_vertices(Track& track, double merge_radius) {
  const SampleView& samples = track.samples;
  const Frame& frame = track.frame;
  const int dim = frame.dim, centre_dim = frame.has_radius ? dim - 1 : dim;
  const std::size_t count = samples.count + (samples.closed ? 1 : 0);
  const double full_reach = 0.999 - 1.5 * track.rounding;
  track.points.resize(count * dim);
  track.vertices.resize(count);
  std::size_t kept = 0;
  double spread = 0;
  for (std::size_t i = 0; i < count; ++i) {
    const std::size_t sample = i < samples.count ? i : 0;
    double* const point = &track.points[kept * dim];
    frame.to_search(samples.point(sample), frame.has_radius ? samples.radii + sample : nullptr, point);
    if (i > 0) {
      Vertex& previous = track.vertices[kept - 1];
      const double chord = distance(point - dim, point, centre_dim);
      const double apart = frame.has_radius ? chord + std::abs(point[dim - 1] - point[-1]) : chord;
      if (samples.params != nullptr ? param_of(samples, i) == param_of(samples, i - 1) : apart <= merge_radius) {
        spread = i + 1 < count ? std::max(spread, apart) : spread + apart;
        previous.reach = float(full_reach - spread * (samples.params != nullptr ? 1 : 1.5));
        if (previous.reach <= 0) fail_at(Status::invalid_curve, sample, "differs from another of the same parameter");
        if (i + 1 == count) std::copy_n(point, dim, point - dim);
        continue;
      }
      previous.chord = chord;
      track.length += chord;
    }
    track.vertices[kept++] = {0, float(full_reach), static_cast<std::uint32_t>(i)};
    spread = 0;
  }
  track.points.resize(kept * dim);
  track.vertices.resize(kept);
  if (kept < 2) throw Failure(Status::invalid_curve, "all its samples have the same parameter");
}

void gather_params(Track& track) {
  const SampleView& samples = track.samples;
  const double range = param_of(samples, track.vertices.back().first_sample) - samples.params[0];
  if (!std::isnormal(range)) throw Failure(Status::invalid_curve, "the range of its parameters is too wide or narrow");
  track.param_unit = std::ldexp(1.0, std::ilogb(range));
  for (const Vertex& vertex : track.vertices) {
    track.params.push_back(param_of(samples, vertex.first_sample) / track.param_unit);
  }
}

}  // namespace

SampleView view_curve(const SampleBatch& batch, std::size_t curve, const FitOptions& options) {
  const std::size_t first = batch.offsets[curve];
  SampleView view{batch.dim, batch.offsets[curve + 1] - first, batch.points.data() + first * batch.dim};
  if (options.against == Against::params) view.params = batch.params.data() + first;
  if (!batch.radii.empty()) view.radii = batch.radii.data() + first;
  if (!batch.tangents.empty()) view.tangents = batch.tangents.data() + first * batch.dim;
  if (options.closed != Closed::automatic) {
    view.closed = options.closed == Closed::yes;
  } else if (!batch.closed.empty()) {
    view.closed = batch.closed[curve] != 0;
  } else {
    view.closed = view.count > 2 && std::equal(view.point(0), view.point(1), view.point(view.count - 1));
  }
  return view;
}

Track make_track(const SampleView& samples, const FitOptions& options) {
  check_values(samples);
  const Box box = bound(samples);
  Track track{.samples = samples, .against = options.against, .degree = options.degree};
  choose_frame(track, box, options.tol ? *options.tol : options.rel_tol.value_or(0) * 2 * box.half_diagonal);
  const double room = merge_distance * (1 - 1.5 * track.rounding);
  gather_vertices(track, std::min(room, 1e-3 * box.half_diagonal * track.frame.per_unit));
  if (samples.params != nullptr) gather_params(track);
  return track;
}

}  // namespace batten::fitting
