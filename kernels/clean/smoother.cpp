// A quintic smoothing spline whose stiffness varies along the curve, and is estimated from the points.
//
// Each coordinate is modelled as a position, a velocity and an acceleration that is driven by white noise. The mean of
// that model, given the points, is the smoothing spline (Wecker and Ansley 1983). A Kalman filter and a backward sweep
// (de Jong 1989) find it in linear time. Unlike banded normal equations, they take steps of zero and exact points in
// their stride, and they also give the variances that the three updates between the passes need:
//
// - The intensity of the white noise becomes the squared jerk over the degrees of freedom spent on it, both summed
//   over a neighbourhood. That is the fixed-point iteration for the marginal likelihood (MacKay 1992), made local.
// - A lone point that is far from the curve of the other points loses its weight.
// - Unless the parameters are given, each moves to the arc length of its point's foot (Hoschek 1988).
//
// The number of passes is fixed. Gross outliers and bursts must be gone beforehand, or the curve bends to meet them.
#include "kernels/clean/smoother.hpp"

#include "kernels/fit/arithmetic.hpp"
#include "kernels/fit/table.hpp"

namespace batten::kernels::BATTEN_ISA {
namespace {

/// The spline's bandwidth in steps is the intensity to the power -1/6. It starts at 1.8, from where the estimate
/// rises at once for a bend and falls within a few passes for a flat run.
constexpr double first_intensity = 0.03;
/// A bandwidth of 40 steps leaves a tenth of the noise, and still fits in a window.
constexpr double least_intensity = 2e-10;
/// From here on the spline passes through its points, and more would only cost digits.
constexpr double most_intensity = 1e12;
/// The variance of the first state, which stands for "unknown". It leaves the filter nine digits.
constexpr double diffuse_variance = 1e7;
/// The neighbourhood of an estimate decays by this exponent for each degree of freedom.
constexpr double neighbourhood_decay = 4;
/// The plain iteration lowers the intensity slowly, so a fall is taken twice, up to this factor.
constexpr double steepest_extra_fall = 0.1;
/// A point has half its weight at this score, and 2 more for each direction of the noise.
constexpr double half_weight_score = 12;
/// A score counts as far as it exceeds this many times its neighbours', and a miss as far as it exceeds this many
/// times the curve's sagitta between them.
constexpr double neighbour_allowance = 2;
constexpr double sagitta_allowance = 4;
/// A step changes by at most this many sigmas of its points. Noise explains no more, and the feet on a curve that is
/// still too stiff for a hairpin would otherwise pile up at its tip.
constexpr double most_step_change = 4;

/// A symmetric matrix over position, velocity and acceleration.
struct Symmetric {
  Vec<double> pp, pv, pa, vv, va, aa;
};

/// `Dim` is the dimension, or 0 to read it at run time.
template <int Dim>
class Smoother {
  using V = Vec<double>;
  static constexpr int most_dim = Dim > 0 ? Dim : max_smoother_dim;

 public:
  explicit Smoother(const SmootherLanes& in)
      : schedule_(in.schedule),
        table_{in.table, smoother_columns(in.dim) * lanes<double>},
        rows_(in.rows),
        dim_(in.dim),
        speed_(load(in.speed)),
        directions_(load(in.directions)) {}

  void run() const {
    for (int i = 0; i < rows_; ++i) {
      table_.set(i, table_(i, smoother_precision), smoother_weight);
      table_.set(i, table_(i, smoother_step), smoother_first_step);
      table_.set(i, V(first_intensity), smoother_intensity);
    }
    for (int pass = 1;; ++pass) {
      filter();
      sweep_back();
      if (pass == schedule_.passes) return;
      update_intensities();
      update_weights();
      if (any(speed_ > V(0))) update_steps();
    }
  }

 private:
  BATTEN_INLINE int dimension() const { return Dim > 0 ? Dim : dim_; }
  BATTEN_INLINE ColumnView<double> view() const {
    return {table_.first, smoother_columns(dimension()) * lanes<double>};
  }

