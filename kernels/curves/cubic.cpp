// With a knot at every parameter t[i], sample i ties the control points i, i + 1 and i + 2. Each end condition becomes
// one relation, c[j] = value - coupling * (its inner neighbour), and a sweep down and back solves the rest.
#include "kernels/curves/cubic.hpp"

#include "kernels/curves/vectors.hpp"

namespace batten::kernels::BATTEN_ISA::curves {
namespace {

/// One end of every lane, from which the arrays are indexed inward.
class CubicEnd {
 public:
  CubicEnd(const CubicLanes& cubics, bool last)
      : dim_(cubics.dim),
        step_(last ? -1 : 1),
        points_(cubics.points),
        params_(cubics.knots + 3 * lane_count),
        controls_(cubics.control_points + (last ? 2 * dim_ * lane_count : 0)),
        couplings_(cubics.work + (last ? 2 * lane_count : 0)) {
    for (int l = 0; l < lane_count; ++l) {
      origin_[l] = last ? static_cast<std::ptrdiff_t>(cubics.counts[l]) - 1 : 0;
      level_ = level_ && origin_[l] == origin_[0];
    }
  }

  BATTEN_INLINE V point(int k, int c) const { return get(points_, k, dim_, c); }
  BATTEN_INLINE V control(int k, int c) const { return get(controls_, k, dim_, c); }
  BATTEN_INLINE V coupling(int k) const { return get(couplings_, k, 1, 0); }
  BATTEN_INLINE V gap(int from, int to) const { return abs(get(params_, to, 1, 0) - get(params_, from, 1, 0)); }
  BATTEN_INLINE void set_control(int k, int c, V value) const { put(controls_, k, dim_, c, value); }
  BATTEN_INLINE void set_coupling(int k, V value) const { put(couplings_, k, 1, 0, value); }
  BATTEN_INLINE void drop_first_knot() const { put(params_, 1, 1, 0, get(params_, 0, 1, 0)); }

 private:
  BATTEN_INLINE std::ptrdiff_t place(int lane, int k, int width, int c) const {
    return ((origin_[lane] + step_ * k) * width + c) * lane_count + lane;
  }

  V get(const double* array, int k, int width, int c) const {
    if (level_) return load(array + place(0, k, width, c));
    double values[lane_count];
    for (int l = 0; l < lane_count; ++l) values[l] = array[place(l, k, width, c)];
    return load(values);
  }

  void put(double* array, int k, int width, int c, V value) const {
    if (level_) return store(array + place(0, k, width, c), value);
    double values[lane_count];
    store(values, value);
    for (int l = 0; l < lane_count; ++l) array[place(l, k, width, c)] = values[l];
  }

  int dim_;
  int step_;
  const double* points_;
  double* params_;
  double* controls_;
  double* couplings_;
  std::ptrdiff_t origin_[lane_count];
  bool level_ = true;
};

class CubicSolver {
 public:
  explicit CubicSolver(const CubicLanes& cubics)
      : cubics_(cubics), dim_(cubics.dim), tied_(cubics.ends == CubicLanes::Ends::not_a_knot ? 2 : 1) {
    double counts[lane_count];
    for (int l = 0; l < lane_count; ++l) {
      counts[l] = static_cast<double>(cubics.counts[l]);
      if (cubics.counts[l] > longest_) longest_ = cubics.counts[l];
    }
    counts_ = load(counts);
    for (std::size_t k = 0; k < 3; ++k) fetch_shares_[k] = cubics.upcoming[k].size / (3 * longest_ - 12) + 1;
  }

  unsigned solve() {
    const unsigned usable = place_knots();
    const CubicEnd ends[] = {{cubics_, false}, {cubics_, true}};
    tie_end(ends[0], false);
    sweep_down();
    tie_end(ends[1], true);
    sweep_back();
    for (const CubicEnd& end : ends) finish_end(end);
    return usable;
  }

