// Each row of the net is first summed along v, and those sums then along u. On a grid the first step is shared by all
// values of u, which leaves degree + 1 multiply-adds for each coordinate of a point.
//
// Coordinates are taken relative to the first control point, so that derivatives keep their digits far from the origin.
#include "kernels/surfaces/evaluate.hpp"

#include "kernels/simd.hpp"

namespace batten::kernels::BATTEN_ISA {
namespace {

using Real = Vec<double>;
constexpr std::size_t real_lanes = lanes<double>;
constexpr int most_basis = surface_max_degree + 1;

/// The six partial derivatives, by their orders in u and in v, and how many of them each total order has.
constexpr int order_in_u[6] = {0, 1, 0, 2, 1, 0};
constexpr int order_in_v[6] = {0, 0, 1, 0, 1, 2};
constexpr int partial_count[3] = {1, 3, 6};

/// The basis functions that act in each lane, by derivative.
using LaneBasis = Real[3][most_basis];
/// Homogeneous coordinates of the partial derivatives.
using Partials = Real[6][4];

/// Up to a vector of sites, filled up with copies of the last.
struct LaneSites {
  double at[real_lanes];
  std::size_t first[real_lanes];
  std::size_t count;
};

BATTEN_INLINE LaneSites take_sites(SurfaceSites sites, std::size_t first) {
  LaneSites taken;
  taken.count = sites.count - first < real_lanes ? sites.count - first : real_lanes;
  for (std::size_t lane = 0; lane < real_lanes; ++lane) {
    const std::size_t i = first + (lane < taken.count ? lane : taken.count - 1);
    taken.at[lane] = sites.at[i];
    taken.first[lane] = sites.first[i];
  }
  return taken;
}

BATTEN_INLINE Real gather_lanes(const double* values, const std::size_t* index, std::size_t stride) {
  double picked[real_lanes];
  for (std::size_t lane = 0; lane < real_lanes; ++lane) picked[lane] = values[index[lane] * stride];
  return load(picked);
}

/// The recurrence of Cox and de Boor. Derivative k takes its last k steps in the differentiated form.
void lane_basis(const double* knots, int degree, const LaneSites& sites, int order, LaneBasis& basis) {
  Real near[2 * surface_max_degree];
  for (int i = 0; i < 2 * degree; ++i) near[i] = gather_lanes(knots + i + 1, sites.first, 1);
  const Real t = load(sites.at);
  for (int k = 0; k <= order; ++k) basis[k][0] = Real(k <= degree ? 1.0 : 0.0);
  for (int step = 1; step <= degree; ++step) {
    Real carried[3] = {Real(0.0), Real(0.0), Real(0.0)};
    for (int i = 0; i < step; ++i) {
      const Real low = near[degree - step + i];
      const Real high = near[degree + i];
      const Real scale = Real(1.0) / (high - low);
      for (int k = 0; k <= order; ++k) {
        const Real share = basis[k][i] * scale;
        const bool differentiate = step + k > degree;
        const Real rise = differentiate ? Real(static_cast<double>(step)) : t - low;
        const Real fall = differentiate ? -rise : high - t;
        basis[k][i] = mul_add(fall, share, carried[k]);
        carried[k] = rise * share;
      }
    }
    for (int k = 0; k <= order; ++k) basis[k][step] = carried[k];
  }
}

/// Sums degree_v + 1 control points from `first` in each lane. `basis(k, j)` gives the factors.
template <class Basis>
BATTEN_INLINE void sum_along_v(const SurfaceNet& net, const std::size_t* first, int order, const Basis& basis,
                               Real (&sums)[3][4]) {
  for (int k = 0; k <= order; ++k) sums[k][0] = sums[k][1] = sums[k][2] = sums[k][3] = Real(0.0);
  for (int j = 0; j <= net.degree_v; ++j) {
    Real point[4];
    point[3] = net.weights != nullptr ? gather_lanes(net.weights + j, first, 1) : Real(1.0);
    for (int c = 0; c < 3; ++c) {
      point[c] = (gather_lanes(net.points + 3 * j + c, first, 3) - Real(net.points[c])) * point[3];
    }
    for (int k = 0; k <= order; ++k) {
      for (int c = 0; c < 4; ++c) sums[k][c] = mul_add(basis(k, j), point[c], sums[k][c]);
    }
  }
}

/// The quotient rule.
BATTEN_INLINE void divide_out_weight(Partials& s, int order) {
  const Real scale = Real(1.0) / s[0][3];
  for (int c = 0; c < 3; ++c) {
    s[0][c] = s[0][c] * scale;
    for (int d = 1; d < partial_count[order]; ++d) {
      Real value = neg_mul_add(s[d][3], s[0][c], s[d][c]);
      if (d >= 3) {
        const int a = d == 5 ? 2 : 1;
        const int b = d == 3 ? 1 : 2;
        value = neg_mul_add(s[a][3], s[b][c], neg_mul_add(s[b][3], s[a][c], value));
      }
      s[d][c] = value * scale;
    }
  }
}

BATTEN_INLINE Real dot3(const Real* a, const Real* b) { return mul_add(a[0], b[0], mul_add(a[1], b[1], a[2] * b[2])); }

template <int Width>
BATTEN_INLINE void store_rows(double* to, const Real* columns, std::size_t count) {
  double rows[Width][real_lanes];
  for (int c = 0; c < Width; ++c) store(rows[c], columns[c]);
  for (std::size_t lane = 0; lane < count; ++lane) {
#pragma GCC unroll 3
    for (int c = 0; c < Width; ++c) to[Width * lane + c] = rows[c][lane];
  }
}

/// Normals, and curvatures from the two fundamental forms.
BATTEN_INLINE void store_shape(const Partials& s, double aspect, const SurfaceResults& results, std::size_t first,
                               std::size_t count) {
  Real normal[3] = {s[1][1] * s[2][2] - s[1][2] * s[2][1], s[1][2] * s[2][0] - s[1][0] * s[2][2],
                    s[1][0] * s[2][1] - s[1][1] * s[2][0]};
  const Real e = dot3(s[1], s[1]);
  const Real g = dot3(s[2], s[2]);
  const Real area = sqrt(dot3(normal, normal));
  const Real least_area = mul_add(e, Real(1e-10 / aspect), g * Real(1e-10 * aspect));
  const Real scale = Real(1.0) / select(area > least_area, area, Real(__builtin_nan("")));
  for (Real& component : normal) component = component * scale;
  if (results.normals != nullptr) store_rows<3>(results.normals + 3 * first, normal, count);
  if (results.gaussian == nullptr) return;
  const Real l = dot3(s[3], normal);
  const Real m = dot3(s[4], normal);
  const Real n = dot3(s[5], normal);
  const Real gaussian = (l * n - m * m) * scale * scale;
  const Real mean = (Real(0.5) * (e * n + g * l) - dot3(s[1], s[2]) * m) * scale * scale;
  store_rows<1>(results.gaussian + first, &gaussian, count);
  store_rows<1>(results.mean + first, &mean, count);
}

BATTEN_INLINE void store_results(const SurfaceNet& net, Partials& s, int order, const SurfaceResults& results,
                                 std::size_t first, std::size_t count) {
  if (net.weights != nullptr) divide_out_weight(s, order);
  for (int c = 0; c < 3; ++c) s[0][c] = s[0][c] + Real(net.points[c]);
  for (int d = 0; d < partial_count[order]; ++d) {
    if (results.partials[d] != nullptr) store_rows<3>(results.partials[d] + 3 * first, s[d], count);
  }
  if (order > 0 && (results.normals != nullptr || results.gaussian != nullptr)) {
    store_shape(s, net.aspect, results, first, count);
  }
}

/// One block of a grid's columns. It keeps the sums along v of the last degree_u + 1 rows of the net that were used.
class GridBlock {
 public:
  GridBlock(const SurfaceNet& net, SurfaceSites v, int order, double* scratch)
      : net_(net), v_(v), order_(order), basis_(scratch), sums_(scratch + 3 * surface_block * (net.degree_v + 1)) {
    for (std::size_t& row : held_) row = ~std::size_t{0};
    for (std::size_t j = 0; j < v.count; j += real_lanes) {
      LaneBasis basis;
      lane_basis(net.knots_v, net.degree_v, take_sites(v, j), order, basis);
      for (int k = 0; k <= order; ++k) {
        for (int i = 0; i <= net.degree_v; ++i) store(basis_ + (3 * i + k) * surface_block + j, basis[k][i]);
      }
    }
  }