  /// The covariance one step later.
  BATTEN_INLINE static Symmetric predict(const Symmetric& c, V step, V intensity) {
    const V half_square = V(0.5) * step * step;
    const V pa = mul_add(half_square, c.aa, mul_add(step, c.va, c.pa)), va = mul_add(step, c.aa, c.va);
    const V pv = mul_add(half_square, c.va, mul_add(step, c.vv, c.pv));
    const V pp = mul_add(half_square, c.pa, mul_add(step, c.pv, c.pp));
    const V q1 = intensity * step, q3 = q1 * half_square;
    return {mul_add(half_square, mul_add(V(0.2), q3, pa), mul_add(step, pv, pp)),
            mul_add(step, mul_add(V(0.25), q3, pa), pv),
            mul_add(V(1.0 / 3), q3, pa),
            mul_add(V(2.0 / 3), q3, mul_add(step, va + c.va, c.vv)),
            mul_add(V(0.5) * step, q1, va),
            c.aa + q1};
  }

  /// The Kalman filter. All coordinates share one covariance.
  void filter() const {
    const ColumnView<double> at = view();
    const int dim = dimension();
    const V wide = V(diffuse_variance) * (V(1) + at(0, smoother_intensity));
    Symmetric c{wide, V(0), V(0), wide, V(0), wide};
    V position[most_dim], velocity[most_dim], acceleration[most_dim];
    BATTEN_EACH (int d = 0; d < dim; ++d) {
      position[d] = at(0, smoother_point + d);
      velocity[d] = acceleration[d] = V(0);
    }
    for (int i = 0, rows = rows_; i < rows; ++i) {
      const V step = at(i, smoother_step), weight = at(i, smoother_weight), half_step = V(0.5) * step;
      const Symmetric p = predict(c, step, at(i, smoother_intensity));
      const V kept = V(1) / mul_add(weight, p.pp, V(1)), gain = weight * kept;
      c = {p.pp * kept,
           p.pv * kept,
           p.pa * kept,
           neg_mul_add(gain, p.pv * p.pv, p.vv),
           neg_mul_add(gain, p.pv * p.pa, p.va),
           neg_mul_add(gain, p.pa * p.pa, p.aa)};
      at.set(i, c.pp, smoother_covariance);
      at.set(i, c.pv, smoother_covariance + 1);
      at.set(i, c.pa, smoother_covariance + 2);
      at.set(i, c.vv, smoother_covariance + 3);
      at.set(i, c.va, smoother_covariance + 4);
      BATTEN_EACH (int d = 0; d < dim; ++d) {
        const V predicted = mul_add(step, mul_add(half_step, acceleration[d], velocity[d]), position[d]);
        const V innovation = gain * (at(i, smoother_point + d) - predicted);
        position[d] = mul_add(p.pp, innovation, predicted);
        velocity[d] = mul_add(p.pv, innovation, mul_add(step, acceleration[d], velocity[d]));
        acceleration[d] = mul_add(p.pa, innovation, acceleration[d]);
        at.set(i, position[d], smoother_position(dim) + d);
        at.set(i, velocity[d], smoother_velocity(dim) + d);
        at.set(i, innovation, smoother_innovation(dim) + d);
      }
    }
  }

