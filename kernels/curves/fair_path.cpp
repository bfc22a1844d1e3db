#include "kernels/curves/fair_path.hpp"

#include "kernels/curves/vectors.hpp"

namespace batten::kernels::BATTEN_ISA::curves {
namespace {

/// The weights, beside that of the variation, of an uneven speed and of a peak of curvature.
constexpr double speed_weight = 30, peak_weight = 10;
/// A form that is free of scale would trade a bend for a wide loop. So the cost rises steeply beyond this multiple of
/// the usual length.
constexpr double free_detour = 1.6;

/// The residuals at one node, and how they change. `Dim` is 0 where the dimension is read at run time.
template <int Dim>
class PathNode {
 public:
  static constexpr int most_dim = Dim > 0 ? Dim : most_path_dim;
  using Derivatives = V[3][most_dim];

  BATTEN_INLINE PathNode(const Derivatives& d, int dim, const V* state, V length, double root_weight)
      : d_(d), dim_(dim) {
    per_squared_speed_ = V(1.0) / dot(d[0], d[0], dim);
    speed = sqrt(dot(d[0], d[0], dim));
    second_ = dot(d[0], d[1], dim) * per_squared_speed_;
    third_ = dot(d[0], d[2], dim) * per_squared_speed_;
    const V slow = length * speed * per_squared_speed_, fast = speed / length;
    scale_ = V(root_weight) * length * sqrt(slow) * per_squared_speed_;
    BATTEN_EACH (int c = 0; c < dim; ++c) {
      across_[c] = neg_mul_add(second_, d[0][c], d[1][c]);
      residuals[c] = scale_ * neg_mul_add(second_ * V(3.0), across_[c], neg_mul_add(third_, d[0][c], d[2][c]));
    }
    residuals[dim] = V(speed_weight * root_weight) * (fast - slow);
    speed_rate_ = V(speed_weight * root_weight) * (fast + slow);
    const V bend = sqrt(dot(across_, across_, dim)), curvature = bend * per_squared_speed_;
    const V excess = length * greater(curvature - state[path_end_curvature], V(0.0));
    const V pull = V(peak_weight * root_weight) * state[path_flattens] * excess;
    residuals[dim + 1] = pull * excess;
    peak_rate_ = V(2.0) * pull * length * curvature;
    per_squared_bend_ = V(1.0) / mul_add(bend, bend, V(1e-300));
  }

  /// For a change `e` of the derivatives, and a relative change of the length. Returns that of the speed.
  BATTEN_INLINE V differentiate(const Derivatives& e, V stretch, V* changes) const {
    const int dim = Dim > 0 ? Dim : dim_;
    const V gain = dot(d_[0], e[0], dim) * per_squared_speed_, twice = gain + gain;
    const V second = neg_mul_add(twice, second_, (dot(e[0], d_[1], dim) + dot(d_[0], e[1], dim)) * per_squared_speed_);
    const V third = neg_mul_add(twice, third_, (dot(e[0], d_[2], dim) + dot(d_[0], e[2], dim)) * per_squared_speed_);
    const V growth = neg_mul_add(gain, V(2.5), stretch * V(1.5));
    V bending(0.0);
    BATTEN_EACH (int c = 0; c < dim; ++c) {
      const V across = neg_mul_add(second, d_[0][c], neg_mul_add(second_, e[0][c], e[1][c]));
      const V straight = neg_mul_add(third, d_[0][c], neg_mul_add(third_, e[0][c], e[2][c]));
      const V change = neg_mul_add(V(3.0), mul_add(second, across_[c], second_ * across), straight);
      changes[c] = mul_add(scale_, change, growth * residuals[c]);
      bending = mul_add(across, across_[c], bending);
    }
    changes[dim] = speed_rate_ * (gain - stretch);
    changes[dim + 1] =
        mul_add(stretch + stretch, residuals[dim + 1], peak_rate_ * mul_add(bending, per_squared_bend_, -twice));
    return gain;
  }

  V speed;
  V residuals[most_dim + 2];

 private:
  const Derivatives& d_;
  int dim_;
  V per_squared_speed_, per_squared_bend_, second_, third_, scale_, speed_rate_, peak_rate_, across_[most_dim];
};

template <int Dim>
class PathDescent {
 public:
  explicit PathDescent(const PathLanes& in)
      : in_(in), state_(vectors(in.state)), degree_(in.orders[0] + in.orders[1] + 1 + free_path_points) {}

