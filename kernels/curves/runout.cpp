#include "kernels/curves/runout.hpp"

#include "kernels/curves/spline.hpp"
#include "kernels/curves/vectors.hpp"

namespace batten::kernels::BATTEN_ISA::curves {
namespace {

/// A point that moves along a circle, as its ways along the first tangent and the first curvature vector.
struct CirclePlace {
  V squared_curvature, along = V(0.0), inward = V(0.0);

  BATTEN_INLINE V cosine() const { return neg_mul_add(squared_curvature, inward, V(1.0)); }

  /// By the series of the sine and the cosine, since a step turns by little.
  BATTEN_INLINE void move(V way) {
    const V squared_turn = squared_curvature * way * way;
    V sine(1.0), versine(1.0);
#pragma GCC unroll 4
    for (int k = 8; k > 0; k -= 2) {
      sine = neg_mul_add(squared_turn * V(1.0 / (k * (k + 1))), sine, V(1.0));
      versine = neg_mul_add(squared_turn * V(1.0 / ((k + 1) * (k + 2))), versine, V(1.0));
    }
    const V ahead = sine * way, aside = versine * way * way * V(0.5), heading = cosine();
    inward = mul_add(along, ahead, mul_add(heading, aside, inward));
    along = mul_add(heading, ahead, neg_mul_add(squared_curvature * aside, along, along));
  }
};

/// `Dim` is that of a single cubic with no radius or weight, or 0 for any other shape.
template <int Dim>
class RunoutMaker {
 public:
  explicit RunoutMaker(const RunoutLanes& in) : in_(in), knots_(vectors(in.knots)) {
    for (int k = 0; k <= degree(); ++k) per_binomial_[k] = k == 0 ? 1 : per_binomial_[k - 1] * k / (degree() + 1 - k);
  }

  void run() {
    auto is_one_span = setting(runout_tries_one_span) > V(0.0);
    V end(0.0), last(0.0);
    if (any(is_one_span)) {
      end = step_to_length<true>(polynomial(0), setting(runout_length), setting(runout_speed), in_.fine, is_one_span);
    }
    knots_[0] = V(0.0);
    std::size_t count = 1;
    auto is_done = is_one_span;
    if (!all(is_one_span)) count = follow_circle(is_done, last, end);
    store(in_.spans, select(is_done, last + V(1.0), V(0.0)));
    clamp_at(rounded(end), last, count);
  }

 private:
  static constexpr int most_degree = Dim > 0 ? 3 : max_spline_degree;
  using Shares = V[most_degree + 1];

  BATTEN_INLINE int degree() const { return Dim > 0 ? 3 : in_.degree; }
  BATTEN_INLINE int dim() const { return Dim > 0 ? Dim : in_.dim; }
  BATTEN_INLINE int line_width() const { return Dim > 0 ? Dim : in_.line_width; }
  BATTEN_INLINE bool has_weight() const { return Dim == 0 && in_.has_weight; }
  BATTEN_INLINE int lines() const { return Dim > 0 ? 1 : int(in_.lines); }
  BATTEN_INLINE int width() const { return lines() * line_width(); }
  BATTEN_INLINE V setting(RunoutSetting row) const { return vectors(in_.settings)[row]; }
  BATTEN_INLINE V circle(int row, int line, int c) const {
    return vectors(in_.circle)[(row * lines() + line) * dim() + c];
  }
  BATTEN_INLINE V* polynomial(std::size_t span) const {
    return vectors(in_.polynomials) + span * (degree() + 1) * width();
  }

  /// The way from the joint that a stored knot will have.
  BATTEN_INLINE V rounded(V way) const { return (setting(runout_joint) + way) - setting(runout_joint); }

  /// The shares of a polynomial's coefficients about `origin` in the control point that has these knots.
  BATTEN_INLINE void find_shares(const V* knots, V origin, Shares& shares) const {
    const int p = degree();
    shares[0] = V(1.0);
    BATTEN_EACH (int j = 0; j < p; ++j) {
      const V offset = knots[j] - origin;
      shares[j + 1] = offset * shares[j];
      BATTEN_EACH (int k = j; k > 0; --k) shares[k] = mul_add(offset, shares[k - 1], shares[k]);
    }
    BATTEN_EACH (int k = 1; k < p; ++k) shares[k] = shares[k] * V(per_binomial_[k]);
  }

  /// Column `c` of a control point, from the coefficients below `order`.
  BATTEN_INLINE V blossom(const V* coefficients, const Shares& shares, int order, int c) const {
    V sum = shares[1] * coefficients[width() + c];
    BATTEN_EACH (int k = 2; k < order; ++k) sum = mul_add(shares[k], coefficients[k * width() + c], sum);
    return sum + coefficients[c];
  }

  BATTEN_INLINE V slope_at(const V* coefficients, int c, V t) const {
    V slope = coefficients[degree() * width() + c] * V(double(degree()));
    BATTEN_EACH (int k = degree() - 1; k > 0; --k)
      slope = mul_add(slope, t, coefficients[k * width() + c] * V(double(k)));
    return slope;
  }

