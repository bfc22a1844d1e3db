#include "engine/fit/split/sample_params.hpp"

#include <cmath>

#include "engine/fit/prepare/gaps.hpp"

namespace batten::engine::fit {
namespace {

/// `params` must have room for `kernels::padding` more.
void find_vertex_params(const Polyline& polyline, std::span<const Segment> segments, const Domain domain,
                        double* params) {
  if (!polyline.thinning.empty()) std::fill_n(params, polyline.last() + kernels::padding, NAN);
  params[polyline.last()] = domain(segments.back().rows.back().param);
  // Backward, a vertex's own row is the last to write.
  for (auto segment = segments.rbegin(); segment != segments.rend(); ++segment) {
    for (auto row = segment->rows.rbegin() + 1; row != segment->rows.rend(); ++row)
      params[row->vertex] = domain(row->param);
  }
  polyline.thinning.predict_params(params);
}

/// Where a decimated chord has rows of its own, its samples lie between those.
void follow_rows_on_chords(const Polyline& polyline, const Segment& segment, const Domain domain, double* params) {
  const float* const fractions = polyline.chord_fractions.data();
  for (const Row *row = segment.rows.data(), *last = &segment.rows.back(); row < last; ++row) {
    if (!row->is_on_chord() && !row[1].is_on_chord()) [[likely]]
      continue;
    const double low = domain(row->param), high = domain(row[1].param);
    const double rate = (high - low) / gap_fraction(*row, row[1]);
    for (std::size_t i = polyline.first_samples[row->vertex]; i < polyline.first_samples[row->vertex + 1]; ++i) {
      if (row[1].fraction > 0 && fractions[i] >= row[1].fraction) break;
      if (fractions[i] >= row->fraction) params[i] = std::min(low + rate * (fractions[i] - row->fraction), high);
    }
  }
}

void pad_params(const Polyline& polyline, PaddedColumns& params) {
  params.pad(0, polyline.samples.count, params[0][0], polyline.returns() ? 1 : params[0][polyline.samples.count - 1]);
}

}  // namespace

PaddedColumns sample_params(const Polyline& polyline, std::span<const Segment> segments, Domain domain) {
  const SampleView& samples = polyline.samples;
  if (samples.params != nullptr) return padded_params(polyline, {samples.params, samples.count});
  PaddedColumns params(1, samples.count + 1);
  if (polyline.vertex_points.empty()) {
    find_vertex_params(polyline, segments, domain, params[0]);
  } else {
    PaddedColumns vertices(1, polyline.last() + 1);
    find_vertex_params(polyline, segments, domain, vertices[0]);
    const float* const fractions = polyline.chord_fractions.empty() ? nullptr : polyline.chord_fractions.data();
    kernels::spread_params({polyline.last(), vertices[0], polyline.first_samples.data(), fractions}, params[0]);
    for (std::size_t i = 0; fractions != nullptr && i < segments.size(); ++i)
      follow_rows_on_chords(polyline, segments[i], domain, params[0]);
  }
  std::fill(params[0] + polyline.first_samples.back(), params[0] + samples.count, 1.0);
  pad_params(polyline, params);
  return params;
}

PaddedColumns padded_params(const Polyline& polyline, std::span<const double> params) {
  PaddedColumns padded(1, params.size() + 1);
  std::ranges::copy(params, padded[0]);
  pad_params(polyline, padded);
  return padded;
}

void add_skipped_rows(std::span<Segment> segments) {
  const Polyline& polyline = *segments[0].polyline;
  if (polyline.thinning.empty()) return;
  PaddedColumns params(1, polyline.last() + 1);
  find_vertex_params(polyline, segments, {0, 1, HUGE_VAL}, params[0]);
  for (Segment& segment : segments) add_skipped_rows(polyline, segment.rows, params[0]);
}

}  // namespace batten::engine::fit
