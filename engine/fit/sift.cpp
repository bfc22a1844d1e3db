#include "engine/fit/sift.hpp"

#include <algorithm>
#include <cmath>

#include "engine/fit/vectors.hpp"

namespace batten::fitting {
namespace {

/// Straight stretches keep a vertex in this many, so that the curve is still held to them.
constexpr std::size_t longest_stride = 64;
constexpr double most_deviation = 0.08;
/// On a longer chord, the curve's pace is too uneven to place the dropped samples by their distances.
constexpr double longest_chord = 12;
constexpr std::size_t fewest_vertices = 300;

template <class Dim>
class Sieve {
 public:
  Sieve(Track& track, Dim dim) : track_(track), points_(track.points()), dim_(dim) {}

  void run() {
    track_.shares.assign(track_.samples.count, 0);
    const std::size_t last = track_.last();
    std::size_t kept = 0, stride = 1;
    double behind = 0;
    for (std::size_t from = 0; from < last; from += stride) {
      double ahead = 0;
      for (stride = std::min({2 * stride, longest_stride, last - from}); stride > 1; stride /= 2) {
        if ((ahead = deviation(from, stride)) <= most_deviation) break;
      }
      if (stride == 1) ahead = 0;
      absorb(from, stride);
      keep(from, kept++, std::max(behind, ahead));
      behind = ahead;
    }
    keep(last, kept++, behind);
    keep_vertices(track_, kept);
  }

 private:
  /// How far the vertices after `from` are from where an even pace along the chord puts them. Fills `shares_`.
  double deviation(std::size_t from, std::size_t stride) {
    const bool has_params = !track_.params.empty();
    Point chord;
    double squared_chord = 0, worst = 0;
    for (int d = 0; d < dim_; ++d) {
      chord[d] = points_[d][from + stride] - points_[d][from];
      squared_chord += chord[d] * chord[d];
    }
    if (!has_params && squared_chord > longest_chord * longest_chord) return 1;
    for (std::size_t k = 1; k <= stride; ++k) {
      shares_[k] =
          has_params ? track_.params[from + k] - track_.params[from] : shares_[k - 1] + track_.chords()[from + k - 1];
    }
    const double scale = 1 / shares_[stride];
    for (std::size_t k = 1; k < stride; ++k) {
      shares_[k] *= scale;
      double squared = 0;
      for (int d = 0; d < dim_; ++d) {
        const double apart = points_[d][from] + shares_[k] * chord[d] - points_[d][from + k];
        squared += apart * apart;
      }
      worst = std::max(squared, worst);
    }
    return std::sqrt(worst);
  }

  void absorb(std::size_t from, std::size_t stride) {
    const std::uint32_t* const firsts = &track_.first_samples[from];
    for (std::size_t k = 1; k < stride; ++k) {
      track_.reaches[from] = std::min(track_.reaches[from], track_.reaches[from + k]);
      for (std::uint32_t sample = firsts[k]; sample < firsts[k + 1]; ++sample)
        track_.shares[sample] = float(shares_[k]);
    }
  }

  void keep(std::size_t from, std::size_t to, double deviation) {
    track_.first_samples[to] = track_.first_samples[from];
    track_.reaches[to] = track_.reaches[from] * float(1 - 0.7 * deviation - (deviation > 0 ? 0.01 : 0));
  }

  Track& track_;
  const Columns& points_;
  Dim dim_;
  double shares_[longest_stride + 1] = {};
};

}  // namespace

void sift_vertices(Track& track) {
  const bool is_dense = track.against == Against::params || 4 * track.length < longest_chord * double(track.last());
  if (track.last() < fewest_vertices || !is_dense || track.frame.has_radius) return;
  with_dim(track.frame.dim, [&](auto dim) { Sieve(track, dim).run(); });
}

}  // namespace batten::fitting