  BATTEN_INLINE V value_at(const V* coefficients, int c, V t) const {
    V value = coefficients[degree() * width() + c];
    for (int k = degree() - 1; k >= 0; --k) value = mul_add(value, t, coefficients[k * width() + c]);
    return value;
  }

  /// With `Checks`, it clears the lanes of `is_tame` that have not kept the end's speed, direction and weights.
  template <bool Checks>
  BATTEN_INLINE V speed_at(const V* coefficients, V t, Mask<double>& is_tame) const {
    const int coordinates = dim();
    constexpr double least_ratio = 0.5, most_ratio = 2, least_cosine = 0.75;
    V squared(0.0), forward(0.0);
    for (int line = 0; line < lines(); ++line) {
      const int first = line * line_width(), last = first + line_width() - 1;
      const V weight = has_weight() ? value_at(coefficients, last, t) : V(1.0), inverse = V(1.0) / weight;
      const V rate = has_weight() ? slope_at(coefficients, last, t) * inverse : V(0.0);
      if (Checks && has_weight()) is_tame = is_tame && weight > coefficients[last] * V(least_ratio);
      BATTEN_EACH (int c = 0; c < coordinates; ++c) {
        V velocity = slope_at(coefficients, first + c, t);
        if (has_weight()) velocity = neg_mul_add(rate, value_at(coefficients, first + c, t), velocity) * inverse;
        squared = mul_add(velocity, velocity, squared);
        if (Checks) forward = mul_add(velocity, circle(1, line, c), forward);
      }
    }
    const V share(1.0 / lines()), speed = sqrt(squared * share);
    if (Checks) {
      is_tame = is_tame && speed > setting(runout_speed) * V(least_ratio) &&
                speed < setting(runout_speed) * V(most_ratio) && forward * share > speed * V(least_cosine);
    }
    return speed;
  }

  template <bool Checks>
  BATTEN_INLINE V arc_length(const V* coefficients, V from, V step, QuadratureRule rule, Mask<double>& is_tame) const {
    V sum(0.0);
    for (int i = 0; i < rule.count; ++i) {
      const V speed = speed_at<Checks>(coefficients, mul_add(V(rule.nodes[i].at), step, from), is_tame);
      sum = mul_add(V(rule.nodes[i].weight), speed, sum);
    }
    return sum * step;
  }

  /// Newton's method, from about this speed. It clears the lanes of `is_found` in which it does not converge.
  template <bool Checks>
  V step_to_length(const V* coefficients, V length, V speed, QuadratureRule rule, Mask<double>& is_found) const {
    // The method leaves about the square of its last step.
    constexpr double last_step = 1e-4;
    constexpr int most_rounds = 12;
    V step = length / speed_at<Checks>(coefficients, length / (speed + speed), is_found);
    if (!any(is_found)) return step;
    V rest = length - arc_length<Checks>(coefficients, V(0.0), step, rule, is_found);
    auto goes_on = is_found;
    for (int round = 0; round < most_rounds; ++round) {
      auto is_tame = is_found;
      const V from = step, change = rest / speed_at<Checks>(coefficients, from, is_tame);
      step = select(goes_on, from + change, from);
      is_found = is_found && (is_tame || complement(goes_on));
      goes_on = goes_on && is_found && complement(abs(change) <= step * V(last_step));
      if (!any(goes_on)) break;
      rest = rest - arc_length<false>(coefficients, from, change, in_.coarse, is_tame);
    }
    is_found = is_found && complement(goes_on);
    return step;
  }

  /// Sets the highest coefficients of a span, except in the lanes of `is_kept`, so that its last control point is the
  /// circle's at `place`. The weights and radii are those of `levels`.
  BATTEN_INLINE void aim_at_circle(V* coefficients, const Shares& shares, const CirclePlace& place, V speed,
                                   const V* levels, Mask<double> is_kept) const {
    const int line_columns = line_width();
    // The blossoms of the second and the third power of the way from the place, over their factorials.
    const V mean = shares[1], spread = neg_mul_add(mean, mean, shares[2]), second = spread * speed * speed * V(0.5);
    const V skew = degree() < 3 ? V(0.0) : neg_mul_add(mean, shares[2] + spread + spread, shares[3]);
    const V third = skew * speed * speed * speed * V(1.0 / 6), cosine = place.cosine();
    const V along = neg_mul_add(place.squared_curvature, mul_add(second, place.along, third * cosine), place.along);
    const V inward = neg_mul_add(place.squared_curvature * third, place.along, mul_add(second, cosine, place.inward));
    const V inverse = V(1.0) / shares[degree()];
    for (int line = 0; line < lines(); ++line) {
      const int first = line * line_columns;
      BATTEN_EACH (int c = 0; c < line_columns; ++c) {
        V target = c < dim() ? mul_add(along, circle(1, line, c), inward * circle(2, line, c)) + circle(0, line, c)
                             : levels[first + c];
        if (has_weight() && c < dim()) target = target * levels[first + line_columns - 1];
        V& highest = coefficients[degree() * width() + first + c];
        highest = select(is_kept, highest, (target - blossom(coefficients, shares, degree(), first + c)) * inverse);
      }
    }
  }

