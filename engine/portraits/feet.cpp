#include "engine/portraits/feet.hpp"

#include <bit>

#include "engine/curves/points.hpp"
#include "engine/portraits/stations.hpp"

namespace batten::portraits {

FootFinder::FootFinder(const Curve& curve)
    : dim_(curve.dim), evaluator_(curve, 2), cuts_(stations(curve.knots, curve.degree, 8 * curve.size())) {
  boxes_.resize(4 * std::bit_ceil(cuts_.size()) * dim_);
  enclose(1, 0, cuts_.size() - 1);
}

Foot FootFinder::find(const double* sample) {
  Foot best;
  if (all_finite({sample, dim_})) search(1, 0, cuts_.size() - 1, sample, best);
  return best;
}

void FootFinder::enclose(std::size_t node, std::size_t first, std::size_t last) {
  double* lower = &boxes_[2 * node * dim_];
  double* upper = lower + dim_;
  if (last - first > 1) {
    enclose(2 * node, first, (first + last) / 2);
    enclose(2 * node + 1, (first + last) / 2, last);
    const double* halves = &boxes_[4 * node * dim_];
    for (std::size_t c = 0; c < dim_; ++c) {
      lower[c] = std::min(halves[c], halves[2 * dim_ + c]);
      upper[c] = std::max(halves[dim_ + c], halves[3 * dim_ + c]);
    }
    return;
  }
  const Place start = place_of(evaluator_.at(cuts_[first]), dim_);
  const Place end = place_of(evaluator_.at(cuts_[last], Side::left), dim_);
  const double* middle = evaluator_.at((cuts_[first] + cuts_[last]) / 2);
  for (std::size_t c = 0; c < dim_; ++c) {
    const double apex = 2 * middle[c] - (start[c] + end[c]) / 2;  // Of the parabola through the three points.
    lower[c] = std::min({start[c], end[c], apex});
    upper[c] = std::max({start[c], end[c], apex});
  }
}

double FootFinder::clearance(std::size_t node, const double* sample) const {
  const double* lower = &boxes_[2 * node * dim_];
  double sum = 0;
  for (std::size_t c = 0; c < dim_; ++c) {
    const double gap = std::max(std::max(lower[c] - sample[c], sample[c] - lower[dim_ + c]), 0.0);
    sum += gap * gap;
  }
  return std::sqrt(sum);
}

void FootFinder::search(std::size_t node, std::size_t first, std::size_t last, const double* sample, Foot& best) {
  if (last - first == 1) return descend({cuts_[first], cuts_[last]}, sample, best);
  const std::array<std::size_t, 3> ends{first, (first + last) / 2, last};
  const std::array<double, 2> gaps{clearance(2 * node, sample), clearance(2 * node + 1, sample)};
  const std::size_t nearer = gaps[1] < gaps[0] ? 1 : 0;
  for (const std::size_t half : {nearer, 1 - nearer}) {
    if (gaps[half] < best.distance) search(2 * node + half, ends[half], ends[half + 1], sample, best);
  }
}

/// Newton's method on the squared distance, kept inside the arc.
void FootFinder::descend(Interval arc, const double* sample, Foot& best) {
  const std::size_t width = evaluator_.width();
  double t = (arc.start + arc.end) / 2;
  for (int round = 0; round < 12; ++round) {
    const double* jet = evaluator_.at(t, t < arc.end ? Side::right : Side::left);
    Place offset{};
    for (std::size_t c = 0; c < dim_; ++c) offset[c] = jet[c] - sample[c];
    const double distance = vector_length(offset.data(), dim_);
    if (distance < best.distance) best = {place_of(jet, dim_), distance};
    const double squared_speed = dot_product(jet + width, jet + width, dim_);
    const double bend = std::max(squared_speed + dot_product(offset.data(), jet + 2 * width, dim_), squared_speed / 8);
    const double next = std::clamp(t - dot_product(offset.data(), jet + width, dim_) / bend, arc.start, arc.end);
    if (!(std::abs(next - t) * std::sqrt(squared_speed) > 1e-4 * distance)) return;
    t = next;
  }
}

double farthest_distance(const Curve& curve, std::span<const double> samples) {
  FootFinder finder(curve);
  double farthest = NAN;
  for (std::size_t i = 0; i < samples.size(); i += curve.dim) {
    const double distance = finder.find(&samples[i]).distance;
    if (std::isfinite(distance)) farthest = std::fmax(farthest, distance);
  }
  return farthest;
}

}  // namespace batten::portraits
