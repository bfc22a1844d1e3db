#include "engine/fit/noisy_fit.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "engine/core/batches.hpp"
#include "engine/curves/closest.hpp"
#include "engine/curves/evaluate.hpp"
#include "engine/fit/fit.hpp"
#include "engine/geometry/box.hpp"

namespace batten::engine::fit {
namespace {

/// The tolerance of a curve with no noise, and the least of any, as shares of the diagonal.
constexpr double noiseless_rel_tol = 1e-4;
constexpr double least_rel_tol = 1e-9;
/// Over this many sigmas the fitted curve is taken as its tangent, which spares the search for most feet.
constexpr double straight_sigmas = 2;

double tolerance_for(const SampleBatch& samples, std::size_t curve, const Noise& given, double noise_share) {
  const double noise = samples.report.measures.at("noise")[curve];
  if (noise > 0 && !given.sigma) return noise_share * noise;  // An estimate is well above the rounding.
  BoxN box;
  box.add({samples.points.data() + samples.offsets[curve] * samples.dim, item_points(samples, curve) * samples.dim},
          samples.dim);
  const double diagonal = box.empty ? 0 : 2 * box.half_diagonal();
  return noise > 0 ? std::max(noise_share * noise, least_rel_tol * diagonal) : noiseless_rel_tol * diagonal;
}

/// A polynomial curve as the Taylor series of its spans, which is the quickest form for many points in order. Lengths
/// are in units of `unit`, so that their squares are within range.
class TaylorSpans {
 public:
  TaylorSpans(const Curve& curve, double unit) : per_unit_(1 / unit), closed_(curve.closed) {
    Evaluator evaluator(curve, curve.degree);
    for (std::size_t k = curve.degree; k < curve.size(); ++k) {
      const double width = curve.knots[k + 1] - curve.knots[k];
      if (!(width > 0)) continue;
      starts_.push_back(curve.knots[k]);
      inverse_widths_.push_back(1 / width);
      const double* derivatives = evaluator.at(curve.knots[k]);
      double factor = 1;
      for (int j = 0; j <= curve.degree; factor *= width / ++j) {
        for (int d = 0; d < curve.dim; ++d) terms_.push_back(derivatives[j * evaluator.width() + d] * factor);
      }
    }
    starts_.push_back(curve.knots[curve.size()]);
  }

  /// A parameter, with the span that holds it.
  struct Place {
    double t;
    std::size_t span;
  };

  /// Searches from the span of `near`.
  Place place(double t, Place near) const {
    const double first = starts_.front(), last = starts_.back();
    if (closed_ && (t < first || t > last)) t += t < first ? last - first : first - last;
    Place at{std::clamp(t, first, last), near.span};
    while (at.t < starts_[at.span]) --at.span;
    while (at.t > starts_[at.span + 1]) ++at.span;
    return at;
  }

  /// `step` is in widths of the span, which is the unit of `residual`'s derivative.
  Place advance(Place from, double step) const { return place(from.t + step / inverse_widths_[from.span], from); }

  /// `order` is the degree plus 1.
  template <class Dim, class Order>
  [[gnu::always_inline]] Residual residual(Place at, const double* point, Dim dim, Order order) const {
    const double x = (at.t - starts_[at.span]) * inverse_widths_[at.span];
    const double* const terms = &terms_[at.span * order * dim];
    Residual result{};
    for (int d = 0; d < dim; ++d) {
      double value = terms[(order - 1) * dim + d], slope = 0;
      for (int j = order - 2; j >= 0; --j) {
        slope = slope * x + value;
        value = value * x + terms[j * dim + d];
      }
      const double miss = (point[d] - value) * per_unit_, velocity = slope * per_unit_;
      result.squared_distance += miss * miss;
      result.along += miss * velocity;
      result.squared_speed += velocity * velocity;
    }
    return result;
  }

