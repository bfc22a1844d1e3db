#include "engine/fit/sift.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "engine/fit/vectors.hpp"

namespace batten::fitting {
namespace {

/// Straight stretches keep a vertex in this many, so that the curve is still held to them.
constexpr std::size_t longest_stride = 64;
constexpr double most_deviation = 0.113;
/// Twice the stride has two to four times the deviation, so it is tried only below this.
constexpr double hopeful_deviation = 0.05;
/// On a longer chord, the curve's pace is too uneven to place the dropped samples by their distances.
constexpr double longest_chord = 18;
/// The mean step of a track that is worth sifting is below this.
constexpr double longest_mean_step = 3;
constexpr std::size_t fewest_vertices = 300;

template <class Dim>
class Sieve {
 public:
  Sieve(Track& track, Dim dim) : track_(track), dim_(dim) {
    for (int d = 0; d < dim; ++d) columns_[d] = track.points()[d];
    if (!track.params.empty()) return;
    ways_.resize(track.last() + 1);
    std::exclusive_scan(track.steps(), track.steps() + ways_.size(), ways_.begin(), 0.0);
    along_ = ways_.data();
  }

  void run() {
    track_.shares.assign(track_.samples.count, 0);
    const std::size_t last = track_.last();
    std::size_t kept = 0, stride = 1;
    double behind = 0;
    for (std::size_t from = 0; from < last; from += stride) {
      double ahead = 0;
      const std::size_t hope = behind < hopeful_deviation ? 2 * stride : stride;
      for (stride = std::min({hope, longest_stride, last - from}); stride > 1; stride /= 2) {
        if ((ahead = squared_deviation(from, stride)) <= most_deviation * most_deviation) break;
      }
      ahead = stride > 1 ? std::sqrt(ahead) : 0;
      absorb(from, stride);
      keep(from, kept++, std::max(behind, ahead));
      behind = ahead;
    }
    keep(last, kept++, behind);
    keep_vertices(track_, kept);
  }

 private:
  /// How far the vertices after `from` are from where an even pace along the chord puts them. Fills `shares_`.
  double squared_deviation(std::size_t from, std::size_t stride) {
    const double* const along = along_ + from;
    const double way = along[stride] - along[0], scale = 1 / way;
    if (!ways_.empty() && way > longest_chord) return 1;
    Point chord;
    for (int d = 0; d < dim_; ++d) chord[d] = columns_[d][from + stride] - columns_[d][from];
    double worst = 0;
    for (std::size_t k = 1; k < stride; ++k) {
      const double share = (along[k] - along[0]) * scale;
      double squared = 0;
      for (int d = 0; d < dim_; ++d) {
        const double apart = columns_[d][from] - columns_[d][from + k] + share * chord[d];
        squared += apart * apart;
      }
      shares_[k] = float(share);
      worst = worst > squared ? worst : squared;
    }
    return worst;
  }

  void absorb(std::size_t from, std::size_t stride) {
    const std::uint32_t* const firsts = &track_.first_samples[from];
    float reach = track_.reaches[from];
    for (std::size_t k = 1; k < stride; ++k) {
      reach = std::min(reach, track_.reaches[from + k]);
      std::uint32_t sample = firsts[k];
      do track_.shares[sample] = shares_[k];
      while (++sample < firsts[k + 1]);
    }
    track_.reaches[from] = reach;
  }

  void keep(std::size_t from, std::size_t to, double deviation) {
    track_.first_samples[to] = track_.first_samples[from];
    track_.reaches[to] = track_.reaches[from] * float(1 - 0.7 * deviation - (deviation > 0 ? 0.01 : 0));
  }

  Track& track_;
  Dim dim_;
  const double* columns_[kernels::max_fit_dim] = {};
  Array<double> ways_;  ///< From the start to each vertex, unless they have parameters.
  const double* along_ = track_.params.data();
  float shares_[longest_stride + 1] = {};
};

}  // namespace

void sift_vertices(Track& track) {
  const bool is_dense = track.against == Against::params || track.length < longest_mean_step * double(track.last());
  if (track.last() < fewest_vertices || !is_dense || track.frame.has_radius) return;
  with_dim(track.frame.dim, [&](auto dim) { Sieve(track, dim).run(); });
}

}  // namespace batten::fitting
