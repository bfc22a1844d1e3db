#include "engine/clean/clean.hpp"

#include <deque>
#include <optional>

#include "engine/clean/curve_cleaning.hpp"
#include "engine/core/batches.hpp"
#include "engine/core/failure.hpp"
#include "engine/fit/prepare/frame.hpp"
#include "engine/pipeline/parts.hpp"

namespace batten::engine::clean {
namespace {

/// Curves are cleaned in groups of about this many samples, which is enough to find windows of like length.
constexpr std::size_t samples_per_group = 32'000;

/// A curve that is being cleaned, or why it cannot be.
struct Attempt {
  std::optional<CurveCleaning> cleaning;
  std::optional<Failure> failure;

  template <class Step>
  void run(const Step& step) {
    try {
      if (!failure) step();
    } catch (const Failure& caught) {
      failure = caught;
    }
  }
};

template <class T>
std::vector<T> kept_rows(const std::vector<T>& column, const std::vector<std::uint8_t>& kept) {
  std::vector<T> rows;
  if (column.empty()) return rows;
  const std::size_t width = column.size() / kept.size();
  rows.reserve(column.size());
  for (std::size_t i = 0; i < kept.size(); ++i) {
    if (kept[i] != 0) rows.insert(rows.end(), column.begin() + i * width, column.begin() + (i + 1) * width);
  }
  return rows;
}

class BatchCleaning {
 public:
  BatchCleaning(const SampleBatch& raw, const CleanOptions& options, bool with_rms_error)
      : raw_(raw), options_(options), with_rms_error_(with_rms_error) {}

  Cleaned run() && {
    SampleBatch& samples = result_.samples;
    samples.dim = raw_.dim;
    samples.names = raw_.names;
    samples.against = raw_.against;
    samples.points.reserve(raw_.points.size());
    result_.kept.resize(raw_.offsets.back());
    add_messages(samples.report, raw_.report);
    for (std::size_t first = 0, end = 0; first < raw_.size(); first = end) {
      while (end < raw_.size() && raw_.offsets[end] - raw_.offsets[first] + (end - first) < samples_per_group) ++end;
      clean_group(first, end);
    }
    samples.params = kept_rows(raw_.params, result_.kept);
    samples.radii = kept_rows(raw_.radii, result_.kept);
    samples.tangents = kept_rows(raw_.tangents, result_.kept);
    samples.pinned = kept_rows(raw_.pinned, result_.kept);
    samples.derivative_count = raw_.derivative_count;
    samples.derivatives = kept_rows(raw_.derivatives, result_.kept);
    return std::move(result_);
  }

 private:
  void clean_group(std::size_t first, std::size_t end) {
    std::deque<Attempt> attempts(end - first);
    std::vector<Stretch> stretches;
    for (std::size_t curve = first; curve < end; ++curve) {
      const bool closed = fit::view_curve(raw_, curve, {.closed = options_.closed}).closed;
      result_.samples.closed.push_back(closed ? 1 : 0);
      Attempt& attempt = attempts[curve - first];
      attempt.run([&] {
        pass_on_failure(raw_.report, curve);
        attempt.cleaning.emplace(raw_, curve, closed, options_.noise).add_whole(stretches);
      });
    }
    smooth_stretches(stretches, whole_curve_schedule);
    if (options_.corners) {
      stretches.clear();
      for (Attempt& attempt : attempts) {
        attempt.run([&] { attempt.cleaning->add_between_corners(*options_.corners, stretches); });
      }
      smooth_stretches(stretches, between_corners_schedule);
    }
    for (std::size_t curve = first; curve < end; ++curve) {
      Attempt& attempt = attempts[curve - first];
      attempt.run([&] {
        attempt.cleaning->finish();
        add_curve(curve, *attempt.cleaning);
      });
      if (attempt.failure) add_failure(curve, *attempt.failure);
    }
  }

  void add_curve(std::size_t curve, const CurveCleaning& cleaning) {
    SampleBatch& samples = result_.samples;
    const std::size_t first = raw_.offsets[curve], count = item_points(raw_, curve);
    std::size_t end = samples.offsets.back();
    samples.points.resize((end + count) * raw_.dim);
    with_dim(raw_.dim, [&](auto dim) {
      for (std::size_t i = 0; i < count; ++i) {
        if (!cleaning.keeps(i)) continue;
        result_.kept[first + i] = 1;
        double* const point = &samples.points[end++ * dim];
        for (int d = 0; d < dim; ++d) point[d] = raw_.points[(first + i) * dim + d];
        cleaning.move(i, point);
      }
    });
    samples.points.resize(end * raw_.dim);
    const auto dropped = static_cast<double>(count - (end - samples.offsets.back()));
    add_entry(Status::ok, cleaning.noise(), dropped, with_rms_error_ ? cleaning.rms_error() : NAN);
    if (cleaning.is_smoothed() && !samples.against.empty()) samples.against[curve] = Against::samples;
    if (cleaning.ignored_params()) {
      ++samples.report.warnings["cleaning ignored the parameters, which are out of order or do not match the steps"];
    }
    if (!options_.noise.sigma && !cleaning.is_smoothed()) {
      ++samples.report.notes["no noise was found, so nothing was smoothed; --noise SIGMA sets it"];
    }
  }

  void add_failure(std::size_t curve, const Failure& failure) {
    add_entry(failure.status(), NAN, NAN, NAN);
    result_.samples.report.reasons[curve] = failure.what();
  }

  void add_entry(Status status, double noise, double outliers, double rms_error) {
    SampleBatch& samples = result_.samples;
    samples.offsets.push_back(samples.dim > 0 ? samples.points.size() / samples.dim : 0);
    samples.report.status.push_back(status);
    samples.report.measures["noise"].push_back(noise);
    samples.report.measures["outliers"].push_back(outliers);
    samples.report.measures["rms_error"].push_back(rms_error);
  }

  const SampleBatch& raw_;
  const CleanOptions& options_;
  bool with_rms_error_;
  Cleaned result_;
};

}  // namespace

void validate(const CleanOptions& options) {
  if (options.noise.sigma && !(*options.noise.sigma >= 0 && std::isfinite(*options.noise.sigma))) {
    throw OptionError("--noise must be auto, or a finite number that is not negative");
  }
  if (options.corners && !(*options.corners >= 0 && *options.corners <= 180)) {
    throw OptionError("--corners must be from 0 to 180 degrees");
  }
}

Cleaned clean_samples(const SampleBatch& samples, const CleanOptions& options, bool with_rms_error) {
  return BatchCleaning(samples, options, with_rms_error).run();
}

SampleBatch clean_batch(const SampleBatch& samples, const CleanOptions& options) {
  validate(options);
  check_layout(samples);
  return clean_samples(samples, options).samples;
}

}  // namespace batten::engine::clean

batten::SampleBatch batten::clean(const SampleBatch& samples, const CleanOptions& options) {
  return on_all_cores(engine::clean::clean_batch, options, samples);
}