  void run() {
    // Near the end a step gains little in the cost, and less in the shape.
    constexpr double least_gain = 1e-6, settled_damping = 1e-4, most_damping = 1e8;
    V *const points = state_ + path_points_row(dim()), &length = state_[path_speed], &damping = state_[path_damping];
    set_ends(length, false, points);
    for (auto has_moved = V(1.0) > V(0.0);;) {
      if (any(has_moved)) linearise(points, length);
      V step[most_unknowns], trial[(most_path_degree + 1) * most_dim];
      solve(damping, step);
      // This factor is positive, and agrees with the exponential up to the second order.
      const V trial_length = length * (step[0] + sqrt(mul_add(step[0], step[0], V(1.0))));
      set_ends(trial_length, false, trial);
      for (int i = 1, at = first_free(); i < unknowns(); ++i, ++at) trial[at] = points[at] + step[i];
      const V cost = state_[path_cost], lower = cost_of(trial, trial_length);
      has_moved = lower <= cost && trial_length < V(longest_path);
      for (int i = 0; i < (degree_ + 1) * dim(); ++i) points[i] = select(has_moved, trial[i], points[i]);
      length = select(has_moved, trial_length, length);
      state_[path_cost] = select(has_moved, lower, cost);
      const auto is_settled =
          has_moved && cost - lower <= V(least_gain) * (cost + V(least_gain)) && damping < V(settled_damping);
      damping = damping * select(has_moved, V(0.125), V(8.0));
      V& left = state_[path_steps_left];
      left = select(is_settled || damping > V(most_damping), V(0.0), select(has_moved, left - V(1.0), left));
      if (any(left == V(0.0))) return;
    }
  }

 private:
  using Node = PathNode<Dim>;
  static constexpr int most_dim = Node::most_dim, most_unknowns = 1 + free_path_points * most_dim;

  BATTEN_INLINE int dim() const { return Dim > 0 ? Dim : in_.dim; }
  BATTEN_INLINE int unknowns() const { return 1 + free_path_points * dim(); }
  BATTEN_INLINE int first_free() const { return (in_.orders[0] + 1) * dim(); }
  BATTEN_INLINE V share(int node, int order, int point) const {
    return V(in_.basis[(3 * node + order) * (degree_ + 1) + point]);
  }

  /// Sets the control points that the ends fix, or their derivatives by the logarithm of the speed.
  void set_ends(V speed, bool as_rates, V* points) const {
    for (int side = 0; side < 2; ++side) {
      const V* const end = state_ + path_ends + 4 * side * dim();
      for (int j = 0; j <= in_.orders[side]; ++j) {
        V *const point = points + (side == 0 ? j : degree_ - j) * dim(), factor(1.0);
        for (int c = 0; c < dim(); ++c) point[c] = as_rates ? V(0.0) : end[c];
        for (int k = 1; k <= j; ++k) {
          factor = factor * speed * V((side == 0 ? 1.0 : -1.0) * (j + 1 - k) / (k * (degree_ + 1 - k)));
          for (int c = 0; c < dim(); ++c)
            point[c] = mul_add(factor * V(as_rates ? k : 1.0), end[k * dim() + c], point[c]);
        }
      }
    }
  }

  BATTEN_INLINE void evaluate(const V* points, int node, typename Node::Derivatives& d) const {
    const int coordinates = dim();
    BATTEN_EACH (int k = 0; k < 3; ++k) {
      BATTEN_EACH (int c = 0; c < coordinates; ++c) d[k][c] = V(0.0);
    }
    for (int j = 1; j <= degree_; ++j) {  // The first control point is 0.
      BATTEN_EACH (int k = 0; k < 3; ++k) {
        BATTEN_EACH (int c = 0; c < coordinates; ++c)
          d[k][c] = mul_add(share(node, k, j), points[j * coordinates + c], d[k][c]);
      }
    }
  }

  /// The eighth power of a path's length over that of a free detour.
  BATTEN_INLINE V detour(V way) const {
    V power = way / (state_[path_usual_length] * V(free_detour));
    for (int k = 0; k < 3; ++k) power = power * power;
    return power;
  }

  BATTEN_INLINE V priced(V squares, V way, V length) const {
    const V price = way / length * (V(1.0) + detour(way));
    return price * price * squares;
  }

  V cost_of(const V* points, V length) const {
    V squares(0.0), way(0.0);
    for (int i = 0; i < path_nodes; ++i) {
      typename Node::Derivatives d;
      evaluate(points, i, d);
      const Node node(d, dim(), state_, length, __builtin_sqrt(in_.nodes[i].weight));
      squares = squares + dot(node.residuals, node.residuals, dim() + 2);
      way = mul_add(V(in_.nodes[i].weight), node.speed, way);
    }
    return priced(squares, way, length);
  }

