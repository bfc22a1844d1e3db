#include "engine/surfaces/strips.hpp"

#include "engine/curves/knots.hpp"
#include "engine/surfaces/net.hpp"

namespace batten {
namespace {

class StripCutter {
 public:
  explicit StripCutter(const Surface& surface) : surface_(surface), breaks_(breakpoints(surface, Direction::u)) {
    const Interval across = domain(surface, Direction::v);
    looks_ = subdivided(std::array{across.start, across.end}, 6);
    const std::vector<double> points = evaluate_grid(surface, breaks_, looks_).points;
    double longest = 0;
    for (std::size_t i = 3 * looks_.size(); i < points.size(); i += 3)
      longest += norm(Vec3::at(&points[i]) - Vec3::at(&points[i - 3 * looks_.size()]));
    allowed_ = 2e-3 * longest / static_cast<double>(looks_.size());
  }

  /// Adds the ends of the strips that a range falls into.
  void cut(Interval range, std::vector<double>& ends) const {
    const auto first = std::upper_bound(breaks_.begin(), breaks_.end(), range.start),
               last = std::lower_bound(first, breaks_.end(), range.end);
    if (last - first < 4 || quadrature_error(range) <= allowed_) return ends.push_back(range.end);
    // Knots crowd at a bend, which is where an edge belongs.
    auto best = first + (last - first) / 5;
    for (auto knot = best; knot < last - (last - first) / 5; ++knot)
      best = knot[1] - knot[-1] < best[1] - best[-1] ? knot : best;
    cut({range.start, *best}, ends);
    cut({*best, range.end}, ends);
  }

 private:
  /// How far the midpoint rule is from adding up the derivative along u to the chord.
  double quadrature_error(Interval range) const {
    constexpr std::size_t count = 40;
    const double step = (range.end - range.start) / count;
    std::vector<double> params;
    for (std::size_t i = 0; i < count; ++i) params.push_back(range.start + (static_cast<double>(i) + 0.5) * step);
    const std::vector<double> slopes = evaluate_grid(surface_, params, looks_, {.derivatives = 1}).du;
    const std::vector<double> ends = evaluate_grid(surface_, std::array{range.start, range.end}, looks_).points;
    double worst = 0;
    for (std::size_t j = 0; j < looks_.size(); ++j) {
      Vec3 error = Vec3::at(&ends[3 * j]) - Vec3::at(&ends[3 * (looks_.size() + j)]);
      for (std::size_t i = 0; i < count; ++i) error += step * Vec3::at(&slopes[3 * (i * looks_.size() + j)]);
      worst = std::max(worst, norm(error));
    }
    return worst;
  }

  const Surface& surface_;
  std::vector<double> breaks_;
  std::vector<double> looks_;  ///< Values of v.
  double allowed_ = 0;
};

}  // namespace

std::vector<Surface> strips_of(const Surface& surface) {
  if (!is_closed_along(surface, Direction::u)) return {surface};
  const Curve lines = lines_along(surface, Direction::u);
  const std::vector<double> creases = repeated_knots(lines, lines.degree);
  const StripCutter cutter(surface);
  std::vector<double> ends{creases[0]};
  for (std::size_t i = 1; i < creases.size(); ++i) cutter.cut({creases[i - 1], creases[i]}, ends);
  if (ends.size() == 2) return {surface};
  std::vector<Surface> strips;
  for (std::size_t i = 1; i < ends.size(); ++i)
    strips.push_back(with_lines(surface, Direction::u, segment(lines, {ends[i - 1], ends[i]})));
  return strips;
}

}  // namespace batten
