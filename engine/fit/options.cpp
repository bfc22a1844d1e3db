#include "engine/fit/fit.hpp"

#include <cmath>

#include "engine/clean/clean.hpp"
#include "kernels/fit/search.hpp"

namespace batten::engine::fit {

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
  if (!options.tol && !options.rel_tol && !options.noise) options.rel_tol = default_rel_tol;
  return options;
}

}  // namespace batten::engine::fit
