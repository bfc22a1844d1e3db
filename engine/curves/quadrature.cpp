#include "engine/curves/quadrature.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

namespace batten {
namespace {

/// Root `index` of the Legendre polynomial of degree `count`, by Newton's method.
GaussNode legendre_node(int count, int index) {
  double x = -std::cos(std::numbers::pi * (index + 0.75) / (count + 0.5));
  double slope = 1;
  for (int round = 0; round < 6; ++round) {
    double value = 1;
    double before = 0;
    for (int k = 1; k <= count; ++k) {
      const double next = ((2 * k - 1) * x * value - (k - 1) * before) / k;
      before = value;
      value = next;
    }
    slope = count * (x * value - before) / (x * x - 1);
    x -= value / slope;
  }
  return {(1 + x) / 2, 1 / ((1 - x * x) * slope * slope)};
}

double gauss_sum(const std::function<double(double)>& f, double start, double end) {
  double sum = 0;
  for (const GaussNode node : gauss_rule(8)) sum += node.weight * f(start + node.at * (end - start));
  return sum * (end - start);
}

/// An interval with the sums over its halves, and how far they differ from the sum over the whole.
struct Panel {
  double start, end, left, right, error;
};

Panel make_panel(const std::function<double(double)>& f, double start, double end, double whole) {
  const double left = gauss_sum(f, start, (start + end) / 2);
  const double right = gauss_sum(f, (start + end) / 2, end);
  return {start, end, left, right, std::abs(left + right - whole)};
}

}  // namespace

std::span<const GaussNode> gauss_rule(int count) {
  static const std::vector<GaussNode> nodes = [] {
    std::vector<GaussNode> all;
    for (int n = 1; n <= max_gauss_nodes; ++n) {
      for (int i = 0; i < n; ++i) all.push_back(legendre_node(n, i));
    }
    return all;
  }();
  return std::span(nodes).subspan(count * (count - 1) / 2, count);
}

double integrate(const std::function<double(double)>& f, double start, double end, double relative_tol,
                 double absolute_tol) {
  constexpr std::size_t most_panels = 200;
  std::vector<Panel> panels{make_panel(f, start, end, gauss_sum(f, start, end))};
  for (;;) {
    double sum = 0;
    double error = 0;
    for (const Panel& panel : panels) {
      sum += panel.left + panel.right;
      error += panel.error;
    }
    if (!(error > std::max(relative_tol * std::abs(sum), absolute_tol)) || panels.size() == most_panels) return sum;
    const auto worst = std::max_element(panels.begin(), panels.end(),
                                        [](const Panel& a, const Panel& b) { return a.error < b.error; });
    const Panel parent = *worst;
    const double middle = (parent.start + parent.end) / 2;
    *worst = make_panel(f, parent.start, middle, parent.left);
    panels.push_back(make_panel(f, middle, parent.end, parent.right));
  }
}

}  // namespace batten