 private:
  BATTEN_INLINE void fetch_ahead() {
    constexpr std::size_t line = 8;
    ++fetch_round_;
#pragma GCC unroll 3
    for (std::size_t k = 0; k < 3; ++k) {
      const Upcoming range = cubics_.upcoming[k];
      const std::size_t due = fetch_round_ * fetch_shares_[k];
      const std::size_t end = due < range.size ? due : range.size;
      std::size_t at = fetched_[k];
      for (; at < end; at += line) __builtin_prefetch(range.start + at, 0, 2);
      fetched_[k] = at;
    }
  }

  BATTEN_INLINE V next_parameter(const V* t, V squared_chord) const {
    if (cubics_.steps == CubicLanes::Steps::chord) return t[0] + sqrt(squared_chord);
    if (cubics_.steps == CubicLanes::Steps::centripetal) return t[0] + sqrt(sqrt(squared_chord));
    return cubics_.steps == CubicLanes::Steps::uniform ? t[0] + V(1.0) : t[1];
  }

  /// Past its end, a lane repeats its last parameter. The turns are measured here, while the square root is under way.
  unsigned place_knots() {
    V* t = vectors(cubics_.knots) + 3;
    const V* point = vectors(cubics_.points);
    if (cubics_.steps != CubicLanes::Steps::given) t[0] = V(0.0);
    V shortest(1e60);
    V longest(1e-60);
    V total(0.0);
    V left = counts_;
    const V signed_square(cubics_.turn_cosine * (cubics_.turn_cosine < 0 ? -cubics_.turn_cosine : cubics_.turn_cosine));
    V turn_margin(1.0);
    V squared_before(0.0);
    for (std::size_t i = 1; i < longest_; ++i, point += dim_) {
      fetch_ahead();
      V squared(0.0);
      V along(0.0);
      const V* before = i > 1 ? point - dim_ : point;
      for (int c = 0; c < dim_; ++c) {
        const V chord = point[dim_ + c] - point[c];
        squared = mul_add(chord, chord, squared);
        along = mul_add(chord, point[c] - before[c], along);
      }
      left = left - V(1.0);
      const auto live = left > V(0.0);
      const V margin = neg_mul_add(signed_square * squared_before, squared, along * abs(along));
      if (i > 1) turn_margin = select(live, lesser(margin, turn_margin), turn_margin);
      squared_before = squared;
      t[i] = select(live, next_parameter(t + i - 1, squared), t[i - 1]);
      const V step = t[i] - t[i - 1];
      shortest = select(live, lesser(step, shortest), shortest);
      longest = greater(step, longest);
      total = total + select(live, squared + step, V(0.0));
    }
    if (cubics_.turn_margins != nullptr) store(cubics_.turn_margins, turn_margin);
    for (int k = 1; k <= 3; ++k) {
      t[-k] = t[0];
      t[longest_ - 1 + k] = t[longest_ - 1];
    }
    // The rows multiply three steps together, which must neither overflow nor vanish.
    double usable[lane_count];
    store(usable, select(longest <= V(1e3) * shortest, select(longest < V(1e60), total, V(-1.0)), V(-1.0)));
    unsigned bits = 0;
    for (int l = 0; l < lane_count; ++l) bits |= (usable[l] > 0 && usable[l] < 1e150 ? 1U : 0U) << l;
    return bits;
  }

  /// The end condition's value for control point `tied_`, where u is the first step's share of the first two.
  BATTEN_INLINE V tied_value(const CubicEnd& end, int c, V u, V scale) const {
    if (cubics_.ends != CubicLanes::Ends::not_a_knot) return end.point(0, c) * scale;
    const V v = V(1.0) - u;
    const V middle = end.point(1, c);
    return middle - (v * v * v * (end.point(0, c) - middle) + u * u * u * (end.point(2, c) - middle)) * scale;
  }

