#include "engine/clean/series.hpp"

#include <algorithm>
#include <cmath>
#include <string>

#include "engine/core/failure.hpp"
#include "engine/core/quantile.hpp"

namespace batten::engine::clean {
namespace {

/// Weights count up to this many times the median, or down to its inverse. The smoother's digits allow no more.
constexpr double widest_weight_ratio = 1e3;

/// One curve's part of each column, or null where the batch has none.
struct RawCurve {
  RawCurve(const SampleBatch& batch, std::size_t curve)
      : first(batch.offsets[curve]),
        count(batch.offsets[curve + 1] - first),
        dim(batch.dim),
        weight_count(batch.weight_count),
        points(batch.points.data() + first * dim),
        params(batch.params.empty() ? nullptr : batch.params.data() + first),
        weights(batch.weights.empty() ? nullptr : batch.weights.data() + first * weight_count),
        pinned(batch.pinned.empty() ? nullptr : batch.pinned.data() + first) {}

  const double* point(std::size_t i) const { return points + i * dim; }
  double weight(std::size_t i) const { return weights[i * weight_count]; }
  bool is_pinned(std::size_t i) const { return pinned != nullptr && pinned[i] != 0; }
  bool counts(std::size_t i) const { return weights == nullptr || weight(i) > 0 || is_pinned(i); }

