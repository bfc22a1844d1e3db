#include "engine/clean/noise.hpp"

#include <algorithm>
#include <cmath>

namespace batten::engine::clean {
namespace {

/// This many differences give the noise to about 5%. A long curve has them spread over its length.
constexpr Index usual_differences = 320;
/// A very long curve can afford one difference for this many points.
constexpr Index points_per_difference = 64;
/// The estimate may grow by this factor when the stride doubles, and still be noise.
constexpr double most_growth = 1.6;
/// More is allowed for a long curve whose noise is a fair share of its step. Its shape may be rough as well.
constexpr double most_rough_growth = 2.1;
constexpr Index fewest_for_rough_growth = 300;
/// The same from stride 2 to stride 4, where shape has had a second chance to look like noise.
constexpr double most_correlated_growth = 1.25;
constexpr Index fewest_for_correlation = 100;
/// The bounds on `relative_spread`. The upper one gains this many over the root of the number of differences.
constexpr double least_spread = 0.25;
constexpr double most_spread = 1.1;
constexpr double spread_error = 6;
constexpr Index fewest_for_spread = 24;
/// Noise above this share of a step is more than a mesh's facets could mimic.
constexpr double coarse_step_share = 0.1;

/// The median and the 20th percentile of chi-squared, by its degrees of freedom from 1.
constexpr double chi_squared_median[] = {0.455, 1.386, 2.366, 3.357, 4.351, 5.348, 6.346, 7.344};
constexpr double chi_squared_20[] = {0.0642, 0.446, 1.005, 1.649, 2.343, 3.070, 3.822, 4.594};
/// The mean of the values below its 99th percentile, and that percentile.
constexpr double chi_squared_trimmed_mean[] = {0.925, 1.907, 2.894, 3.884, 4.875, 5.866, 6.859, 7.852};
constexpr double chi_squared_99[] = {6.635, 9.210, 11.345, 13.277, 15.086, 16.812, 18.475, 20.090};

/// The fourth differences at one stride, scaled so that each coordinate has the variance of the noise.
struct Differences {
  std::vector<double> vectors;  ///< [N, dim]
  std::vector<double> chords;   ///< [N, dim], over the five points.
  std::vector<double> squares;  ///< [N], in no order once a quantile has been taken.
};

template <class Dim>
Differences fourth_differences(const Series& series, bool by_params, Index stride, Index wanted, Dim dim) {
  const Index starts = series.closed ? series.size : series.size - 4 * stride, count = std::min(starts, wanted);
  Differences found{std::vector<double>(count * dim), std::vector<double>(count * dim), std::vector<double>(count)};
  const double spacing = static_cast<double>(starts) / static_cast<double>(count);
  std::size_t used = 0;
  for (Index k = 0; k < count; ++k) {
    // The jitter keeps the choice from falling in step with a pattern in the points.
    const double jitter = static_cast<double>(k * 40503 % 65536) / 65536;
    const auto first = static_cast<Index>((static_cast<double>(k) + jitter) * spacing);
    double* const chord = &found.chords[used * dim];
    const double* points[5];
    for (int j = 0; j < 5; ++j) points[j] = series.point(first + j * stride);
    // A chord between two of the five would have their noise in its direction, and hide it.
    const double* const before = series.point(series.has(first - 1) ? first - 1 : first);
    const double* const after = series.point(first + 4 * stride + (series.has(first + 4 * stride + 1) ? 1 : 0));
    double offsets[5][max_dimensions], u[5] = {};
    for (int d = 0; d < dim; ++d) {
      chord[d] = after[d] - before[d];
      for (int j = 1; j < 5; ++j) {
        offsets[j][d] = points[j][d] - points[0][d];
        u[j] += offsets[j][d] * chord[d];
      }
    }
    for (int j = 1; by_params && j < 5; ++j) u[j] = series.param(first + j * stride) - series.param(first);
    const double per_span = 1 / (std::abs(u[2]) + std::abs(u[4]));
    const double a = u[1] * per_span, b = u[2] * per_span, c = u[3] * per_span, e = u[4] * per_span;
    // Each factor is the Vandermonde determinant of the other four abscissae, which needs no division.
    const double ab = b - a, ac = c - a, ae = e - a, bc = c - b, be = e - b, ce = e - c;
    const double factors[] = {ab * ac * ae * (bc * be * ce), -b * c * e * (bc * be * ce), a * c * e * (ac * ae * ce),
                              -a * b * e * (ab * ae * be), a * b * c * (ab * ac * bc)};
    double variance = dot(factors, factors, 5);
    if (!series.precisions.empty()) {
      variance = 0;
      for (int j = 0; j < 5; ++j) variance += factors[j] * factors[j] / series.precision(first + j * stride);
    }
    if (!std::isnormal(variance)) continue;
    double* const vector = &found.vectors[used * dim];
    const double scale = 1 / std::sqrt(variance);
    for (int d = 0; d < dim; ++d) {
      double sum = 0;
      for (int j = 1; j < 5; ++j) sum += factors[j] * offsets[j][d];
      vector[d] = sum * scale;
    }
    found.squares[used++] = dot(vector, vector, dim);
  }
  found.squares.resize(used);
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
      for (int b = 0; b < dim; ++b) matrix[a][b] -= pivot[a] * pivot[b] / pivot[best];
    }
  }
  return dim;
}