  /// The same polynomial about a later parameter.
  BATTEN_INLINE void shift(const V* coefficients, V step, V* shifted) const {
    const int columns = width(), p = degree();
    BATTEN_EACH (int c = 0; c < columns; ++c) {
      V terms[most_degree + 1];
      BATTEN_EACH (int k = 0; k <= p; ++k) terms[k] = coefficients[k * columns + c];
      BATTEN_EACH (int level = 0; level < p; ++level) {
        BATTEN_EACH (int k = p - 1; k >= level; --k) terms[k] = mul_add(terms[k + 1], step, terms[k]);
      }
      BATTEN_EACH (int k = 0; k <= p; ++k) shifted[k * columns + c] = terms[k];
    }
  }

  /// Adds spans in the lanes that are not done, and sets the number of their last span and their ends. Returns how many
  /// spans the longest lane has.
  std::size_t follow_circle(Mask<double>& is_done, V& last, V& end) const {
    // The last span may be stretched by this factor, so that the cut leaves no sliver.
    constexpr double most_stretch = 1.3;
    const int p = degree(), size = (p + 1) * width();
    const auto is_one_span = is_done;
    V span_width = setting(runout_first_width), inner_knots(0.0);
    const auto add_knot = [&](std::size_t i) __attribute__((always_inline)) {
      knots_[i] = rounded(knots_[i - 1] + span_width);
      span_width = lesser(span_width * V(in_.growth), setting(runout_even_width));
    };
    for (int k = 1; k < p; ++k) add_knot(k);
    for (int k = 1; k + 1 < p; ++k) inner_knots = inner_knots + knots_[k];

    // The end's derivatives fix the first control points. The speed, the weights and the radii stay as those leave
    // them.
    Shares shares;
    find_shares(knots_, V(0.0), shares);
    V *const levels = vectors(in_.work), *const final = levels + width();
    for (int c = 0; line_width() > dim() && c < width(); ++c) levels[c] = blossom(polynomial(0), shares, p, c);
    const V acceleration = p < 3 ? V(0.0) : setting(runout_acceleration);
    const V speed = mul_add(acceleration * V(1.0 / (p - 1)), inner_knots, setting(runout_speed));
    V way = mul_add(acceleration * V(0.5), shares[2], setting(runout_speed) * shares[1]), greville = shares[1];

    CirclePlace place{setting(runout_squared_curvature)};
    V rest = setting(runout_length), start(0.0);
    for (int i = 0; i < size; ++i) final[i] = polynomial(0)[i];
    std::size_t span = 0;
    for (; span < in_.most_spans && !all(is_done); ++span, way = V(0.0)) {
      V* const own = polynomial(span);
      add_knot(span + p);
      find_shares(knots_ + span + 1, knots_[span], shares);
      place.move(mul_add(knots_[span] + shares[1] - greville, speed, way));
      greville = knots_[span] + shares[1];
      aim_at_circle(own, shares, place, speed, levels, is_done);
      const V step = knots_[span + 1] - knots_[span],
              length = arc_length<false>(own, V(0.0), step, in_.coarse, is_done);
      if (const auto ends = rest <= length * V(most_stretch) && complement(is_done); any(ends)) {
        for (int i = 0; i < size; ++i) final[i] = select(ends, own[i], final[i]);
        last = select(ends, V(double(span)), last);
        start = select(ends, knots_[span], start);
        is_done = is_done || ends;
      }
      rest = select(is_done, rest, rest - length);
      shift(own, step, own + size);
    }
    auto is_cut = is_done && complement(is_one_span);
    end = select(is_one_span, end, start + step_to_length<false>(final, rest, speed, in_.coarse, is_cut));
    is_done = is_one_span || is_cut;
    return span;
  }

  /// Moves the knots after each lane's last span to its end, and finds the control points for those knots.
  void clamp_at(V end, V last, std::size_t count) const {
    const int columns = width();
    for (std::size_t i = 1; i < count + degree(); ++i)
      knots_[i] = i < count ? select(V(double(i)) > last, end, knots_[i]) : end;
    for (std::size_t span = 0; span < count; ++span) {
      Shares shares;
      find_shares(knots_ + span + 1, knots_[span], shares);
      BATTEN_EACH (int c = 0; c < columns; ++c)
        vectors(in_.points)[span * columns + c] = blossom(polynomial(span), shares, degree() + 1, c);
    }
  }

  const RunoutLanes in_;
  V* knots_;
  double per_binomial_[most_degree + 1];
};

}  // namespace
}  // namespace batten::kernels::BATTEN_ISA::curves

namespace batten::kernels::BATTEN_ISA {

void run_out(const RunoutLanes& lanes) {
  const bool is_plain_cubic = lanes.degree == 3 && lanes.lines == 1 && lanes.line_width == lanes.dim;
  if (is_plain_cubic && lanes.dim == 2) return curves::RunoutMaker<2>(lanes).run();
  if (is_plain_cubic && lanes.dim == 3) return curves::RunoutMaker<3>(lanes).run();
  curves::RunoutMaker<0>(lanes).run();
}

}  // namespace batten::kernels::BATTEN_ISA
