#include "engine/clean/noise.hpp"

#include <algorithm>
#include <cmath>

#include "engine/core/quantile.hpp"

namespace batten::engine::clean {
namespace {

/// This many differences give the noise to about 5%. A long curve has them spread over its length.
constexpr Index usual_differences = 320;
/// A very long curve can afford one difference for this many points.
constexpr Index points_per_difference = 64;
/// A first look at stride 2 takes this many. If its estimate is at most a little larger, that settles it.
constexpr Index glance_differences = 64;
constexpr double most_glance_growth = 1.12;
/// The estimate may grow by this factor when the stride doubles, and still be noise.
constexpr double most_growth = 1.6;
/// More is allowed for a long curve whose noise is a fair share of its step. Its shape may be rough as well.
constexpr double most_rough_growth = 2.1;
constexpr Index fewest_for_rough_growth = 300;
/// Less is allowed from stride 2 to stride 4, where shape has had a second chance to look like noise.
constexpr double most_correlated_growth = 1.25;
constexpr Index fewest_for_correlation = 100;
/// Bounds on the share of differences that are as small as the smallest fifth of Gaussian ones. The upper one gains
/// `small_share_error` over the root of their number.
constexpr double least_small_share = 0.03;
constexpr double most_small_share = 0.22;
constexpr double small_share_error = 0.9;
constexpr std::size_t fewest_for_small_share = 24;
/// Noise above this share of a step is more than a mesh's facets could mimic.
constexpr double coarse_step_share = 0.1;

/// Percentiles of chi-squared, by its degrees of freedom from 1, and the mean of its values below the last.
constexpr double chi_squared_20[] = {0.0642, 0.446, 1.005, 1.649, 2.343, 3.070, 3.822, 4.594};
constexpr double chi_squared_50[] = {0.455, 1.386, 2.366, 3.357, 4.351, 5.348, 6.346, 7.344};
constexpr double chi_squared_99[] = {6.635, 9.210, 11.345, 13.277, 15.086, 16.812, 18.475, 20.090};
constexpr double chi_squared_trimmed_mean[] = {0.925, 1.907, 2.894, 3.884, 4.875, 5.866, 6.859, 7.852};

/// The fourth differences at one stride.
struct Differences {
  std::vector<double> vectors;  ///< [N, dim]
  std::vector<double> scales;   ///< [N]: the squared factor that gives a vector's coordinates the noise's variance.
  std::vector<double> chords;   ///< [N, dim], along the five points.
  std::vector<double> squares;  ///< [N]: the scaled vectors' squared lengths, in no order.
  double median = 0;            ///< Of the squares.
};

/// A multiple of the fourth divided difference's weights, for the abscissae 0, a, b, c and e. Each is the Vandermonde
/// determinant of the other four, which needs no division and lets abscissae coincide.
[[gnu::always_inline]] inline std::array<double, 5> difference_weights(double a, double b, double c, double e) {
  const double ab = b - a, ac = c - a, ae = e - a, bc = c - b, be = e - b, ce = e - c;
  return {ab * ac * ae * (bc * be * ce), -b * c * e * (bc * be * ce), a * c * e * (ac * ae * ce),
          -a * b * e * (ab * ae * be), a * b * c * (ab * ac * bc)};
}

template <class Dim>
Differences fourth_differences(const Series& series, bool by_params, Index stride, Index wanted, Dim dim) {
  const Index starts = series.closed ? series.size : series.size - 4 * stride, count = std::min(starts, wanted);
  Differences found{std::vector<double>(count * dim), std::vector<double>(count), std::vector<double>(count * dim),
                    std::vector<double>(count)};
  const double spacing = static_cast<double>(starts) / static_cast<double>(count);
  const double* const points = series.points.data();

  std::size_t used = 0;
  for (Index k = 0; k < count; ++k) {
    // The jitter keeps the choice from falling in step with a pattern in the points.
    const double jitter = static_cast<double>(k * 40503 % 65536) / 65536;
    const Index first = static_cast<Index>((static_cast<double>(k) + jitter) * spacing), last = first + 4 * stride;
    const bool is_inside = first > 0 && last + 1 < series.size;
    const auto point = [&](Index i) { return points + (is_inside ? i : series.wrap(i)) * dim; };
    const double *const p0 = point(first), *const p1 = point(first + stride), *const p2 = point(first + 2 * stride);
    const double *const p3 = point(first + 3 * stride), *const p4 = point(last);
    // A chord between two of the five would have their noise in its direction, and hide it.
    const double* const before = is_inside || series.has(first - 1) ? point(first - 1) : p0;
    const double* const after = is_inside || series.has(last + 1) ? point(last + 1) : p4;
    const auto abscissa = [&](const double* p, Index j) __attribute__((always_inline)) {
      if (by_params) return series.param(first + j * stride) - series.param(first);
      double along = 0;
      for (int d = 0; d < dim; ++d) along += (p[d] - p0[d]) * (after[d] - before[d]);
      return along;
    };
    const auto w = difference_weights(abscissa(p1, 1), abscissa(p2, 2), abscissa(p3, 3), abscissa(p4, 4));
    double variance = w[0] * w[0] + w[1] * w[1] + (w[2] * w[2] + w[3] * w[3]) + w[4] * w[4];
    if (!series.precisions.empty()) {
      variance = 0;
      for (int j = 0; j < 5; ++j) variance += w[j] * w[j] / series.precision(first + j * stride);
    }
    if (!std::isnormal(variance)) continue;
    double square = 0;
    for (int d = 0; d < dim; ++d) {
      const double sum =
          w[1] * (p1[d] - p0[d]) + w[2] * (p2[d] - p0[d]) + (w[3] * (p3[d] - p0[d]) + w[4] * (p4[d] - p0[d]));
      found.vectors[used * dim + d] = sum;
      found.chords[used * dim + d] = after[d] - before[d];
      square += sum * sum;
    }
    found.scales[used] = 1 / variance;
    found.squares[used] = square * found.scales[used];
    ++used;
  }
  found.squares.resize(used);
  if (used > 0) found.median = quantile(found.squares, 0.5);
  return found;
}

Differences differences_at(const Series& series, bool by_params, Index stride, Index wanted) {
  return with_dim(series.dim, [&](auto dim) { return fourth_differences(series, by_params, stride, wanted, dim); });
}

/// The rank of a covariance matrix, by Cholesky's method with pivoting.
int numerical_rank(std::array<VecN, max_dimensions> matrix, int dim) {
  constexpr double least_share = 0.02;  // Of the first pivot: a seventh of the noise in the noisiest direction.
  double first = 0;
  for (int rank = 0; rank < dim; ++rank) {
    int best = 0;
    for (int d = 1; d < dim; ++d) best = matrix[d][d] > matrix[best][best] ? d : best;
    const VecN pivot = matrix[best];
    first = std::max(first, pivot[best]);
    if (!(pivot[best] > least_share * first)) return rank;
    for (int a = 0; a < dim; ++a) {
      for (int b = 0; b < dim; ++b) matrix[a][b] -= pivot[a] / pivot[best] * pivot[b];
    }
  }
  return dim;
}

/// A curve in a plane has no noise out of it, however the plane lies. Without parameters, the differences and the
/// chords together span the space that the curve is in, and the noise is seen in one direction fewer.
int noise_directions(const Differences& found, int dim, bool by_params) {
  constexpr std::size_t vectors_taken = 100;
  const int hidden = by_params ? 0 : 1;
  if (dim - hidden <= 1) return 1;
  std::array<VecN, max_dimensions> covariance{};
  const auto add = [&](const double* vector, double weight) {
    for (int a = 0; a < dim; ++a) {
      for (int b = 0; b < dim; ++b) covariance[a][b] += weight * vector[a] * vector[b];
    }
  };
  for (std::size_t i = 0; i < found.squares.size(); i += found.squares.size() / vectors_taken + 1) {
    const double *vector = &found.vectors[i * dim], *chord = &found.chords[i * dim];
    if (dot(vector, vector, dim) * found.scales[i] > 2 * found.median) continue;
    add(vector, found.scales[i]);
    if (!by_params) add(chord, found.median / dim / dot(chord, chord, dim));
  }
  return std::max(1, numerical_rank(covariance, dim) - hidden);
}

/// The median gives a first estimate, and the mean of the squares that it makes plausible a closer one.
double robust_sigma(const Differences& found, int directions) {
  if (found.squares.empty()) return 0;
  const double limit = found.median / chi_squared_50[directions - 1] * chi_squared_99[directions - 1];
  double sum = 0, count = 0;
  for (const double square : found.squares) {
    sum += square <= limit ? square : 0;
    count += square <= limit ? 1 : 0;
  }
  return std::sqrt(sum / count / chi_squared_trimmed_mean[directions - 1]);
}

/// Whether differences that gave `sigma`, and `wider` at twice their stride, are noise. `most` bounds the growth.
bool is_noise(const Differences& found, double sigma, double wider, double most, const NoiseEstimate& noise) {
  if (!(sigma > 0) || wider > most * sigma || 2 * most * wider < sigma) return false;
  if (found.squares.size() < fewest_for_small_share) return true;
  // Only the small differences are looked at, since outliers add to the large ones.
  const double small = found.median / chi_squared_50[noise.directions - 1] * chi_squared_20[noise.directions - 1];
  const auto count = static_cast<double>(found.squares.size());
  const double share =
      static_cast<double>(std::ranges::count_if(found.squares, [&](double square) { return square < small; })) / count;
  // The teeth of a gear or a zigzag give differences of one size.
  if (share < least_small_share) return false;
  // A mesh's facets give many that are nearly 0. So does a grid of pixels, but its steps are no longer than a pixel.
  return sigma > coarse_step_share * noise.usual_step ||
         share < most_small_share + small_share_error / std::sqrt(count);
}

double median_step(const Series& series) {
  constexpr Index steps_taken = 31;
  std::vector<double> squares;
  for (Index k = 0, count = std::min(steps_taken, series.size - 1); k < count; ++k) {
    const Index i = k * (series.size - 1) / count;
    squares.push_back(squared_distance(series.point(i), series.point(i + 1), series.dim));
  }
  return squares.empty() ? 0 : std::sqrt(quantile(squares, 0.5));
}

/// The vertices of a coarse polygon may lie anywhere, so few points must be close to a line to count as noisy.
double most_noise(const Series& series, bool by_params, double diagonal) {
  constexpr double share_per_point = 5e-4, signal_allowance = 4;
  return diagonal * share_per_point * static_cast<double>(series.size) * (by_params ? signal_allowance : 1);
}

}  // namespace

NoiseEstimate estimate_noise(const Series& series, bool by_params, double diagonal) {
  NoiseEstimate noise{.directions = std::max(1, series.dim - (by_params ? 0 : 1)), .usual_step = median_step(series)};
  if (series.size < fewest_to_judge) return noise;
  const Index wanted = std::max(usual_differences, series.size / points_per_difference);
  const auto at = [&](Index stride, Index count) { return differences_at(series, by_params, stride, count); };
  const Differences near = at(1, wanted);
  noise.directions = noise_directions(near, series.dim, by_params);
  noise.roughness = robust_sigma(near, noise.directions);
  Differences wide = at(2, glance_differences);
  if (robust_sigma(wide, noise.directions) > most_glance_growth * noise.roughness) wide = at(2, wanted);
  const double wider = robust_sigma(wide, noise.directions);
  const bool may_be_rough =
      series.size >= fewest_for_rough_growth && noise.roughness > coarse_step_share * noise.usual_step;
  if (series.size >= fewest_for_correlation && wider > most_correlated_growth * noise.roughness &&
      is_noise(wide, wider, robust_sigma(at(4, wanted), noise.directions), most_correlated_growth, noise)) {
    noise.sigma = wider;
    noise.correlation = 2;
  } else if (is_noise(near, noise.roughness, wider, may_be_rough ? most_rough_growth : most_growth, noise)) {
    noise.sigma = noise.roughness;
  }
  if (noise.sigma > most_noise(series, by_params, diagonal)) noise.sigma = 0;
  return noise;
}

}  // namespace batten::engine::clean