  std::size_t first, count;
  int dim, weight_count;
  const double *points, *params, *weights;
  const std::uint8_t* pinned;
};

[[noreturn]] void refuse_sample(Status status, std::size_t sample, const char* what) {
  throw Failure(status, "sample " + std::to_string(sample) + " " + what);
}

void check_samples(const RawCurve& raw) {
  if (raw.count == 0) throw Failure(Status::too_few_points, "it has no samples");
  bool any_counts = raw.weights == nullptr;
  for (std::size_t i = 0; raw.weights != nullptr && i < raw.count; ++i) {
    if (!std::isfinite(raw.weight(i))) refuse_sample(Status::not_finite, i, "has a weight that is not finite");
    if (raw.weight(i) < 0) refuse_sample(Status::invalid_curve, i, "has a negative weight");
    any_counts |= raw.counts(i);
  }
  if (!any_counts) throw Failure(Status::too_few_points, "no sample is left after cleaning: every weight is 0");
  if (all_finite({raw.points, raw.count * raw.dim})) return;
  for (std::size_t i = 0; i < raw.count; ++i) {
    if (raw.counts(i) && !all_finite({raw.point(i), std::size_t(raw.dim)})) {
      refuse_sample(Status::not_finite, i, "is not finite");
    }
  }
}

void choose_coordinates(const RawCurve& raw, LoadedCurve& curve) {
  VecN half_widths{};
  double magnitude = 0;
  int& dim = curve.series.dim;
  for (int d = 0; d < raw.dim; ++d) {
    double low = HUGE_VAL, high = -HUGE_VAL;
    for (std::size_t i = 0; i < raw.count; ++i) {
      if (!raw.counts(i)) continue;
      low = std::min(low, raw.point(i)[d]);
      high = std::max(high, raw.point(i)[d]);
    }
    if (low == high) continue;
    magnitude = std::max({magnitude, -low, high});
    half_widths[dim] = high / 2 - low / 2;
    curve.origin[dim] = low / 2 + high / 2;
    curve.axes[dim++] = d;
  }
  curve.unit = std::ldexp(1, std::ilogb(std::max(largest_magnitude(half_widths), std::numeric_limits<double>::min())));
  for (double& half_width : half_widths) half_width /= curve.unit;
  curve.diagonal = 2 * norm(half_widths.data(), dim);
  curve.rounding = magnitude / curve.unit * double_epsilon;
}

/// The span of the parameters, or 0 if they are of no use.
double param_span(const RawCurve& raw) {
  if (raw.params == nullptr || !all_finite({raw.params, raw.count})) return 0;
  const double span = raw.params[raw.count - 1] - raw.params[0];
  return std::is_sorted(raw.params, raw.params + raw.count) && std::isnormal(span) ? span : 0;
}

double median_weight(const RawCurve& raw) {
  std::vector<double> positive;
  for (std::size_t i = 0; raw.weights != nullptr && i < raw.count; ++i) {
    if (raw.weight(i) > 0) positive.push_back(raw.weight(i));
  }
  return positive.empty() ? 1 : quantile(positive, 0.5);
}

/// Gives each sample its place, and returns the first sample of each place. A repeat is no second measurement, unless
/// it has a parameter of its own.
std::vector<std::uint32_t> merge_repeats(const RawCurve& raw, bool by_params, LoadedCurve& curve) {
  const auto same = [&](std::size_t a, std::size_t b) {
    return *raw.point(a) == *raw.point(b) && std::equal(raw.point(a), raw.point(a + 1), raw.point(b));
  };
  const bool by_index = !by_params && curve.series.dim == 1;
  std::vector<std::uint32_t> firsts;
  firsts.reserve(raw.count);
  curve.places.assign(raw.count, LoadedCurve::dropped);
  for (std::size_t i = 0; i < raw.count; ++i) {
    if (!raw.counts(i)) continue;
    const bool repeats = !firsts.empty() && same(i, firsts.back()) && !by_index &&
                         (!by_params || raw.params[i] == raw.params[firsts.back()]);
    if (!repeats) firsts.push_back(i);
    curve.places[i] = firsts.size() - 1;
  }
  return firsts;
}

template <class T>
void erase_marked(std::vector<T>& column, const std::vector<std::uint8_t>& marked, std::size_t width = 1) {
  if (column.empty()) return;
  auto to = column.begin();
  for (auto run = marked.begin(); run != marked.end();) {
    const auto end = std::find(run, marked.end(), 1);
    const auto from = column.begin() + (run - marked.begin()) * width;
    to = to == from ? to + (end - run) * width : std::copy(from, from + (end - run) * width, to);
    run = std::find(end, marked.end(), 0);
  }
  column.erase(to, column.end());
}

}  // namespace

void LoadedCurve::drop(const std::vector<std::uint8_t>& marked) {
  if (std::ranges::find(marked, 1) == marked.end()) return;
  std::vector<std::uint32_t> renumbered(marked.size());
  std::uint32_t kept = 0;
  for (std::size_t i = 0; i < marked.size(); ++i) renumbered[i] = marked[i] != 0 ? dropped : kept++;
  for (std::uint32_t& place : places) place = place == dropped ? dropped : renumbered[place];
  series.size = kept;
  erase_marked(series.points, marked, series.dim);
  erase_marked(series.params, marked);
  erase_marked(series.precisions, marked);
  erase_marked(series.pinned, marked);
}

LoadedCurve load_curve(const SampleBatch& samples, std::size_t index, bool closed) {
  const RawCurve raw(samples, index);
  check_samples(raw);
  LoadedCurve curve;
  Series& series = curve.series;
  choose_coordinates(raw, curve);
  const double span = param_span(raw);
  // A batch that was joined from curves with and without parameters has NaN for the latter.
  curve.has_bad_params = raw.params != nullptr && span == 0 && raw.count > 1 &&
                         !std::all_of(raw.params, raw.params + raw.count, [](double t) { return std::isnan(t); });
  const auto param = [&](std::size_t i) {
    return span > 0 ? (raw.params[i] - raw.params[0]) / span : static_cast<double>(i);
  };

  std::vector<std::uint32_t> firsts = merge_repeats(raw, span > 0, curve);
  series.closed = closed && firsts.size() > 1;
  if (series.closed) {
    series.period = param(firsts.back()) - param(firsts[0]);
    if (std::equal(raw.point(firsts[0]), raw.point(firsts[0] + 1), raw.point(firsts.back()))) {
      std::replace(curve.places.begin() + firsts.back(), curve.places.end(), curve.places[firsts.back()], 0U);
      firsts.pop_back();
    } else {
      series.period += series.period / static_cast<double>(firsts.size() - 1);
    }
  }
  series.size = std::ssize(firsts);
  series.points.resize(firsts.size() * series.dim);
  for (int d = 0; d < series.dim; ++d) {
    const double per_unit = 1 / curve.unit, origin = curve.origin[d], *const from = raw.points + curve.axes[d];
    for (Index i = 0; i < series.size; ++i) {
      series.points[i * series.dim + d] = (from[std::size_t(firsts[i]) * raw.dim] - origin) * per_unit;
    }
  }
  if (span > 0 || series.dim == 1) {
    series.params.resize(series.size);
    std::ranges::transform(firsts, series.params.begin(), param);
  }
  if (raw.weights != nullptr) {
    series.precisions.resize(series.size);
    std::ranges::transform(firsts, series.precisions.begin(), [&, usual = median_weight(raw)](std::size_t i) {
      return std::pow(std::clamp(raw.weight(i) / usual, 1 / widest_weight_ratio, widest_weight_ratio), 2);
    });
  }
  if (raw.pinned != nullptr) {
    series.pinned.resize(series.size);
    for (std::size_t i = 0; i < raw.count; ++i) {
      if (raw.is_pinned(i)) series.pinned[curve.places[i]] = 1;
    }
  }
  return curve;
}

}  // namespace batten::engine::clean