  /// The sums of one row of the net, as [derivative, coordinate, column].
  const double* sums_of(std::size_t row) {
    const std::size_t slot = row % static_cast<std::size_t>(net_.degree_u + 1);
    double* sums = sums_ + slot * 12 * surface_block;
    if (held_[slot] == row) return sums;
    held_[slot] = row;
    for (std::size_t j = 0; j < v_.count; j += real_lanes) {
      LaneSites sites = take_sites(v_, j);
      for (std::size_t& first : sites.first) first += row * net_.nv;
      Real along[3][4];
      const auto basis = [&](int k, int i) { return load(basis_ + (3 * i + k) * surface_block + j); };
      sum_along_v(net_, sites.first, order_, basis, along);
      for (int k = 0; k <= order_; ++k) {
        for (int c = 0; c < 4; ++c) store(sums + (4 * k + c) * surface_block + j, along[k][c]);
      }
    }
    return sums;
  }

 private:
  const SurfaceNet& net_;
  SurfaceSites v_;
  int order_;
  double* basis_;
  double* sums_;
  std::size_t held_[most_basis];
};

/// One row of a block. `basis` holds the factors along u, as [function, derivative].
template <int Order>
void grid_row(const SurfaceNet& net, const double* const* sums, const double (*basis)[3], std::size_t columns,
              const SurfaceResults& results, std::size_t first) {
  for (std::size_t j = 0; j < columns; j += real_lanes) {
    Partials s;
    for (int d = 0; d < partial_count[Order]; ++d) {
      Real sum[4] = {Real(0.0), Real(0.0), Real(0.0), Real(0.0)};
      for (int i = 0; i <= net.degree_u; ++i) {
        const double* from = sums[i] + 4 * order_in_v[d] * surface_block + j;
        const Real factor(basis[i][order_in_u[d]]);
#pragma GCC unroll 4
        for (int c = 0; c < 4; ++c) sum[c] = mul_add(factor, load(from + c * surface_block), sum[c]);
      }
#pragma GCC unroll 4
      for (int c = 0; c < 4; ++c) s[d][c] = sum[c];
    }
    store_results(net, s, Order, results, first + j, columns - j < real_lanes ? columns - j : real_lanes);
  }
}

}  // namespace

void surface_scattered(const SurfaceNet& net, SurfaceSites u, SurfaceSites v, const SurfaceResults& results) {
  const int order = results.order;
  for (std::size_t first = 0; first < u.count; first += real_lanes) {
    const LaneSites in_u = take_sites(u, first);
    const LaneSites in_v = take_sites(v, first);
    LaneBasis basis_u;
    LaneBasis basis_v;
    lane_basis(net.knots_u, net.degree_u, in_u, order, basis_u);
    lane_basis(net.knots_v, net.degree_v, in_v, order, basis_v);
    Partials s;
    for (auto& partial : s) partial[0] = partial[1] = partial[2] = partial[3] = Real(0.0);
    for (int i = 0; i <= net.degree_u; ++i) {
      std::size_t start[real_lanes];
      for (std::size_t lane = 0; lane < real_lanes; ++lane) {
        start[lane] = (in_u.first[lane] + i) * net.nv + in_v.first[lane];
      }
      Real along[3][4];
      const auto basis = [&](int k, int j) { return basis_v[k][j]; };
      sum_along_v(net, start, order, basis, along);
      for (int d = 0; d < partial_count[order]; ++d) {
        for (int c = 0; c < 4; ++c) s[d][c] = mul_add(basis_u[order_in_u[d]][i], along[order_in_v[d]][c], s[d][c]);
      }
    }
    store_results(net, s, order, results, first, in_u.count);
  }
}

void surface_grid(const SurfaceNet& net, SurfaceSites u, SurfaceSites v, double* scratch,
                  const SurfaceResults& results) {
  const int order = results.order;
  const auto row = order == 0 ? grid_row<0> : order == 1 ? grid_row<1> : grid_row<2>;
  for (std::size_t column = 0; column < v.count; column += surface_block) {
    const std::size_t columns = v.count - column < surface_block ? v.count - column : surface_block;
    GridBlock block(net, {v.at + column, v.first + column, columns}, order, scratch);
    for (std::size_t first = 0; first < u.count; first += real_lanes) {
      const LaneSites sites = take_sites(u, first);
      LaneBasis basis;
      lane_basis(net.knots_u, net.degree_u, sites, order, basis);
      double by_lane[3][most_basis][real_lanes];
      for (int k = 0; k <= order; ++k) {
        for (int i = 0; i <= net.degree_u; ++i) store(by_lane[k][i], basis[k][i]);
      }
      for (std::size_t lane = 0; lane < sites.count; ++lane) {
        const double* sums[most_basis];
        double factors[most_basis][3];
        for (int i = 0; i <= net.degree_u; ++i) {
          sums[i] = block.sums_of(sites.first[lane] + i);
          for (int k = 0; k <= order; ++k) factors[i][k] = by_lane[k][i][lane];
        }
        row(net, sums, factors, columns, results, (first + lane) * v.count + column);
      }
    }
  }
}

}  // namespace batten::kernels::BATTEN_ISA
