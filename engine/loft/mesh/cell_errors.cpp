// A new knot costs a whole line of control points, so the spans are chosen as in a greedy set cover: each time the one
// that cures the most for its cost.
#include "engine/loft/mesh/cell_errors.hpp"

namespace batten::engine::loft {

void CellErrors::add(SharedKnots::Place u, SharedKnots::Place v, double error, std::array<double, 2> sides) {
  Cell& cell = cells_[v.span * spans_[0] + u.span];
  const auto value = static_cast<float>(error);
  if (std::abs(value) > cell.worst) {
    cell.worst = std::abs(value);
    cell.sides = {static_cast<float>(sides[0]), static_cast<float>(sides[1])};
  }
  if (!(std::abs(error) <= worst_)) worst_ = std::isnan(error) ? HUGE_VAL : std::abs(error), worst_span_ = v.span;
  cell.squares += value * value;
  for (const std::size_t d : {0, 1}) {
    Mean& third = cell.thirds[d][std::clamp(static_cast<int>(3 * (d == 0 ? u : v).share), 0, 2)];
    third.sum += value, third.count += 1;
  }
}

/// By analysis of variance. What neither direction explains goes to the longer side.
double CellErrors::blame_on_u(const Cell& cell, double tol) {
  std::array<double, 2> explained{};
  double common = 0;
  for (const std::size_t d : {0, 1}) {
    double sum = 0, count = 0;
    for (const Mean& third : cell.thirds[d]) {
      if (third.count > 0) explained[d] += third.sum * third.sum / third.count;
      sum += third.sum, count += third.count;
    }
    common = sum * sum / count;
    explained[d] = std::max(explained[d] - common, 0.0);
  }
  const double rest = 0.5 * std::max(cell.squares - explained[0] - explained[1] - common / 2, 0.0) + 1e-30;
  const double share = (cell.sides[0] + 1e-30) / (cell.sides[0] + cell.sides[1] + 2e-30);
  // Halving a side that is not much longer than the tolerance seldom helps.
  const double on_u = (explained[0] + share * rest) * std::pow(std::min<double>(cell.sides[0], 6 * tol), 2);
  const double on_v =
      (explained[1] + (1 - share) * rest) * std::pow(std::clamp<double>(cell.sides[1], 2 * tol, 6 * tol), 2);
  return on_u / (on_u + on_v + 1e-300);
}

double CellErrors::worst_beside(std::size_t i, std::size_t j) const {
  float worst = 0;
  for (std::size_t row = j - std::min<std::size_t>(j, 1); row < std::min(j + 2, spans_[1]); ++row) {
    for (std::size_t column = i - std::min<std::size_t>(i, 1); column < std::min(i + 2, spans_[0]); ++column)
      worst = std::max(worst, cells_[row * spans_[0] + column].worst);
  }
  return worst;
}

std::array<std::vector<std::size_t>, 2> CellErrors::spans_to_split(double limit, double tol,
                                                                   const std::vector<bool>& divisible) const {
  struct Need {
    std::array<std::size_t, 2> spans;
    std::array<double, 2> gains;
  };
  std::vector<Need> needs;
  for (std::size_t index = 0; index < cells_.size(); ++index) {
    const Cell& cell = cells_[index];
    const std::size_t i = index % spans_[0], j = index / spans_[0];
    // A cell that is much better than its neighbour usually only rings from it.
    if (cell.worst <= limit || cell.worst < 0.7 * worst_beside(i, j)) continue;
    const double excess = (cell.worst - 0.8) * (cell.worst - 0.8);
    const bool can_u = cell.sides[0] > 0.2 * tol, can_v = divisible[j];
    const double on_u = !can_v ? 1 : !can_u ? 0 : blame_on_u(cell, tol);
    if (can_u || can_v)
      needs.push_back({{i, j}, {on_u > 0.25 ? on_u * excess : 0, on_u < 0.75 ? (1 - on_u) * excess : 0}});
  }
  std::array<std::vector<std::size_t>, 2> chosen;
  for (double growth = 0, first = 0; !needs.empty() && growth < (worst_ > 8 ? 0.7 : 0.3);) {
    std::array<std::vector<double>, 2> gains{std::vector<double>(spans_[0]), std::vector<double>(spans_[1])};
    std::array<double, 2> best{};
    std::array<std::size_t, 2> where{};
    for (const std::size_t d : {0, 1}) {
      for (const Need& need : needs) gains[d][need.spans[d]] += need.gains[d];
      where[d] = std::max_element(gains[d].begin(), gains[d].end()) - gains[d].begin();
      best[d] = gains[d][where[d]] * static_cast<double>(spans_[d] + 3);
    }
    const std::size_t d = best[0] >= best[1] ? 0 : 1;
    first = std::max(first, best[d]);
    if (!(best[d] > first / 50)) break;
    chosen[d].push_back(where[d]);
    growth += 1 / static_cast<double>(spans_[d] + 3);
    std::erase_if(needs, [&](const Need& need) { return need.spans[d] == where[d] && need.gains[d] > 0; });
  }
  return chosen;
}

}  // namespace batten::engine::loft
