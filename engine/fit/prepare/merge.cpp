#include "engine/fit/prepare/merge.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <tuple>

#include "engine/core/failure.hpp"
#include "engine/geometry/enclosing_ball.hpp"

namespace batten::engine::fit {
namespace {

/// The vertex stays on the first sample of a run that is no wider than this many tolerances.
constexpr double narrow_run = 0.1;

double samples_apart(const Polyline& polyline, std::size_t a, std::size_t b) {
  const int dim = polyline.centre_dim();
  const auto change = [&](int d) { return polyline.sample_points[d][a] - polyline.sample_points[d][b]; };
  double squared = 0;
  for (int d = 0; d < dim; ++d) squared += change(d) * change(d);
  return std::sqrt(squared) + (polyline.frame.has_radius ? std::abs(change(dim)) : 0);
}

/// The samples that share the parameter of one vertex, and the point that stands for them.
class SharedParam {
 public:
  SharedParam(const Polyline& polyline, std::size_t vertex) : centre(polyline.point(vertex)), polyline_(polyline) {
    add_run(vertex);
    if (polyline.samples.closed && (vertex == 0 || vertex == polyline.last())) add_run(polyline.last() - vertex);
    if (fixed_) centre = *fixed_;
    measure();
    if (fixed_ || radius <= narrow_run) return;
    centre = enclosing_centre(points_, polyline.centre_dim());
    if (const int last = polyline.frame.dim - 1; polyline.frame.has_radius) {
      const auto [low, high] = std::ranges::minmax(points_, {}, [last](const VecN& point) { return point[last]; });
      centre[last] = (low[last] + high[last]) / 2;
    }
    measure();
  }

  bool is_fixed() const { return fixed_.has_value(); }

  VecN centre;
  double radius = 0;

 private:
  void add_run(std::size_t vertex) {
    const SampleView& samples = polyline_.samples;
    const std::size_t end = vertex < polyline_.last() ? polyline_.first_samples[vertex + 1] : samples.count;
    for (std::size_t i = polyline_.first_samples[vertex]; i < end; ++i) {
      const VecN& point = points_.emplace_back(polyline_.sample_point(i));
      const bool is_end = !samples.closed && (i == 0 || i + 1 == samples.count);
      if (!is_end && (samples.pinned == nullptr || samples.pinned[i] == 0)) continue;
      if (fixed_ && *fixed_ != point) {
        throw Failure(Status::invalid_curve,
                      fmt::format("sample {} must be met exactly, and so must another of the same parameter", i));
      }
      fixed_ = point;
    }
  }

  void measure() {
    radius = 0;
    for (const VecN& point : points_) {
      radius =
          std::max(radius, disk_distance(point.data(), centre.data(), polyline_.frame.dim, polyline_.frame.has_radius));
    }
  }

  const Polyline& polyline_;
  std::vector<VecN> points_;
  std::optional<VecN> fixed_;
};

/// Puts the vertices of the runs in their places, and lowers their allowed errors.
void place_shared_vertices(Polyline& polyline) {
  const SampleView& samples = polyline.samples;
  double widest = 0;
  std::size_t widest_sample = 0;
  for (std::size_t vertex = 0; vertex <= polyline.last(); ++vertex) {
    const std::size_t first = polyline.first_samples[vertex];
    const bool is_end = vertex == 0 || vertex == polyline.last();
    if (!is_end && polyline.first_samples[vertex + 1] == first + 1) continue;
    const SharedParam run(polyline, samples.closed && is_end ? 0 : vertex);
    if (run.radius > widest) std::tie(widest, widest_sample) = std::pair(run.radius, first % samples.count);
    polyline.has_moved_vertices |= run.centre != polyline.point(vertex);
    for (int d = 0; d < polyline.frame.dim; ++d) polyline.vertex_points[d][vertex] = run.centre[d];
    float& allowed = polyline.allowed_errors[vertex];
    allowed -= float(run.radius);
    if (allowed >= pin_allowance) continue;
    allowed = pin_allowance;
    if (!run.is_fixed() && first < samples.count) polyline.pins.push_back({first, run.centre, false});
  }
  if (const double needed = widest + 4 * polyline.frame.rounding + 1e-8; widest > 0 && needed > 1) {
    constexpr double round_up = 1.0005;  // The four digits that are shown must be enough.
    throw Failure(
        Status::invalid_curve,
        fmt::format("sample {} shares its parameter with others, so that it needs a tolerance of at least {:.4g}",
                    widest_sample, needed * polyline.frame.unit * round_up));
  }
  measure_steps(polyline);
}

}  // namespace

void merge_near_samples(Polyline& polyline, double radius) {
  constexpr double spread_cost = 1.5;  // A run is met at one parameter, so its chords count as strays too.
  const SampleView& samples = polyline.samples;
  const std::size_t count = polyline.first_samples.size();
  const float full_allowance = polyline.allowed_errors[0];
  const double* const steps = polyline.steps();
  std::uint32_t* const firsts = polyline.first_samples.data();
  const bool is_plain = samples.pinned == nullptr && !polyline.frame.has_radius;
  std::size_t kept = 1;
  double spread = 0;
  bool is_exact = samples.pinned != nullptr && samples.pinned[0] != 0;  // The run takes nothing but repeats.
  for (std::size_t i = 1; i < count; ++i) {
    if (firsts[kept - 1] + 1 == i && is_plain) {
      while (i + 1 < count && steps[i - 1] > radius) firsts[kept++] = static_cast<std::uint32_t>(i++);
    }
    const std::size_t first = firsts[kept - 1];
    const bool follows = first + 1 == i && !polyline.frame.has_radius;
    const double apart = follows ? steps[first] : samples_apart(polyline, first, i);
    const bool is_pinned = samples.pinned != nullptr && samples.pinned[i % samples.count] != 0;
    const bool is_inexact = apart > 0 && apart + spread > polyline.frame.rounding + pin_precision;
    if (apart > radius || ((is_exact || is_pinned) && is_inexact)) {
      firsts[kept++] = static_cast<std::uint32_t>(i);
      spread = 0;
      is_exact = is_pinned;
      continue;
    }
    is_exact |= is_pinned;
    spread = i + 1 < count ? std::max(spread, apart) : spread + apart;
    polyline.allowed_errors[kept - 1] = float(full_allowance - spread * spread_cost);
  }
  // The last vertex stands on the last sample of its run, which may be back on the vertex before.
  if (kept > 2 && samples_apart(polyline, polyline.first_samples[kept - 2], count - 1) == 0) --kept;
  if (kept < count) keep_vertices(polyline, kept);
}

void merge_shared_params(Polyline& polyline) {
  const SampleView& samples = polyline.samples;
  const std::size_t count = polyline.first_samples.size();
  std::size_t kept = 1;
  for (std::size_t i = 1; i < count; ++i) {
    if (param_of(samples, i) != param_of(samples, i - 1))
      polyline.first_samples[kept++] = static_cast<std::uint32_t>(i);
  }
  if (kept < 2) throw Failure(Status::invalid_curve, "all its samples have the same parameter");
  if (kept == count) return;
  if (samples.closed && kept == 2)
    throw Failure(Status::invalid_curve, "all its samples have the parameter of its seam");
  keep_vertices(polyline, kept);
  place_shared_vertices(polyline);
}

}  // namespace batten::engine::fit
