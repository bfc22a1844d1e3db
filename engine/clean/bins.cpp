#include "engine/clean/bins.hpp"

#include <algorithm>
#include <numeric>

namespace batten::engine::clean {
namespace {

/// A bin doubles while the points this many bins before and after it are still within the noise of its first.
constexpr Index bins_probed = 8;

/// The places that are compared are means of this many points, so that noise alone does not part them.
constexpr Index points_averaged = 4;
/// Places are near within this many sigmas. A bin is then half a sigma to one sigma long.
constexpr double near_sigmas = 4;
constexpr double longest_bin_sigmas = 3;

/// A quick test that settles the next few points at once: the curve runs well past the noise by the first probe.
template <class Dim>
bool is_sparse(const Series& series, Index first, double sigma, Dim dim) {
  const double squared =
      squared_distance(series.point(first), series.point(std::min(first + bins_probed, series.size - 1)), dim);
  return squared * series.precision(first) > 4 * (near_sigmas * near_sigmas + dim) * sigma * sigma;
}

template <class Dim>
Index bin_end(const Series& series, Index first, double sigma, Dim dim) {
  if (series.is_pinned(first) || series.size < 2 * bins_probed * points_averaged) return first + 1;
  const double variance = sigma * sigma / series.precision(first), limit = (near_sigmas * near_sigmas + dim) * variance;
  const auto inside = [&](Index i) { return std::clamp<Index>(i, 0, series.size - points_averaged); };
  const auto place = [&](Index i) {
    VecN mean{};
    for (Index k = inside(i); k < inside(i) + points_averaged; ++k) {
      for (int d = 0; d < dim; ++d) mean[d] += series.point(k)[d] / points_averaged;
    }
    return mean;
  };
  const VecN start = place(first);
  const auto is_near = [&](Index i) { return squared_distance(start.data(), place(i).data(), dim) < limit; };
  Index width = 1;
  while (bins_probed * width < series.size / 2 && is_near(first + bins_probed * width) &&
         is_near(first - bins_probed * width)) {
    width *= 2;
  }
  // The probes could have stepped over a short excursion.
  Index end = first + 1;
  while (end < std::min(first + width, series.size) && !series.is_pinned(end) &&
         squared_distance(start.data(), series.point(end), dim) * series.precision(end) <
             2 * limit * series.precision(first)) {
    ++end;
  }
  return end;
}

}  // namespace

Bins average_dense_runs(const Series& series, double sigma) {
  Bins bins{.means{.dim = series.dim, .closed = series.closed}};
  if (series.has_params()) return bins;
  with_dim(series.dim, [&](auto dim) {
    for (Index first = 0, end = 0, sparse_end = 0; first < series.size; first = end) {
      if (first >= sparse_end && is_sparse(series, first, sigma, dim)) sparse_end = first + points_averaged;
      end = first < sparse_end ? first + 1 : bin_end(series, first, sigma, dim);
      if (bins.firsts.empty() && end == first + 1) continue;
      if (bins.firsts.empty()) {
        bins.firsts.resize(first + 1);
        std::iota(bins.firsts.begin(), bins.firsts.end(), 0);
      }
      bins.firsts.push_back(end);
    }
  });
  if (bins.firsts.empty()) return bins;
  Series& means = bins.means;
  means.size = std::ssize(bins.firsts) - 1;
  means.points.resize(means.size * means.dim);
  means.precisions.resize(means.size);
  means.pinned.resize(series.pinned.empty() ? 0 : means.size);
  for (Index bin = 0; bin < means.size; ++bin) {
    double* const mean = &means.points[bin * means.dim];
    for (Index i = bins.firsts[bin]; i < bins.firsts[bin + 1]; ++i) {
      means.precisions[bin] += series.precision(i);
      for (int d = 0; d < means.dim; ++d) mean[d] += series.precision(i) * series.point(i)[d];
    }
    for (int d = 0; d < means.dim; ++d) mean[d] /= means.precisions[bin];
    if (series.is_pinned(bins.firsts[bin])) means.pinned[bin] = 1;
  }
  return bins;
}

std::vector<double> spread_over_bins(const Bins& bins, const std::vector<double>& points, double sigma) {
  const Series& means = bins.means;
  const Index count = bins.firsts.back(), dim = means.dim;
  const auto middle = [&](Index bin) {
    const Index own = means.wrap(bin);
    return (Index(bins.firsts[own]) + bins.firsts[own + 1] - 1) / 2 + (bin - own) / means.size * count;
  };
  std::vector<double> spread(count * dim);
  for (Index bin = 0; bin < means.size; ++bin) {
    const Index centre = middle(bin);
    for (Index i = bins.firsts[bin]; i < bins.firsts[bin + 1]; ++i) {
      const Index other = i < centre ? bin - 1 : bin + 1;
      const bool between = i != centre && means.has(other);
      const double *from = &points[bin * dim], *to = between ? &points[means.wrap(other) * dim] : from;
      double share = between ? static_cast<double>(i - centre) / static_cast<double>(middle(other) - centre) : 0;
      // The next bin may be far away, as where a path sets off again after a rest.
      const double squared_gap = squared_distance(from, to, dim), longest = longest_bin_sigmas * sigma;
      if (squared_gap > longest * longest) share *= longest / std::sqrt(squared_gap);
      for (Index d = 0; d < dim; ++d) spread[i * dim + d] = from[d] + share * (to[d] - from[d]);
    }
  }
  return spread;
}

}  // namespace batten::engine::clean