 private:
  double per_unit_;
  bool closed_;
  std::vector<double> starts_;
  std::vector<double> inverse_widths_;
  std::vector<double> terms_;  ///< [spans, order, dim], in the span's own parameter from 0 to 1.
};

/// The RMS distance of the points from the curve. Each search starts at the point's parameter, and NaN leaves it out.
/// In one dimension the curve passes through every nearby value, so the distance is taken at the parameter itself.
double rms_distance(const Curve& curve, const double* points, std::span<const double> params, double noise) {
  constexpr int most_steps = 3;
  const double unit = std::max(largest_magnitude(curve.control_points), std::numeric_limits<double>::min());
  const double squared_reach = std::pow(straight_sigmas * noise / unit, 2);
  const TaylorSpans spans(curve, unit);
  double sum = 0, count = 0;
  with_dim(curve.dim, [&](auto dim) {
    TaylorSpans::Place at{};
    for (std::size_t i = 0; i < params.size(); ++i) {
      if (std::isnan(params[i])) continue;
      ++count;
      at = spans.place(params[i], at);
      const auto residual = [&](TaylorSpans::Place place) {
        return spans.residual(place, points + i * dim, dim, curve.degree + 1);
      };
      const Residual here = curve.degree == 3
                                ? spans.residual(at, points + i * dim, dim, std::integral_constant<int, 4>())
                                : residual(at);
      const double squared_slide = dim > 1 ? here.along * here.along / here.squared_speed : 0;
      sum += squared_slide <= squared_reach
                 ? std::max(here.squared_distance - squared_slide, 0.0)
                 : descend_to_foot(at, most_steps, residual,
                                   [&](TaylorSpans::Place place, double step) { return spans.advance(place, step); });
    }
  });
  return unit * std::sqrt(sum / count);
}

std::vector<double> params_of_raw_samples(const std::vector<double>& params, const std::vector<std::uint8_t>& kept) {
  std::vector<double> all(kept.size());
  auto next = params.begin();
  for (std::size_t i = 0; i < kept.size(); ++i) all[i] = kept[i] != 0 ? *next++ : NAN;
  return all;
}

/// A curve that failed in cleaning reached the fit with no samples. It gets its real cause back.
void add_cleaning_report(Report& report, const Report& cleaning) {
  for (std::size_t i = 0; i < cleaning.status.size(); ++i) {
    if (cleaning.status[i] != Status::ok) report.status[i] = cleaning.status[i];
  }
  for (const auto& [curve, reason] : cleaning.reasons) report.reasons[curve] = reason;
  report.measures.insert(cleaning.measures.begin(), cleaning.measures.end());
  add_messages(report, cleaning);
}

}  // namespace

CleanedInput as_cleaned(SampleBatch cleaned, const FitOptions& options, double noise_share) {
  CleanedInput input;
  for (std::size_t i = 0; i < cleaned.size() && !options.tol && !options.rel_tol; ++i) {
    input.tolerances.push_back(tolerance_for(cleaned, i, options.noise.value_or(Noise()), noise_share));
  }
  input.cleaned.samples = std::move(cleaned);
  return input;
}

CleanedInput clean_for_fit(const SampleBatch& raw, const FitOptions& options, double noise_share) {
  clean::Cleaned cleaned =
      clean::clean_samples(raw, {options.noise.value_or(Noise()), options.corners, options.closed}, false);
  CleanedInput input = as_cleaned(std::move(cleaned.samples), options, noise_share);
  input.cleaned.kept = std::move(cleaned.kept);
  return input;
}

CurveBatch fit_noisy_samples(const SampleBatch& raw, const FitOptions& options) {
  CleanedInput input = clean_for_fit(raw, options);
  const Report cleaning = std::exchange(input.cleaned.samples.report, {});
  FitOptions with_params = options;
  with_params.keep_params = true;
  CurveBatch curves = fit_samples(input.cleaned.samples, with_params, input.tolerances);
  add_cleaning_report(curves.report, cleaning);

  std::vector<double> params = params_of_raw_samples(std::exchange(curves.params, {}), input.cleaned.kept);
  Curve curve;
  for (std::size_t i = 0; i < curves.size(); ++i) {
    if (curves.report.status[i] != Status::ok) continue;
    copy_curve(curves, i, curve);
    curves.report.measures["rms_error"][i] =
        rms_distance(curve, &raw.points[raw.offsets[i] * raw.dim],
                     std::span(params).subspan(raw.offsets[i], item_points(raw, i)), cleaning.measures.at("noise")[i]);
  }
  curves.param_offsets.clear();
  if (options.keep_params) {
    curves.param_offsets = raw.offsets;
    curves.params = std::move(params);
  }
  return curves;
}

}  // namespace batten::engine::fit