/// A curve in a plane has no noise out of it, however the plane lies. Without parameters, the differences and the
/// chords together span the space that the curve is in, and the noise is seen in one direction fewer.
int noise_directions(Differences& found, int dim, bool by_params) {
  const int hidden = by_params ? 0 : 1;
  if (dim - hidden <= 1 || found.squares.empty()) return 1;
  const double usual = quantile(found.squares, 0.75);
  std::array<VecN, max_dimensions> covariance{};
  const auto add = [&](const double* vector, double weight) {
    for (int a = 0; a < dim; ++a) {
      for (int b = 0; b < dim; ++b) covariance[a][b] += weight * vector[a] * vector[b];
    }
  };
  for (std::size_t i = 0; i < found.squares.size(); ++i) {
    const double *vector = &found.vectors[i * dim], *chord = &found.chords[i * dim];
    if (dot(vector, vector, dim) > usual) continue;
    add(vector, 1);
    if (!by_params) add(chord, usual / (2 * dim) / dot(chord, chord, dim));
  }
  return std::max(1, numerical_rank(covariance, dim) - hidden);
}

/// The median gives a first estimate, and the mean of the squares that it makes plausible a closer one.
double robust_sigma(std::vector<double>& squares, int directions) {
  if (squares.empty()) return 0;
  const double limit = quantile(squares, 0.5) / chi_squared_median[directions - 1] * chi_squared_99[directions - 1];
  double sum = 0, count = 0;
  for (const double square : squares) {
    sum += square <= limit ? square : 0;
    count += square <= limit ? 1 : 0;
  }
  return std::sqrt(sum / count / chi_squared_trimmed_mean[directions - 1]);
}

/// How the small differences spread: 1 for Gaussian noise, and 0 if they are all the same size. Outliers have no say.
double relative_spread(Differences& found, int directions) {
  const double median = quantile(found.squares, 0.5);
  // `quantile` has left the smaller half in front.
  found.squares.resize(found.squares.size() / 2 + 1);
  return std::log(median / quantile(found.squares, 0.4)) /
         std::log(chi_squared_median[directions - 1] / chi_squared_20[directions - 1]);
}

/// Whether differences that gave `sigma`, and `wider` at twice their stride, are noise.
bool is_noise(Differences& found, double sigma, double wider, double most, const NoiseEstimate& noise) {
  if (!(sigma > 0) || wider > most * sigma || 2 * most * wider < sigma) return false;
  if (std::ssize(found.squares) < fewest_for_spread) return true;
  const double error = spread_error / std::sqrt(static_cast<double>(found.squares.size()));
  const double spread = relative_spread(found, noise.directions);
  // The teeth of a gear or a zigzag give differences of one size.
  if (spread < least_spread) return false;
  // A mesh's facets give some that are nearly 0. So does a grid of pixels, but its steps are no longer than a pixel.
  return sigma > coarse_step_share * noise.usual_step || spread < most_spread + error;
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
  Differences near = differences_at(series, by_params, 1, wanted);
  noise.directions = noise_directions(near, series.dim, by_params);
  noise.roughness = robust_sigma(near.squares, noise.directions);
  Differences wide = differences_at(series, by_params, 2, wanted / 2);
  const double wider = robust_sigma(wide.squares, noise.directions);
  if (series.size >= fewest_for_correlation && wider > most_correlated_growth * noise.roughness) {
    Differences widest = differences_at(series, by_params, 4, wanted / 2);
    if (is_noise(wide, wider, robust_sigma(widest.squares, noise.directions), most_correlated_growth, noise)) {
      noise.sigma = wider;
      noise.correlation = 2;
    }
  }
  const bool may_be_rough =
      series.size >= fewest_for_rough_growth && noise.roughness > coarse_step_share * noise.usual_step;
  if (noise.sigma == 0 &&
      is_noise(near, noise.roughness, wider, may_be_rough ? most_rough_growth : most_growth, noise)) {
    noise.sigma = noise.roughness;
  }
  if (noise.sigma > most_noise(series, by_params, diagonal)) noise.sigma = 0;
  return noise;
}

}  // namespace batten::engine::clean