  /// Corrects the filtered states by what the later points say. `r` and `n` are de Jong's r and N: the gradient of
  /// those points' log-likelihood by the state, and its variance.
  void sweep_back() const {
    const ColumnView<double> at = view();
    const int dim = dimension();
    Symmetric n{V(0), V(0), V(0), V(0), V(0), V(0)};
    V rp[most_dim], rv[most_dim], ra[most_dim];
    BATTEN_EACH (int d = 0; d < dim; ++d) rp[d] = rv[d] = ra[d] = V(0);
    for (int i = rows_ - 1; i >= 0; --i) {
      const V step = at(i, smoother_step), weight = at(i, smoother_weight), half_square = V(0.5) * step * step;
      const V pp = at(i, smoother_covariance), pv = at(i, smoother_covariance + 1), pa = at(i, smoother_covariance + 2);
      const V vv = at(i, smoother_covariance + 3), va = at(i, smoother_covariance + 4);
      V squared_residual(0), squared_gradient(0);
      BATTEN_EACH (int d = 0; d < dim; ++d) {
        const V shift = mul_add(pp, rp[d], mul_add(pv, rv[d], pa * ra[d]));
        const V position = at(i, smoother_position(dim) + d) + shift, residual = at(i, smoother_point + d) - position;
        const V velocity = at(i, smoother_velocity(dim) + d);
        at.set(i, position, smoother_position(dim) + d);
        at.set(i, mul_add(pv, rp[d], mul_add(vv, rv[d], mul_add(va, ra[d], velocity))), smoother_velocity(dim) + d);
        squared_residual = mul_add(residual, residual, squared_residual);
        rp[d] = neg_mul_add(weight, shift, rp[d] + at(i, smoother_innovation(dim) + d));
        ra[d] = mul_add(half_square, rp[d], mul_add(step, rv[d], ra[d]));
        rv[d] = mul_add(step, rp[d], rv[d]);
        squared_gradient = mul_add(ra[d], ra[d], squared_gradient);
      }
      const V mp = mul_add(n.pp, pp, mul_add(n.pv, pv, n.pa * pa));
      const V mv = mul_add(n.pv, pp, mul_add(n.vv, pv, n.va * pa));
      const V ma = mul_add(n.pa, pp, mul_add(n.va, pv, n.aa * pa));
      const V variance = pp - mul_add(mp, pp, mul_add(mv, pv, ma * pa));
      const V free = neg_mul_add(weight, variance, V(1));  // 1 less the point's leverage.
      n.pp = mul_add(weight, free - (mp + mp), n.pp);
      n.pv = neg_mul_add(weight, mv, n.pv);
      n.pa = neg_mul_add(weight, ma, n.pa);
      n = pull_back(n, step, half_square);

      const V precision = at(i, smoother_precision), safe = greater(free, V(1e-3));
      at.set(i, precision * squared_residual / (safe * mul_add(precision, abs(variance), safe)),
             smoother_outlier_score);
      const V intensity = at(i, smoother_intensity), gained = intensity * step;
      at.set(i, gained * intensity * squared_gradient, smoother_jerk);
      at.set(i, gained * abs(n.aa), smoother_freedom);
    }
  }

  /// The variance of the gradient one step earlier.
  BATTEN_INLINE static Symmetric pull_back(const Symmetric& n, V step, V half_square) {
    const V pv = mul_add(step, n.pp, n.pv), pa = mul_add(half_square, n.pp, mul_add(step, n.pv, n.pa));
    const V va = mul_add(half_square, n.pv, mul_add(step, n.vv, n.va));
    const V aa = mul_add(half_square, n.pa, mul_add(step, n.va, n.aa));
    return {n.pp,
            pv,
            pa,
            mul_add(step, pv + n.pv, n.vv),
            mul_add(step, pa, va),
            mul_add(half_square, pa, mul_add(step, va, aa))};
  }

  /// The sums are exponential averages in both directions. They decay with the degrees of freedom that they pass, so
  /// they reach far where the curve is stiff.
  void update_intensities() const {
    const ColumnView<double> at = view();
    const auto decay = [](V freedom) { return V(1) / mul_add(V(neighbourhood_decay), freedom, V(1)); };
    V jerk(0), freedom(0);
    for (int i = 0, rows = rows_; i < rows; ++i) {
      const V own = at(i, smoother_freedom), kept = decay(own);
      at.set(i, jerk, smoother_scratch);
      at.set(i, freedom, smoother_scratch + 1);
      jerk = kept * (jerk + at(i, smoother_jerk));
      freedom = kept * (freedom + own);
    }
    jerk = freedom = V(0);
    for (int i = rows_ - 1; i >= 0; --i) {
      const V own = at(i, smoother_freedom), kept = decay(own), old = at(i, smoother_intensity);
      jerk = kept * (jerk + at(i, smoother_jerk));
      freedom = kept * (freedom + own);
      const V all_freedom = directions_ * (freedom + at(i, smoother_scratch + 1));
      const V estimate = V(schedule_.intensity_scale) * (jerk + at(i, smoother_scratch)) / (all_freedom + V(1e-30));
      const V intensity = estimate * clamp(estimate / old, V(steepest_extra_fall), V(1));
      at.set(i, clamp(intensity, V(least_intensity), V(most_intensity)), smoother_intensity);
    }
  }

