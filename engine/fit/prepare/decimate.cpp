#include "engine/fit/prepare/decimate.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "engine/fit/prepare/rows_per_span.hpp"
#include "engine/geometry/vectors.hpp"

namespace batten::engine::fit {
namespace {

/// Straight stretches keep a vertex in this many, so that the curve is still held to them.
constexpr std::size_t longest_stride = 64;
/// In tolerances. More drops more vertices, but leaves the search less of the tolerance.
constexpr double most_deviation = 0.113;
/// Twice the stride has two to four times the deviation, so it is tried only below this.
constexpr double doubling_deviation = 0.05;
/// In tolerances.
struct Limits {
  double mean_step;  ///< A polyline with longer steps is not worth decimating.
  double
      chord;  ///< On a longer chord, the curve's speed is too uneven to place the dropped samples by their distances.
};
constexpr Limits usual_limits{3, 18};
/// For a polyline that is smooth all along, as cleaned samples are. It has at least this many rows for each span.
constexpr Limits smooth_limits{12, 30};
constexpr std::size_t fewest_smooth_rows_per_span = 4;
/// A shorter polyline is one segment anyway.
constexpr std::size_t fewest_vertices = 300;
/// The allowed error shrinks by this part of the deviation, since the two seldom point the same way; and by a little
/// more for the curve's uneven speed.
constexpr double deviation_share = 0.7, speed_margin = 0.01;

template <class Dim>
class Decimator {
 public:
  Decimator(Polyline& polyline, double longest_chord, Dim dim)
      : polyline_(polyline), longest_chord_(longest_chord), dim_(dim) {
    for (int d = 0; d < dim; ++d) columns_[d] = polyline.points()[d];
    if (!polyline.params.empty()) return;
    arc_lengths_.resize(polyline.last() + 1);
    std::exclusive_scan(polyline.steps(), polyline.steps() + arc_lengths_.size(), arc_lengths_.begin(), 0.0);
    along_ = arc_lengths_.data();
  }

  void run() {
    polyline_.chord_fractions.assign(polyline_.samples.count, 0);
    const std::size_t last = polyline_.last();
    std::size_t kept = 0, stride = 1;
    double behind = 0;
    for (std::size_t from = 0; from < last; from += stride) {
      double ahead = 0;
      const std::size_t longest = behind < doubling_deviation ? 2 * stride : stride;
      for (stride = std::min({longest, longest_stride, last - from}); stride > 1; stride /= 2) {
        if ((ahead = squared_deviation(from, stride)) <= most_deviation * most_deviation) break;
      }
      ahead = stride > 1 ? std::sqrt(ahead) : 0;
      absorb(from, stride);
      keep(from, kept++, std::max(behind, ahead));
      behind = ahead;
    }
    keep(last, kept++, behind);
    keep_vertices(polyline_, kept);
  }

 private:
  /// How far the vertices after `from` are from where an even speed along the chord puts them. Fills `fractions_`.
  double squared_deviation(std::size_t from, std::size_t stride) {
    const double* const along = along_ + from;
    const double length = along[stride] - along[0], scale = 1 / length;
    if (!arc_lengths_.empty() && length > longest_chord_) return 1;
    VecN chord;
    for (int d = 0; d < dim_; ++d) chord[d] = columns_[d][from + stride] - columns_[d][from];
    double worst = 0;
    for (std::size_t k = 1; k < stride; ++k) {
      const double share = (along[k] - along[0]) * scale;
      double squared = 0;
      for (int d = 0; d < dim_; ++d) {
        const double apart = columns_[d][from] - columns_[d][from + k] + share * chord[d];
        squared += apart * apart;
      }
      fractions_[k] = float(share);
      worst = worst > squared ? worst : squared;
    }
    return worst;
  }

  void absorb(std::size_t from, std::size_t stride) {
    const std::uint32_t* const firsts = &polyline_.first_samples[from];
    float allowed = polyline_.allowed_errors[from];
    for (std::size_t k = 1; k < stride; ++k) {
      allowed = std::min(allowed, polyline_.allowed_errors[from + k]);
      std::uint32_t sample = firsts[k];
      do polyline_.chord_fractions[sample] = fractions_[k];
      while (++sample < firsts[k + 1]);
    }
    polyline_.allowed_errors[from] = allowed;
  }

  void keep(std::size_t from, std::size_t to, double deviation) {
    polyline_.first_samples[to] = polyline_.first_samples[from];
    polyline_.allowed_errors[to] =
        polyline_.allowed_errors[from] * float(1 - deviation_share * deviation - (deviation > 0 ? speed_margin : 0));
  }

  Polyline& polyline_;
  double longest_chord_;
  Dim dim_;
  const double* columns_[kernels::max_fit_dim] = {};
  PoolVector<double> arc_lengths_;  ///< From the start to each vertex, unless they have parameters.
  const double* along_ = polyline_.params.data();
  float fractions_[longest_stride + 1] = {};
};

}  // namespace

void decimate(Polyline& polyline) {
  if (polyline.last() < fewest_vertices || polyline.frame.has_radius) return;
  if (polyline.samples.pinned != nullptr || polyline.has_moved_vertices || !polyline.pins.empty()) return;
  const double mean_step = polyline.length / double(polyline.last());
  const bool is_dense = polyline.against == Against::params || mean_step < usual_limits.mean_step;
  if (!is_dense && (mean_step >= smooth_limits.mean_step ||
                    guess_rows_per_span(polyline, Effort::balanced) < fewest_smooth_rows_per_span))
    return;
  const double longest_chord = (is_dense ? usual_limits : smooth_limits).chord;
  with_dim(polyline.frame.dim, [&](auto dim) { Decimator(polyline, longest_chord, dim).run(); });
}

}  // namespace batten::engine::fit
