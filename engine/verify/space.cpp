#include "engine/verify/space.hpp"

#include <algorithm>

namespace batten::engine::verify {

Point Space::place(const double* point, double radius) const {
  Point placed{};
  for (int d = 0; d < dim; ++d) placed[d] = point[d] * scale - origin[d] * scale;
  if (has_radius) placed[dim] = radius * scale;
  return placed;
}

double Space::separation(const Point& a, const Point& b) const {
  double sum = 0;
  for (int d = 0; d < dim; ++d) sum += (a[d] - b[d]) * (a[d] - b[d]);
  return std::sqrt(sum);
}

Point Space::direction(const Point& point, const Point& from) const {
  Point gradient{};
  const double apart = separation(point, from);
  for (int d = 0; d < dim && apart > 0; ++d) gradient[d] = (point[d] - from[d]) / apart;
  if (has_radius) gradient[dim] = std::copysign(1.0, point[dim] - from[dim]);
  return gradient;
}

double Chord::along(const Point& point) const {
  double sum = 0;
  for (int d = 0; d < space_.dim; ++d) sum += (point[d] - start_[d]) * (end_[d] - start_[d]);
  return length_ > 0 ? sum / length_ : 0;
}

Point Chord::at(double share) const {
  Point point{};
  for (int d = 0; d < space_.axes(); ++d) point[d] = start_[d] + share * (end_[d] - start_[d]);
  return point;
}

double Chord::distance(const Point& point) const {
  double share = length_ > 0 ? along(point) / length_ : 0;
  const double growth = space_.has_radius ? end_[space_.dim] - start_[space_.dim] : 0;
  if (growth != 0) {
    // Slide from the foot towards the place of equal radius, for as long as that gains more than the centre loses.
    const double equal = (point[space_.dim] - start_[space_.dim]) / growth;
    const double slope = std::abs(growth) / length_;
    const double reach =
        slope < 1 ? space_.separation(point, at(share)) * slope / (length_ * std::sqrt(1 - slope * slope)) : HUGE_VAL;
    share = std::clamp(equal, share - reach, share + reach);
  }
  return space_.distance(point, at(std::clamp(share, 0.0, 1.0)));
}

}  // namespace batten::engine::verify