  /// Where the curve is still too stiff for a bend, a run of points has high scores, and they keep their weights. So
  /// does the tip of a corner, which the curve misses by no more than it bends between the tip's neighbours.
  void update_weights() const {
    const ColumnView<double> at = view();
    const int dim = dimension();
    const V per_limit = V(1) / mul_add(V(2), directions_, V(half_weight_score));
    V before(0);
    for (int i = 0, rows = rows_; i < rows; ++i) {
      const int next = i + 1 < rows ? i + 1 : i, previous = i > 0 ? i - 1 : i;
      const V score = at(i, smoother_outlier_score), precision = at(i, smoother_precision);
      const Mask<double> has_next = (next > i ? at(next, smoother_precision) : V(0)) > V(0);
      const V after = select(has_next, at(next, smoother_outlier_score), V(0));
      V squared_turn(0);
      BATTEN_EACH (int d = 0; d < dim; ++d) {
        const V turn = at(next, smoother_velocity(dim) + d) - at(previous, smoother_velocity(dim) + d);
        squared_turn = mul_add(turn, turn, squared_turn);
      }
      const V span = select(has_next, at(i, smoother_step) + at(next, smoother_step), V(0)) * V(sagitta_allowance / 8);
      const V excused = mul_add(V(neighbour_allowance), greater(before, after), precision * span * span * squared_turn);
      const V excess = greater(score - excused, V(0)) * per_limit;
      const V weight = precision / mul_add(excess * excess, excess, V(1));
      at.set(i, select(precision < V(pinned_precision), weight, precision), smoother_weight);
      before = score;
    }
  }

  /// Noise can put the feet out of order. The mean of their running maximum and minimum is in order.
  void update_steps() const {
    const ColumnView<double> at = view();
    const int dim = dimension();
    const V far(1e300);
    const Mask<double> corrected = speed_ > V(0);
    const V per_length = V(1) / select(corrected, speed_, V(1));
    V arc(0), last_speed(0), highest = -far;
    for (int i = 0, rows = rows_; i < rows; ++i) {
      V squared_speed(1e-30), along(0);
      BATTEN_EACH (int d = 0; d < dim; ++d) {
        const V velocity = at(i, smoother_velocity(dim) + d);
        squared_speed = mul_add(velocity, velocity, squared_speed);
        along = mul_add(velocity, at(i, smoother_point + d) - at(i, smoother_position(dim) + d), along);
      }
      const V speed = sqrt(squared_speed), precision = at(i, smoother_precision);
      arc = mul_add(V(0.5) * at(i, smoother_step), speed + last_speed, arc);
      last_speed = speed;
      // An outlier or an imprecise point stays where it is, so that it does not drag its neighbours along.
      const V foot = arc + along * at(i, smoother_weight) / (speed * greater(precision, V(1)));
      highest = greater(foot, highest);
      at.set(i, select(precision > V(0), foot, far), smoother_scratch);
      at.set(i, highest, smoother_scratch + 1);
    }
    V lowest = far, next(0);
    for (int i = rows_ - 1; i >= 0; --i) {
      lowest = lesser(at(i, smoother_scratch), lowest);
      const V param = V(0.5) * (lowest + at(i, smoother_scratch + 1));
      if (i + 1 < rows_) {
        const V precision = lesser(at(i, smoother_precision), at(i + 1, smoother_precision));
        const V first = at(i + 1, smoother_first_step), slack = V(most_step_change) * per_length / sqrt(precision);
        const V step = clamp((next - param) * per_length, first - slack, first + slack);
        at.set_where(corrected & (precision > V(0)), i + 1, step, smoother_step);
      }
      next = param;
    }
  }

  SmootherSchedule schedule_;
  ColumnView<double> table_;
  int rows_;
  int dim_;
  V speed_;
  V directions_;
};

}  // namespace

void smooth_lanes(SmootherLanes& lanes) {
  if (lanes.dim == 2) return Smoother<2>(lanes).run();
  if (lanes.dim == 3) return Smoother<3>(lanes).run();
  Smoother<0>(lanes).run();
}

}  // namespace batten::kernels::BATTEN_ISA
