// Tangent distance minimisation (Wang, Pottmann and Liu 2006): a point holds the surface firmly along its normal and
// loosely within its tangent plane, so that the surface can slide its knots to where the shape needs them. The points
// keep their parameters. Moving those to their feet would save a few more knots, but lets the net drift into folds.
#include "engine/loft/mesh/net_step.hpp"

#include "engine/geometry/chain_equations.hpp"
#include "engine/loft/mesh/row_misses.hpp"

namespace batten::engine::loft {
namespace {

/// The stiffness of the tethers on control points, and on sides as long as the tolerance, as shares of that of the
/// data.
constexpr double point_tether = 0.02;
constexpr double side_tether = 0.1;

/// The shares that three neighbouring control points have in the middle one's offset from the line of the others.
std::array<double, 3> kink_shares(const std::vector<double>& params, std::size_t first) {
  const double part = (params[first + 1] - params[first]) / (params[first + 2] - params[first]);
  return {part - 1, 1, -part};
}

/// What the data weigh at one control point.
struct Support {
  double stiffness = 0;
  double force = 0;  ///< The stiffness times the allowance.
};

/// How many of the lists have a cell that each control point acts on.
std::vector<int> counts_in(const std::vector<std::vector<Cell>>& lists, const TubeNet& net) {
  const std::size_t nu = net.surface().nu;
  const auto acting = [](const SharedKnots& knots, Interval range) {
    return std::pair(knots.locate(range.start, 0).span, knots.locate(std::nextafter(range.end, 0), 0).span + 4);
  };
  std::vector<int> counts(nu * net.surface().nv);
  for (const std::vector<Cell>& cells : lists) {
    std::vector<bool> marks(counts.size());
    for (const Cell& cell : cells) {
      const auto columns = acting(net.along(), cell.u), rows = acting(net.across(), cell.v);
      for (std::size_t j = rows.first; j < rows.second; ++j) {
        for (std::size_t i = columns.first; i < columns.second; ++i) marks[j * nu + i] = true;
      }
    }
    for (std::size_t i = 0; i < counts.size(); ++i) counts[i] += marks[i] ? 1 : 0;
  }
  return counts;
}

/// The data at each control point's own parameters are the net of Schoenberg's approximation, which is rough, but never
/// folds or overshoots. The net is drawn slightly toward that one, and the short sides of its control polygons strongly
/// toward those of that one.
void add_tethers(const std::vector<Row>& rows, const TubeNet& net, const std::vector<Support>& supports,
                 const std::vector<std::vector<Cell>>& crossings, double tol, NetEquations& equations) {
  const std::vector<double> along = control_params(net.along()), across = control_params(net.across());
  const std::vector<int> counts = counts_in(crossings, net);
  const bool closed = net.along().closed();
  const std::size_t nu = along.size();
  const std::array one{1.0};
  std::vector<Vec3> targets(nu);
  for (std::size_t j = 0; j < across.size(); ++j) {
    const auto above =
        std::partition_point(rows.begin() + 1, rows.end() - 1, [&](const Row& row) { return row.v < across[j]; });
    const Row& below = *(above - 1);
    const double part = (across[j] - below.v) / (above->v - below.v);
    for (std::size_t i = 0; i < nu; ++i)
      targets[i] = mix(below.at(along[i], closed), above->at(along[i], closed), part);
    for (std::size_t i = 0; i < nu; ++i) {
      const Vec3 offset = targets[i] - net.point(i, j);
      const Support support = supports[j * nu + i];
      const double stiffness = support.stiffness + 0.05 / (tol * tol), force = support.force + 0.05 / tol;
      double weight = point_tether * std::min(stiffness, force / (std::hypot(offset.x, offset.y) + 1e-300));
      if (const int count = counts[j * nu + i]; count >= 3)
        weight += 0.1 * std::pow(4, std::min(count, 8) - 3) * stiffness;
      equations.add(i, one, j, one, {weight, 0, weight, weight * offset.x, weight * offset.y});
      if (i + 1 == nu) break;
      const Vec3 side = targets[i + 1] - targets[i], change = side - (net.point(i + 1, j) - net.point(i, j));
      const int count = std::min(counts[j * nu + i], counts[j * nu + i + 1]);
      const double share = side_tether * tol * tol / (dot(side, side) + 0.01 * tol * tol);
      const double hold = (stiffness + supports[j * nu + i + 1].stiffness) / 2 *
                          (count == 0 ? share : (share + 0.03) * std::pow(4, std::min(count, 6)));
      equations.add(i, std::array{-1.0, 1.0}, j, one, {hold, 0, hold, hold * change.x, hold * change.y});
    }
  }
}

/// Lawson's reweighting, which moves a least-squares fit toward the least worst miss.
void reweigh(Row& row, const std::vector<Miss>& misses) {
  for (std::size_t first = 0, end = 0; first < misses.size(); first = end) {
    double worst = 0;
    for (; end < misses.size() && misses[end].grip == misses[first].grip; ++end)
      worst = std::max(worst, std::abs(misses[end].error));
    Grip& grip = row.grips[misses[first].grip];
    worst *= grip.relevance;
    grip.weight = std::clamp(grip.weight * (worst > 3 ? 0.8 : std::clamp(worst * worst / 0.55, 0.8, 1.8)), 1.0, 25.0);
  }
}

}  // namespace

void fit_heights(const std::vector<Row>& rows, TubeNet& net) {
  const SharedKnots& knots = net.across();
  const std::vector<double> params = control_params(knots);
  const double bottom = rows.front().points[0].z, top = rows.back().points[0].z;
  ChainEquations equations(params.size(), 3, 1, false);
  for (const Row& row : rows) {
    if (!row.used) continue;
    const SharedKnots::Place place = knots.locate(row.v, 0);
    const double share = (row.points[0].z - bottom) / (top - bottom);
    equations.minimise(place.span, knots.basis(place), &share);
  }
  for (std::size_t j = 0; j + 2 < params.size(); ++j) equations.minimise(j, kink_shares(params, j), nullptr, 1e-3);
  const double ends[] = {0, 1};
  equations.hold_ends(&ends[0], &ends[1]);
  std::vector<double> heights = equations.solve();
  // Sorting makes them rise, and a little of v makes them do so strictly.
  std::sort(heights.begin() + 1, heights.end() - 1);
  for (std::size_t j = 1; j + 1 < heights.size(); ++j)
    heights[j] = std::lerp(std::clamp(heights[j], 0.0, 1.0), params[j], 1e-4);
  heights.front() = 0, heights.back() = 1;
  for (double& height : heights) height = std::lerp(bottom, top, height);
  net.set_heights(heights);
}

void improve_net(std::vector<Row>& rows, TubeNet& net, const std::vector<std::vector<Cell>>& crossings, double tol) {
  fit_heights(rows, net);
  const std::size_t nu = net.surface().nu;
  NetEquations equations = net.equations();
  std::vector<Support> supports(nu * net.surface().nv);
  RowMisses misses;
  for (Row& row : rows) {
    if (!row.used) continue;
    misses.measure(row, net);
    reweigh(row, misses.all());
    RowEquations springs(nu);
    std::vector<Support> own(nu);
    for (const Miss& miss : misses.all()) {
      const Grip grip = row.grips[miss.grip];
      const double weight = grip.weight * grip.relevance * grip.relevance;
      const SharedKnots::Shares shares = net.along().basis(miss.place);
      springs.add(miss.place.span, shares, spring_of(miss, weight));
      const double allowance = std::min(miss.allowance.normal, miss.allowance.in_plane);
      for (std::size_t k = 0; k < 4; ++k) {
        own[miss.place.span + k].stiffness += shares[k] * weight / (allowance * allowance);
        own[miss.place.span + k].force += shares[k] * weight / allowance;
      }
    }
    const SharedKnots::Place v = net.across().locate(row.v, 0);
    const SharedKnots::Shares shares = net.across().basis(v);
    equations.add(v.span, shares, springs);
    for (std::size_t k = 0; k < 4; ++k) {
      for (std::size_t i = 0; i < nu; ++i) {
        supports[(v.span + k) * nu + i].stiffness += shares[k] * own[i].stiffness;
        supports[(v.span + k) * nu + i].force += shares[k] * own[i].force;
      }
    }
  }
  add_tethers(rows, net, supports, crossings, tol, equations);
  net.move(equations.solve(25));
}

}  // namespace batten::engine::loft