  /// At the last end the sweep has left a relation for the inner neighbour too, and the two are solved together.
  void tie_end(const CubicEnd& end, bool last) const {
    const V u = end.gap(0, 1) / end.gap(0, 2);
    V scale(1.0);
    V coupling(0.0);
    if (cubics_.ends == CubicLanes::Ends::not_a_knot) scale = V(1.0) / (V(3.0) * u * (V(1.0) - u));
    if (cubics_.ends == CubicLanes::Ends::natural) {
      scale = V(1.0) / (V(1.0) + u);
      coupling = -u * scale;
    }
    const V pivot = last ? V(1.0) / (V(1.0) - coupling * end.coupling(tied_ + 1)) : V(1.0);
    for (int c = 0; c < dim_; ++c) {
      const V value = tied_value(end, c, u, scale);
      end.set_control(tied_, c, last ? (value - coupling * end.control(tied_ + 1, c)) * pivot : value);
    }
    end.set_coupling(tied_, coupling);
  }

  /// Each row is multiplied by the denominators of its basis functions, which leaves one division.
  void sweep_down() {
    const int dim = dim_;
    V* couplings = vectors(cubics_.work);
    V coupling = couplings[tied_];
    for (std::size_t i = tied_; i + tied_ < longest_; ++i) {
      fetch_ahead();
      const V* t = vectors(cubics_.knots) + 3 + i;
      const V before = t[0] - t[-1];
      const V after = t[1] - t[0];
      const V left = t[1] - t[-2];
      const V right = t[2] - t[-1];
      const V lower = after * after * right;
      const V diagonal = mul_add(after * right, t[0] - t[-2], before * left * (t[2] - t[0]));
      const V inverse = V(1.0) / neg_mul_add(lower, coupling, diagonal);
      couplings[i + 1] = coupling = before * before * left * inverse;
      const V own = left * right * (t[1] - t[-1]) * inverse;
      const V carried = lower * inverse;
      const V* point = vectors(cubics_.points) + i * dim;
      V* control = vectors(cubics_.control_points) + i * dim;
      for (int c = 0; c < dim; ++c) control[dim + c] = neg_mul_add(carried, control[c], own * point[c]);
    }
  }

  void sweep_back() {
    const int dim = dim_;
    const V last = counts_ - V(static_cast<double>(tied_));
    for (std::size_t j = longest_ - tied_; j >= static_cast<std::size_t>(tied_); --j) {
      fetch_ahead();
      const auto live = V(static_cast<double>(j)) <= last;
      const V coupling = vectors(cubics_.work)[j];
      V* control = vectors(cubics_.control_points) + j * dim;
      for (int c = 0; c < dim; ++c) {
        control[c] = select(live, neg_mul_add(coupling, control[dim + c], control[c]), control[c]);
      }
    }
  }

  /// Puts the end sample in place. A not-a-knot end also loses the knot that it does not need.
  void finish_end(const CubicEnd& end) const {
    for (int c = 0; c < dim_; ++c) end.set_control(tied_ - 1, c, end.point(0, c));
    if (cubics_.ends != CubicLanes::Ends::not_a_knot) return;
    for (int k = 3; k >= 2; --k) {
      const V share = -end.gap(0, 1) / end.gap(1, k + 1);
      for (int c = 0; c < dim_; ++c) end.set_control(k, c, lerp(end.control(k, c), end.control(k + 1, c), share));
    }
    end.drop_first_knot();
  }

  V counts_;
  const CubicLanes& cubics_;
  int dim_;
  int tied_;  ///< The control point, counted from an end, that the end condition ties.
  std::size_t longest_ = min_cubic_samples;
  std::size_t fetch_round_ = 0;
  std::size_t fetched_[3] = {};
  std::size_t fetch_shares_[3] = {};
};

}  // namespace
}  // namespace batten::kernels::BATTEN_ISA::curves

namespace batten::kernels::BATTEN_ISA {

unsigned interpolate_cubics(const CubicLanes& cubics) { return curves::CubicSolver(cubics).solve(); }

}  // namespace batten::kernels::BATTEN_ISA
