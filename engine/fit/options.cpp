#include <cmath>

#include "engine/clean/clean.hpp"
#include "engine/fit/fit.hpp"
#include "kernels/fit/search.hpp"

namespace batten::engine::fit {

constexpr int most_control_points = 1'000'000;

FitOptions validated(FitOptions options) {
  const auto require = [](bool holds, const char* constraint) {
    if (!holds) throw OptionError(constraint);
  };
  const auto positive = [](std::optional<double> value) { return !value || (*value > 0 && std::isfinite(*value)); };
  require(!options.tol || !options.rel_tol, "give --tol or --rel-tol, not both");
  require(positive(options.tol), "--tol must be finite and above 0");
  require(positive(options.rel_tol), "--rel-tol must be finite and above 0");
  require(options.degree >= 1 && options.degree <= kernels::max_fit_degree, "--degree must be from 1 to 7");
  require(!options.corners || (*options.corners >= 0 && *options.corners <= 180),
          "--corners must be from 0 to 180 degrees");
  if (options.noise) clean::validate({.noise = *options.noise});
  require(options.control_points || options.knots == Knots::free, "--knots uniform needs --control-points");
  if (const std::optional<int> count = options.control_points) {
    require(!options.tol && !options.rel_tol, "give a tolerance or --control-points, not both");
    require(*count > options.degree, "--control-points must be above the degree, so at least 4 for a cubic");
    require(*count <= most_control_points, "--control-points may be at most a million");
    require(!options.corners || options.knots == Knots::free,
            "--corners needs knots of its own, so not --knots uniform");
    return options;
  }
  if (!options.tol && !options.rel_tol && !options.noise) options.rel_tol = default_rel_tol;
  return options;
}

}  // namespace batten::engine::fit
