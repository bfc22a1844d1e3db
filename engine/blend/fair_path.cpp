#include "engine/blend/fair_path.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "engine/core/aligned.hpp"
#include "engine/curves/basis.hpp"
#include "engine/curves/quadrature.hpp"
#include "kernels/curves/fair_path.hpp"
#include "kernels/curves/pack.hpp"

namespace batten::engine::blend {
namespace {

using kernels::most_path_dim;

/// In units of the gap. A sharper end is left to fade out over short spans, since it would throw the path wide.
constexpr double sharpest_end = 3, steepest_end = 16;
/// Below this cost a path is so gentle that no other start need be tried.
constexpr double gentle_cost = 1e5;
constexpr double most_descent_steps = 60, first_damping = 1e-4;

/// A cubic to descend from: its speed over the usual length, and a bow to one side, which a path needs to get round an
/// end that points away.
struct PathStart {
  double speed, bow;
};
constexpr PathStart path_starts[] = {{1, 0}, {1.8, 0}, {1.8, 1}, {1.8, -1}};

std::vector<double> scaled(std::span<const double> vector, double factor) {
  std::vector<double> result(vector.begin(), vector.end());
  for (double& value : result) value *= factor;
  return result;
}

/// The curvature vector that a path takes from an end.
std::vector<double> kept_bend(const BundlePoint& end, double gap) {
  return scaled(end.bend, std::min(sharpest_end / (end.length(end.bend) * gap), 1.0));
}

/// The derivatives 0 to `most` of the Bernstein polynomials.
void bernstein(int degree, double t, int most, double* values) {
  double knots[2 * kernels::most_path_degree + 2] = {};
  std::fill_n(knots + degree + 1, degree + 1, 1);
  basis_functions(knots, degree, degree, t, most, values);
}

/// `powers` is [degree + 1, dim].
void place_at(std::span<const double> powers, std::size_t dim, double t, double* place) {
  for (std::size_t c = 0; c < dim; ++c) {
    double value = 0;
    for (std::size_t i = powers.size() + c; i >= dim;) value = value * (t - 0.5) + powers[i -= dim];
    place[c] = value;
  }
}

}  // namespace

FairPath::FairPath(const BundlePoint& from, const BundlePoint& to, int continuity)
    : orders_{std::max(continuity, 2), continuity}, origin_(scaled(from.cartesian(0), 1)) {
  std::vector<double> chord = scaled(to.cartesian(0), 1);
  for (std::size_t i = 0; i < chord.size(); ++i) chord[i] -= origin_[i];
  gap_ = from.length(chord);
  start_bend = kept_bend(from, gap_);
  end_bend = kept_bend(to, gap_);
  const double goal = coordinates_of(scaled(chord, 1 / gap_), from)[0];
  std::vector<double> ends[] = {shape_of(from, start_bend, orders_[0]), shape_of(to, end_bend, orders_[1])};
  ends[1][0] = goal;
  const double cosines[] = {ends[0][most_path_dim], ends[1][most_path_dim]};
  if (dim() == 1 && std::min(cosines[0], cosines[1]) < 0) return;

  state_.resize(kernels::path_points_row(dim()) + (degree() + 1) * dim());
  for (int side = 0; side < 2; ++side) {
    turn_ += std::acos(std::clamp(cosines[side], -1.0, 1.0)) / 2;
    for (int k = 0; k < 4; ++k)
      std::copy_n(&ends[side][k * most_path_dim], dim(), &state_[kernels::path_ends + (4 * side + k) * dim()]);
    double& curvature = state_[kernels::path_end_curvature];
    curvature = std::max(curvature, norm(&ends[side][2 * most_path_dim], dim()));
  }
  state_[kernels::path_usual_length] = turn_ > 1e-6 ? std::min(turn_ / std::sin(turn_), kernels::longest_path / 2) : 1;
  start_descent();
}

int FairPath::degree() const { return orders_[0] + orders_[1] + 1 + kernels::free_path_points; }

int FairPath::spans() const {
  constexpr int fewest_spans = 8;
  return fewest_spans + int(4 * turn_);
}

/// The vector gets an axis of its own if it needs one.
std::vector<double> FairPath::coordinates_of(std::vector<double> vector, const BundlePoint& metric) {
  constexpr double least_part = 1e-9;
  std::vector<double> place(most_path_dim);
  for (int pass = 0; pass < 2; ++pass) {
    for (std::size_t k = 0; k < axes_.size(); ++k) {
      const double along = metric.inner(vector, axes_[k]);
      place[k] += along;
      for (std::size_t i = 0; i < vector.size(); ++i) vector[i] -= along * axes_[k][i];
    }
  }
  if (const double rest = metric.length(vector); rest > least_part) {
    place[axes_.size()] = rest;
    axes_.push_back(scaled(vector, 1 / rest));
  }
  return place;
}

/// The derivatives by arc length, as [4, most_path_dim]. The position is left at 0.
std::vector<double> FairPath::shape_of(const BundlePoint& end, std::span<const double> bend, int order) {
  std::vector<double> shape(4 * most_path_dim);
  double* const rows[] = {&shape[0], &shape[most_path_dim], &shape[2 * most_path_dim], &shape[3 * most_path_dim]};
  std::ranges::copy(coordinates_of(end.tangent, end), rows[1]);
  if (order >= 2) std::ranges::copy(coordinates_of(scaled(bend, gap_), end), rows[2]);
  if (order < 3) return shape;
  std::vector<double> change = scaled(end.cartesian(3), 1);
  const double along = end.inner(change, end.tangent), speed = end.speed;
  for (std::size_t i = 0; i < change.size(); ++i)
    change[i] = (change[i] - along * end.tangent[i] - 3 * speed * end.acceleration * end.bend[i]) * gap_ * gap_ /
                (speed * speed * speed);
  std::ranges::copy(coordinates_of(scaled(change, std::min(steepest_end / end.length(change), 1.0)), end), rows[3]);
  const double squared_bend = dot(rows[2], rows[2], most_path_dim);
  for (int c = 0; c < most_path_dim; ++c) rows[3][c] -= squared_bend * rows[1][c];
  return shape;
}

/// A far start first descends without the penalty on peaks, which would hold it where it is.
void FairPath::start_descent() {
  const PathStart start = path_starts[starts_++];
  const double speed = std::min(start.speed * state_[kernels::path_usual_length], 0.9 * kernels::longest_path);
  const double *const from = &state_[kernels::path_ends], *const to = from + 4 * dim();
  for (int j = orders_[0] + 1; j <= orders_[0] + kernels::free_path_points; ++j) {
    const auto share = [&](int k) {
      return j >= k && j - k <= degree() - 3 ? binomial(3, k) * binomial(degree() - 3, j - k) / binomial(degree(), j)
                                             : 0;
    };
    for (int c = 0; c < dim(); ++c) {
      state_[kernels::path_points_row(dim()) + j * dim() + c] =
          speed / 3 * (share(1) * from[dim() + c] - share(2) * to[dim() + c]) + (share(2) + share(3)) * to[c] +
          (c == 1 ? start.bow * speed / 2 : 0);
    }
  }
  state_[kernels::path_speed] = speed;
  state_[kernels::path_flattens] = start.speed > 1 ? 0 : 1;
  state_[kernels::path_damping] = first_damping;
  state_[kernels::path_steps_left] = most_descent_steps;
}

/// Returns true if another descent follows.
bool FairPath::end_descent() {
  if (std::exchange(state_[kernels::path_flattens], 1) == 0) {
    state_[kernels::path_damping] = first_damping;
    state_[kernels::path_steps_left] = most_descent_steps;
    return true;
  }
  if (state_[kernels::path_cost] < cost_) {
    const int order = degree() + 1;
    double basis[(kernels::most_path_degree + 1) * (kernels::most_path_degree + 1)], factor = 1;
    bernstein(degree(), 0.5, degree(), basis);
    std::vector<double> powers(order * dim());
    for (int k = 0; k < order; factor /= ++k) {
      for (int j = 0; j < order; ++j) basis[k * order + j] *= factor;
      combine_rows(&basis[k * order], order, &state_[kernels::path_points_row(dim())], dim(), &powers[k * dim()]);
    }
    if (is_regular(powers, state_[kernels::path_speed])) {
      powers_ = std::move(powers);
      speed_ = state_[kernels::path_speed];
      cost_ = state_[kernels::path_cost];
    }
  }
  if (cost_ < gentle_cost || starts_ == std::size(path_starts)) return false;
  start_descent();
  return true;
}

/// False if the path all but stops or has a kink somewhere, which the nodes of the cost may step over.
bool FairPath::is_regular(std::span<const double> powers, double speed) const {
  constexpr int looks = 100;
  constexpr double least_speed = 0.4, most_turn = 0.5;
  double last[most_path_dim] = {}, next[most_path_dim], heading[most_path_dim];
  std::copy_n(&state_[kernels::path_ends + dim()], dim(), heading);
  for (int look = 1; look <= looks; ++look) {
    place_at(powers, dim(), 1.0 * look / looks, next);
    const double step = distance(last, next, dim());
    double squared_turn = 0;
    for (int c = 0; c < dim(); ++c) {
      const double own = (next[c] - std::exchange(last[c], next[c])) / step;
      squared_turn += std::pow(own - std::exchange(heading[c], own), 2);
    }
    if (!(looks * step > least_speed * speed && squared_turn <= most_turn * most_turn)) return false;
  }
  return true;
}

void FairPath::evaluate(double way, double* points) const {
  double place[most_path_dim];
  place_at(powers_, dim(), way / length(), place);
  std::ranges::copy(origin_, points);
  for (int k = 0; k < dim(); ++k) {
    for (std::size_t i = 0; i < origin_.size(); ++i) points[i] += gap_ * place[k] * axes_[k][i];
  }
}

void FairPath::find_all(std::span<FairPath* const> paths) {
  for (int dim = 1; dim <= most_path_dim; ++dim) {
    std::vector<FairPath*> alike;
    for (FairPath* path : paths) {
      if (!path->state_.empty() && path->dim() == dim) alike.push_back(path);
    }
    if (!alike.empty()) find_alike(alike);
  }
}

/// A lane whose search has ended takes the next path. Spare lanes repeat the last.
void FairPath::find_alike(std::span<FairPath* const> paths) {
  const FairPath& model = *paths[0];
  const int order = model.degree() + 1;
  const std::span<const GaussNode> nodes = gauss_rule(kernels::path_nodes);
  std::vector<double> basis;
  for (const GaussNode node : nodes) {
    double values[4 * (kernels::most_path_degree + 1)];
    bernstein(model.degree(), node.at, 3, values);
    basis.insert(basis.end(), values + order, values + 4 * order);
  }
  const std::size_t lanes = kernels::double_lanes(), size = model.state_.size();
  AlignedBuffer<double> packed;
  packed.reserve(lanes * size);
  std::vector<FairPath*> active;
  while (!active.empty() || !paths.empty()) {
    for (; active.size() < lanes && !paths.empty(); paths = paths.subspan(1)) active.push_back(paths[0]);
    kernels::LaneArrays<const double> sources;
    kernels::LaneArrays<double> targets;
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      double* const state = active[std::min(lane, active.size() - 1)]->state_.data();
      sources.set(lane, state, size);
      targets.set(lane, state, size);
    }
    kernels::pack_lanes(sources, packed.data());
    kernels::descend_paths(
        {model.dim(), {model.orders_[0], model.orders_[1]}, nodes.data(), basis.data(), packed.data()});
    kernels::unpack_lanes(packed.data(), targets);
    std::erase_if(active,
                  [](FairPath* path) { return path->state_[kernels::path_steps_left] == 0 && !path->end_descent(); });
  }
}

}  // namespace batten::engine::blend
