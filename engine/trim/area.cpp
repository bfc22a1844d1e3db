#include "batten/trim.hpp"
#include "engine/curves/quadrature.hpp"
#include "engine/surfaces/net.hpp"
#include "engine/trim/outline.hpp"

namespace batten {
namespace {

/// By Green's theorem, an area is the integral round its boundary of F dv, where F(u, v) integrates the area element
/// from the start of the domain to u. This class gives F.
class AreaStrips {
 public:
  explicit AreaStrips(const Surface& surface) : surface_(surface) {
    const std::vector<double> breaks = breakpoints(surface, Direction::u);
    steps_ = subdivided(breaks, static_cast<int>(1 + 8 / breaks.size()));
  }

  double up_to(double u, double v) const {
    std::vector<double> params;
    std::vector<double> weights;
    for (std::size_t i = 0; i + 1 < steps_.size() && steps_[i] < u; ++i) {
      const double width = std::min(u, steps_[i + 1]) - steps_[i];
      for (const GaussNode& node : gauss_rule(surface_.degree_u + 5)) {
        params.insert(params.end(), {steps_[i] + node.at * width, v});
        weights.push_back(node.weight * width);
      }
    }
    const SurfaceValues values = evaluate(surface_, params, {.derivatives = 1});
    double sum = 0;
    for (std::size_t i = 0; i < weights.size(); ++i) {
      sum += weights[i] * norm(cross(Vec3::at(&values.du[3 * i]), Vec3::at(&values.dv[3 * i])));
    }
    return sum;
  }

 private:
  const Surface& surface_;
  std::vector<double> steps_;
};

}  // namespace

double engine::trim::kept_area(const Surface& surface, const Outline& outline) {
  const AreaStrips strips(surface);
  const Frame& frame = outline.frame();
  constexpr double accuracy = 1e-8;
  double total = 0;
  const std::vector<double> breaks = breakpoints(surface, Direction::v);
  for (std::size_t i = 0; outline.keeps_outside() && i + 1 < breaks.size(); ++i) {
    total += integrate([&](double v) { return strips.up_to(frame.u.end, v); }, breaks[i], breaks[i + 1], accuracy);
  }
  for (const Arc& arc : outline.arcs()) {
    const auto integrand = [&](double t) {
      const auto [point, slope] = arc.at(t);
      const Vec3 params = frame.to_params(point);
      return strips.up_to(params.x, params.y) * slope.y * (frame.v.end - frame.v.start);
    };
    double part = 0;
    if (arc.size() == 2 && arc.box().diagonal() < 1e-3) {
      for (const GaussNode& node : gauss_rule(2)) part += node.weight * integrand(node.at);
    } else if (arc.box().high.y - arc.box().low.y > 1e-14) {
      part = integrate(integrand, 0, 1, accuracy);
    }
    total += outline.keeps_left_of(arc.loop()) ? part : -part;
  }
  return total;
}

double area(const Surface& surface) {
  validate(surface);
  return kept_area(surface, engine::trim::Outline(surface));
}

}  // namespace batten
