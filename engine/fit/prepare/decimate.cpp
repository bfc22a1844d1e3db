#include "engine/fit/prepare/decimate.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "engine/fit/prepare/rows.hpp"
#include "engine/fit/prepare/rows_per_span.hpp"
#include "kernels/fit/strides.hpp"

namespace batten::engine::fit {
namespace {

/// In tolerances. More drops more vertices, but leaves the search less of the tolerance.
constexpr double most_deviation = 0.113;

/// In tolerances.
struct Limits {
  double mean_step;  ///< A polyline with longer steps is not worth decimating.
  double chord;      ///< On a longer one, the curve's speed is too uneven to place the dropped samples.
};
constexpr Limits usual_limits{3, 18};
/// For a polyline that is smooth all along, as cleaned samples are. It has at least this many rows for each span.
constexpr Limits smooth_limits{12, 30};
constexpr std::size_t fewest_smooth_rows_per_span = 4;
/// With longer steps, thinning alone drops about as many vertices, in less time.
constexpr double least_thinned_step = 1;
/// A shorter polyline is one segment anyway.
constexpr std::size_t fewest_vertices = 300;
/// The allowed error shrinks by this part of the deviation, since the two seldom point the same way; and by a little
/// more for the curve's uneven speed.
constexpr float deviation_share = 0.7F, speed_margin = 0.01F;

/// The table of kernels::find_strides.
class StrideTable {
 public:
  StrideTable(const Polyline& polyline, double longest_chord)
      : dim_(polyline.frame.dim),
        stride_(polyline.last() + kernels::longest_stride),
        values_((dim_ + kernels::stride_columns) * stride_) {
    const std::size_t count = polyline.last();
    for (int d = 0; d < dim_; ++d) set_steps(d, polyline.points()[d], count, 0);
    constexpr float infinity = std::numeric_limits<float>::infinity();
    if (polyline.params.empty()) {
      float* const lengths = values_.data() + (dim_ + kernels::stride_run_length) * stride_;
      std::fill(
          std::transform(polyline.steps(), polyline.steps() + count, lengths, [](double step) { return float(step); }),
          lengths + stride_, infinity);
    } else {
      set_steps(dim_ + kernels::stride_run_length, polyline.params.data(), count, infinity);
    }
    const float most_length = polyline.params.empty() ? float(longest_chord) : std::numeric_limits<float>::max();
    kernels::find_strides({dim_, count, values_.data(), stride_, most_length, float(most_deviation)});
  }

  const float* operator[](kernels::StrideColumn column) const { return values_.data() + (dim_ + column) * stride_; }

 private:
  void set_steps(int column, const double* values, std::size_t count, float past_end) {
    float* const steps = values_.data() + column * stride_;
    for (std::size_t i = 0; i < count; ++i) steps[i] = float(values[i + 1] - values[i]);
    std::fill(steps + count, steps + stride_, past_end);
  }

  int dim_;
  std::size_t stride_;
  PoolArray<float> values_;
};

/// Gives each sample of the vertices between `from` and `to` its place on the chord between those. `step(vertex)` is
/// the length of the chord after a vertex. Returns the least allowed error, with that of `from`.
template <bool HasRuns, class Step>
float absorb(Polyline& polyline, std::size_t from, std::size_t to, double length, const Step& step) {
  const std::uint32_t* const firsts = polyline.first_samples.data();
  const float* const errors = polyline.allowed_errors.data();
  float* const fractions = polyline.chord_fractions.data();
  float allowed = errors[from];
  const double scale = 1 / length;
  double along = 0;
  for (std::size_t vertex = from + 1; vertex < to; ++vertex) {
    along += step(vertex - 1);
    const auto fraction = float(along * scale);
    fractions[HasRuns ? firsts[vertex] : vertex] = fraction;
    if (HasRuns && firsts[vertex + 1] > firsts[vertex] + 1) {
      allowed = std::min(allowed, errors[vertex]);
      std::fill(fractions + firsts[vertex], fractions + firsts[vertex + 1], fraction);
    }
  }
  return allowed;
}

/// `HasRuns` is false if each sample is still a vertex.
template <bool HasRuns, class Step>
void drop_vertices(Polyline& polyline, const StrideTable& strides, const Step step) {
  polyline.chord_fractions.assign(polyline.samples.count + kernels::padding, 0);
  std::size_t kept = 0;
  const auto keep = [&](std::size_t vertex, float allowed, float deviation) {
    polyline.first_samples[kept] = polyline.first_samples[vertex];
    polyline.allowed_errors[kept++] = allowed * (1 - deviation_share * deviation - speed_margin * float(deviation > 0));
  };
  const std::size_t last = polyline.last();
  const float *const chords = strides[kernels::stride_chords], *const lengths = strides[kernels::stride_length],
                     *const deviations = strides[kernels::stride_deviation];
  float behind = 0;
  for (std::size_t from = 0; from < last;) {
    const std::size_t to = from + int(chords[from]);
    keep(from, absorb<HasRuns>(polyline, from, to, lengths[from], step), std::max(behind, deviations[from]));
    behind = deviations[from];
    from = to;
  }
  keep(last, polyline.allowed_errors[last], behind);
  keep_vertices(polyline, kept);
}

}  // namespace

void decimate(Polyline& polyline, Effort effort) {
  if (polyline.last() < fewest_vertices || polyline.frame.has_radius) return;
  if (polyline.samples.pinned != nullptr || polyline.has_moved_vertices || !polyline.pins.empty()) return;
  const double mean_step = polyline.length / double(polyline.last());
  if (effort == Effort::fast && mean_step >= least_thinned_step && may_thin(polyline)) return;
  const bool is_dense = polyline.against == Against::params || mean_step < usual_limits.mean_step;
  if (!is_dense && (mean_step >= smooth_limits.mean_step ||
                    guess_rows_per_span(polyline, Effort::balanced) < fewest_smooth_rows_per_span))
    return;
  const StrideTable strides(polyline, (is_dense ? usual_limits : smooth_limits).chord);
  const auto chord = [steps = polyline.steps()](std::size_t vertex) { return steps[vertex]; };
  const auto param_step = [params = polyline.params.data()](std::size_t vertex) {
    return params[vertex + 1] - params[vertex];
  };
  if (!polyline.params.empty()) return drop_vertices<true>(polyline, strides, param_step);
  polyline.vertex_points.empty() ? drop_vertices<false>(polyline, strides, chord)
                                 : drop_vertices<true>(polyline, strides, chord);
}

}  // namespace batten::engine::fit