  /// Sets the cost, and the normal equations over the square of the price.
  void linearise(const V* points, V length) {
    const int coordinates = dim();
    const int n = unknowns(), residuals = coordinates + 2;
    V rates[(most_path_degree + 1) * most_dim], way_rates[most_unknowns], squares(0.0), way(0.0);
    set_ends(length, true, rates);
    for (int a = 0; a < n; ++a) {
      if (a > 0) rates[first_free() + a - 1] = V(0.0);
      gradient_[a] = way_rates[a] = V(0.0);
      for (int b = 0; b <= a; ++b) normal_[a][b] = V(0.0);
    }
    for (int i = 0; i < path_nodes; ++i) {
      typename Node::Derivatives d, e;
      evaluate(points, i, d);
      const Node node(d, coordinates, state_, length, __builtin_sqrt(in_.nodes[i].weight));
      const V piece = V(in_.nodes[i].weight) * node.speed;
      squares = squares + dot(node.residuals, node.residuals, residuals);
      way = mul_add(V(in_.nodes[i].weight), node.speed, way);
      V slopes[most_unknowns][most_dim + 2];
      evaluate(rates, i, e);
      for (int a = 0; a < n; ++a) {
        for (int k = 0; a > 0 && k < 3; ++k) {
          const V own = share(i, k, in_.orders[0] + 1 + (a - 1) / coordinates);
          BATTEN_EACH (int c = 0; c < coordinates; ++c) e[k][c] = c == (a - 1) % coordinates ? own : V(0.0);
        }
        way_rates[a] = mul_add(node.differentiate(e, V(a == 0 ? 1.0 : 0.0), slopes[a]), piece, way_rates[a]);
        gradient_[a] = gradient_[a] + dot(slopes[a], node.residuals, residuals);
        for (int b = 0; b <= a; ++b) normal_[a][b] = normal_[a][b] + dot(slopes[a], slopes[b], residuals);
      }
    }
    state_[path_cost] = priced(squares, way, length);
    // The price scales all residuals, which adds their product with the gradient of its logarithm to the Jacobian.
    const V steepness = (V(1.0) + V(8.0) * detour(way) / (V(1.0) + detour(way))) / way;
    V own[most_unknowns];
    mean_diagonal_ = V(0.0);
    for (int a = 0; a < n; ++a) {
      way_rates[a] = mul_add(way_rates[a], steepness, V(a == 0 ? -1.0 : 0.0));
      own[a] = gradient_[a];
      gradient_[a] = mul_add(squares, way_rates[a], own[a]);
      for (int b = 0; b <= a; ++b)
        normal_[a][b] = mul_add(gradient_[a], way_rates[b], mul_add(way_rates[a], own[b], normal_[a][b]));
      mean_diagonal_ = mul_add(normal_[a][a], V(1.0 / n), mean_diagonal_);
    }
  }

  /// By Cholesky's method. If rounding spoils it, the step is not finite, and is refused.
  void solve(V damping, V* step) const {
    const int n = unknowns();
    V factor[most_unknowns][most_unknowns];  // With the inverse of its diagonal.
    for (int a = 0; a < n; ++a) {
      for (int b = 0; b <= a; ++b) {
        V sum = b < a ? normal_[a][b] : mul_add(damping, mean_diagonal_, normal_[a][a]);
        for (int k = 0; k < b; ++k) sum = neg_mul_add(factor[a][k], factor[b][k], sum);
        factor[a][b] = b < a ? sum * factor[b][b] : V(1.0) / sqrt(sum);
      }
      V sum = -gradient_[a];
      for (int k = 0; k < a; ++k) sum = neg_mul_add(factor[a][k], step[k], sum);
      step[a] = sum * factor[a][a];
    }
    for (int a = n - 1; a >= 0; --a) {
      for (int k = a + 1; k < n; ++k) step[a] = neg_mul_add(factor[k][a], step[k], step[a]);
      step[a] = step[a] * factor[a][a];
    }
  }

  const PathLanes in_;
  V* state_;
  int degree_;
  V normal_[most_unknowns][most_unknowns], gradient_[most_unknowns], mean_diagonal_;
};

}  // namespace
}  // namespace batten::kernels::BATTEN_ISA::curves

namespace batten::kernels::BATTEN_ISA {

void descend_paths(const PathLanes& lanes) {
  if (lanes.dim == 2) return curves::PathDescent<2>(lanes).run();
  if (lanes.dim == 3) return curves::PathDescent<3>(lanes).run();
  curves::PathDescent<0>(lanes).run();
}

}  // namespace batten::kernels::BATTEN_ISA
