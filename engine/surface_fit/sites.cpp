#include "engine/surface_fit/sites.hpp"

#include <algorithm>

#include "engine/curves/basis.hpp"
#include "engine/curves/knots.hpp"
#include "engine/geometry/chain_equations.hpp"

namespace batten::engine::surface_fit {

void row_at(const Curve& spline, double t, double* row) {
  const std::size_t width = spline.dim, span = find_span(spline.knots, spline.degree, t);
  double basis[4];
  basis_functions(spline.knots, spline.degree, span, t, 0, basis);
  combine_rows(basis, spline.degree + 1, &spline.control_points[(span - spline.degree) * width], width, row);
}

Sites::Sites(std::span<const double> steps, bool periodic)
    : periodic_(periodic), degree_(static_cast<int>(std::min<std::size_t>(3, steps.size()))) {
  for (const double step : steps) params_.push_back(params_.back() + step);
  const double total = params_.back();
  for (double& t : params_) t /= total;
}

Breaks Sites::fewest_breaks() const {
  const auto last = static_cast<double>(size() - 1);
  if (!periodic_) return {{0, last}, Interval{2, last - 2}};  // The not-a-knot condition.
  return {{0, std::round(last / 4), std::round(last / 2), std::round(3 * last / 4), last}, Interval{1, last - 1}};
}

Breaks Sites::all_breaks() const {
  const std::size_t margin = periodic_ ? 1 : 2;
  Breaks breaks{{0}, fewest_breaks().whole_numbers};
  for (std::size_t site = margin; site + margin < size(); ++site) breaks.at.push_back(static_cast<double>(site));
  breaks.at.push_back(static_cast<double>(size() - 1));
  return breaks;
}

std::vector<double> Sites::knots_on(const Breaks& breaks) const {
  std::vector<double> starts(breaks.spans());
  for (std::size_t i = 0; i < starts.size(); ++i) starts[i] = params_[static_cast<std::size_t>(breaks.at[i])];
  return periodic_ ? periodic_knots(starts, 1, degree_) : clamped_knots(std::span(starts).subspan(1), {0, 1}, degree_);
}

Curve Sites::fit(const Breaks& breaks, std::span<const double> rows, std::span<const double> weights) const {
  const std::size_t width = rows.size() / size();
  const std::size_t distinct = periodic_ ? size() - 1 : size();
  const std::size_t unknowns = breaks.spans() + (periodic_ ? 0 : degree_);
  Curve spline{.degree = degree_, .dim = static_cast<int>(width), .knots = knots_on(breaks), .closed = periodic_};
  ChainEquations equations(unknowns, degree_, width, periodic_);
  double basis[4];
  const std::span<const double> shares(basis, degree_ + 1);
  for (std::size_t site = 0; site < distinct; ++site) {
    const std::size_t span = find_span(spline.knots, degree_, params_[site]);
    basis_functions(spline.knots, degree_, span, params_[site], 0, basis);
    if (unknowns == distinct) {
      equations.require(periodic_ ? site + 1 : site, span - degree_, shares, &rows[site * width]);
    } else {
      equations.minimise(span - degree_, shares, &rows[site * width], weights.empty() ? 1 : weights[site]);
    }
  }
  if (!periodic_) equations.hold_ends(rows.data(), &rows[rows.size() - width]);
  spline.control_points = equations.solve();
  return spline;
}

std::vector<double> Sites::values_of(const Curve& spline) const {
  const std::size_t width = spline.dim;
  std::vector<double> rows(size() * width);
  for (std::size_t site = 0; site < size(); ++site) row_at(spline, params_[site], &rows[site * width]);
  return rows;
}

SpanErrors Sites::by_span(const Breaks& breaks, std::span<const double> errors) {
  SpanErrors excess(breaks.spans());
  for (std::size_t span = 0; span < excess.size(); ++span) {
    const auto last = static_cast<std::size_t>(breaks.at[span + 1]);
    for (auto site = static_cast<std::size_t>(breaks.at[span]); site <= last; ++site)
      worsen(excess[span], errors[site]);
  }
  return excess;
}

}  // namespace batten::engine::surface_fit
