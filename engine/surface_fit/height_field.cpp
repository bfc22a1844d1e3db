#include "engine/surface_fit/height_field.hpp"

#include <numeric>

#include "engine/core/failure.hpp"
#include "engine/curves/basis.hpp"
#include "engine/curves/knots.hpp"
#include "engine/curves/quadrature.hpp"
#include "engine/geometry/banded.hpp"

namespace batten::engine::surface_fit {
namespace {

/// For the orders 0 to 2, the integrals over one span of the products of its basis functions' derivatives.
using SpanProducts = std::array<std::array<std::array<double, 4>, 4>, 3>;

std::vector<SpanProducts> span_products(const std::vector<double>& knots) {
  std::vector<SpanProducts> products(knots.size() - 7);
  for (std::size_t span = 0; span < products.size(); ++span) {
    const double start = knots[span + 3], width = knots[span + 4] - start;
    for (const GaussNode& node : gauss_rule(4)) {
      double basis[3][4];
      basis_functions(knots, 3, span + 3, start + node.at * width, 2, basis[0]);
      for (int order = 0; order < 3; ++order) {
        for (int k = 0; k < 16; ++k)
          products[span][order][k / 4][k % 4] += node.weight * width * basis[order][k / 4] * basis[order][k % 4];
      }
    }
  }
  return products;
}

}  // namespace

HeightField::HeightField(const std::vector<double>& breaks_x, const std::vector<double>& breaks_y) {
  for (const int d : {0, 1}) {
    const std::vector<double>& breaks = d == 0 ? breaks_x : breaks_y;
    knots_[d] = clamped_knots(std::span(breaks).subspan(1, breaks.size() - 2), {breaks.front(), breaks.back()}, 3);
  }
  strides_ =
      spans(0) >= spans(1) ? std::array<std::size_t, 2>{spans(1) + 3, 1} : std::array<std::size_t, 2>{1, spans(0) + 3};
}

HeightField::Place HeightField::locate(Vec3 point) const {
  Place place;
  for (const int d : {0, 1}) {
    const double at = d == 0 ? point.x : point.y;
    place.cell[d] = find_span(knots_[d], 3, at) - 3;
    basis_functions(knots_[d], 3, place.cell[d] + 3, at, 1, place.basis[d].data());
  }
  return place;
}

void HeightField::fit(std::span<const Vec3> points, std::span<const Place> places, std::span<const double> weights,
                      double stiffness) {
  using Block = std::array<std::array<double, 16>, 16>;
  std::vector<Block> cells(spans(0) * spans(1));
  heights_.assign((spans(0) + 3) * (spans(1) + 3), 0);
  for (std::size_t n = 0; n < points.size(); ++n) {
    const Place& place = places[n];
    double shares[16];
    for (int k = 0; k < 16; ++k) shares[k] = place.basis[0][k / 4] * place.basis[1][k % 4];
    Block& block = cells[place.cell[0] * spans(1) + place.cell[1]];
    for (int k = 0; k < 16; ++k) {
      const double pull = weights[n] * shares[k];
      heights_[index(place.cell[0] + k / 4, place.cell[1] + k % 4)] += pull * points[n].z;
      for (int l = 0; l < 16; ++l) block[k][l] += pull * shares[l];
    }
  }
  const auto count = static_cast<double>(cells.size());
  const double mean_area = (knots_[0].back() - knots_[0][0]) * (knots_[1].back() - knots_[1][0]) / count;
  const double mean_weight = std::max(1.0, std::accumulate(weights.begin(), weights.end(), 0.0) / count);
  const std::vector<SpanProducts> along_x = span_products(knots_[0]), along_y = span_products(knots_[1]);
  SymmetricBandedMatrix matrix(heights_.size(), index(3, 3));
  for (std::size_t cell = 0; cell < cells.size(); ++cell) {
    const std::size_t i = cell / spans(1), j = cell % spans(1);
    const SpanProducts &x = along_x[i], &y = along_y[j];
    // Narrow cells are left limp, so that splitting them always lets the spline turn more sharply.
    const double narrow = std::min(width(0, i), width(1, j));
    const double weight =
        stiffness * mean_weight * std::min(mean_area, 16 * std::pow(narrow, 4) / (width(0, i) * width(1, j)));
    for (int k = 0; k < 256; ++k) {
      const int a = k / 64, b = k / 16 % 4, c = k / 4 % 4, d = k % 4;
      const std::size_t row = index(i + a, j + b), column = index(i + c, j + d);
      if (column < row) continue;
      const double energy = x[2][a][c] * y[0][b][d] + 2 * x[1][a][c] * y[1][b][d] + x[0][a][c] * y[2][b][d];
      matrix(row, column) += cells[cell][k / 16][k % 16] + weight * energy;
    }
  }
  if (!matrix.solve(heights_)) throw Failure(Status::unstable, "the points do not determine a surface");
}

double HeightField::miss(Vec3 point, const Place& place) const {
  double height = 0, by_x = 0, by_y = 0;
  for (int a = 0; a < 4; ++a) {
    double value = 0, slope = 0;
    for (int b = 0; b < 4; ++b) {
      const double own = heights_[index(place.cell[0] + a, place.cell[1] + b)];
      value += place.basis[1][b] * own, slope += place.basis[1][4 + b] * own;
    }
    height += place.basis[0][a] * value, by_x += place.basis[0][4 + a] * value, by_y += place.basis[0][a] * slope;
  }
  return (point.z - height) / std::sqrt(1 + by_x * by_x + by_y * by_y);
}

Surface HeightField::surface() const {
  Surface result{
      .degree_u = 3, .degree_v = 3, .nu = spans(0) + 3, .nv = spans(1) + 3, .knots_u = knots_[0], .knots_v = knots_[1]};
  const auto greville = [&](int d, std::size_t i) {
    return (knots_[d][i + 1] + knots_[d][i + 2] + knots_[d][i + 3]) / 3;
  };
  for (std::size_t i = 0; i < result.nu; ++i) {
    for (std::size_t j = 0; j < result.nv; ++j)
      result.control_points.insert(result.control_points.end(),
                                   {greville(0, i), greville(1, j), heights_[index(i, j)]});
  }
  for (std::vector<double>* knots : {&result.knots_u, &result.knots_v}) {
    const double start = knots->front(), end = knots->back();
    for (double& knot : *knots) knot = (knot - start) / (end - start);
  }
  return result;
}

}  // namespace batten::engine::surface_fit
