#include "io/report/tally.hpp"

#include <algorithm>
#include <cmath>

#include "engine/preview/curve_preview.hpp"

namespace batten::io::report {
namespace {

constexpr double slack = 1 + 1e-12;  // For decimal fractions, which doubles do not hold exactly.

double round_up_to_three_digits(double value) {
  if (value < 1e-300) return 0;
  const double unit = std::pow(10.0, std::floor(std::log10(value)) - 2);
  return std::ceil(value / unit / slack) * unit;
}

std::vector<double> even_edges(double low, double high, bool whole) {
  const double range = whole ? std::max(high - low, high / 4) : high;
  const double step = std::max(range > 0 ? engine::preview::round_number_below(range / 20) : 1, whole ? 1.0 : 0.0);
  double multiple = whole ? std::ceil(low / step) - 1 : 0;
  std::vector<double> edges{multiple * step};
  while (edges.size() < 2 || edges.back() * slack < high) edges.push_back(++multiple * step);
  return edges;
}

std::vector<double> logarithmic_edges(double low, double high, bool whole) {
  const std::vector<double> digits =
      high > 1e5 * low ? std::vector<double>{1, 2, 5} : std::vector<double>{1, 1.25, 1.6, 2, 2.5, 3.2, 4, 5, 6.3, 8};
  std::vector<double> edges;
  for (int power = static_cast<int>(std::floor(std::log10(low))) - 1;; ++power) {
    for (const double digit : digits) {
      const double exact = digit * std::pow(10.0, power);
      const double edge = whole ? std::floor(exact * slack) : exact;
      if (edge * slack < low) edges.clear();
      if (edges.empty() || edge > edges.back()) edges.push_back(edge);
      if (edge * slack >= high) return edges;
    }
  }
}

}  // namespace

void Tally::add(double value) {
  if (!(value >= 0 && value < 1e300)) return;
  ++counts_[round_up_to_three_digits(value)];
  ++size_;
  largest_ = std::max(largest_, value);
}

double Tally::quantile(double share) const {
  std::size_t seen = 0;
  for (const auto& [value, count] : counts_) {
    seen += count;
    if (seen >= share * size_) return std::min(value, largest_);
  }
  return largest_;
}

Histogram Tally::histogram(bool whole) const {
  const double high = counts_.rbegin()->first;
  const double low = counts_.begin()->first;
  Histogram histogram{.logarithmic = high > 20 * quantile(0.5)};
  const std::vector<double> edges = histogram.logarithmic ? logarithmic_edges(std::max(low, high * 1e-12), high, whole)
                                                          : even_edges(low, high, whole);
  for (std::size_t i = 1; i < edges.size(); ++i) histogram.bins.push_back({edges[i - 1], edges[i]});
  auto bin = histogram.bins.begin();
  for (const auto& [value, count] : counts_) {
    while (value > bin->upper * slack) ++bin;
    bin->count += count;
  }
  return histogram;
}

}  // namespace batten::io::report
