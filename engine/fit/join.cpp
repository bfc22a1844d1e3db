#include "engine/fit/join.hpp"

#include <algorithm>
#include <cmath>

#include "engine/fit/jets.hpp"
#include "engine/fit/rows.hpp"
#include "engine/fit/vectors.hpp"

namespace batten::fitting {
namespace {

/// Maps the search's parameters to the stored ones.
struct Domain {
  double start;
  double scale;
  double end;  ///< Of the stored ones.
  double operator()(double param) const { return std::min((param - start) * scale, end); }
};

/// The scale is rounded up, so that the last parameter becomes exactly 1.
Domain unit_domain(double start, double end) { return {start, (1 + 0x1p-51) / (end - start), 1}; }

/// The full knot vector, in the search's parameters.
std::vector<double> join_knots(std::span<const Piece> pieces, int degree) {
  std::size_t count = degree + 1;
  for (const Piece& piece : pieces) count += piece.spans() + degree;
  std::vector<double> knots;
  knots.reserve(count);
  knots.assign(degree + 1, pieces[0].rows[0].param);
  for (const Piece& piece : pieces) {
    knots.insert(knots.end(), piece.inner_knots.begin(), piece.inner_knots.end());
    const int multiplicity = &piece == &pieces.back() ? degree + 1 : piece.tail.smooth ? 1 : degree;
    knots.insert(knots.end(), multiplicity, piece.rows.back().param);
  }
  return knots;
}

/// Makes the outer knots repeat the spacing of the other end.
void wrap_knots(std::vector<double>& knots, std::size_t degree) {
  const std::size_t end = knots.size() - 1 - degree;
  for (std::size_t k = 1; k <= degree; ++k) {
    knots[degree - k] = knots[degree] - (knots[end] - knots[end - k]);
    knots[end + k] = knots[end] + (knots[degree + k] - knots[degree]);
  }
}

class ControlWriter {
 public:
  ControlWriter(const Track& track, Curve& curve) : track_(track), curve_(curve) {
    for (int d = 0; d < track.frame.axis_count; ++d) {
      sources_[track.frame.axes[d]] = d;
      units_[track.frame.axes[d]] = track.frame.unit;
    }
  }

  template <class Dim>
  void set(std::size_t index, const double* point, Dim dim) {
    const Frame& frame = track_.frame;
    double* const target = &curve_.control_points[index * dim];
    for (int d = 0; d < dim; ++d) target[d] = frame.origin[d] + point[sources_[d]] * units_[d];
    if (frame.has_radius) curve_.radii[index] = std::max(point[frame.dim - 1], 0.0) * frame.unit;
  }

  void set_on_vertex(std::size_t index, std::size_t vertex) {
    const std::size_t sample = track_.anchor(vertex);
    std::copy_n(track_.samples.point(sample), curve_.dim, &curve_.control_points[index * curve_.dim]);
    if (track_.frame.has_radius) curve_.radii[index] = track_.samples.radii[sample];
  }

  /// Sets the `degree` control points from `first` on, which all have the junction among their knots.
  void set_at_junction(std::size_t first, const Jet& jet) {
    const int degree = curve_.degree;
    const double* const junction = &curve_.knots[first + degree];
    for (int j = 0; j < degree; ++j) {
      Point point{};
      junction_point(jet, junction, j, track_.frame.dim, point.data());
      set(first + j, point.data(), curve_.dim);
    }
  }

  void repeat_start() {
    const int degree = curve_.degree;
    std::copy_n(curve_.control_points.begin(), degree * curve_.dim, curve_.control_points.end() - degree * curve_.dim);
    if (track_.frame.has_radius) std::copy_n(curve_.radii.begin(), degree, curve_.radii.end() - degree);
  }

 private:
  const Track& track_;
  Curve& curve_;
  /// For each axis of the user, the axis of the search and its unit; 0 and 0 where the curve never moves.
  std::array<int, max_dimensions> sources_{};
  Point units_{};
};

void join_control_points(const Track& track, std::span<const Piece> pieces, Curve& curve) {
  const std::size_t degree = track.degree, count = curve.knots.size() - degree - 1;
  curve.control_points.resize(count * curve.dim);
  if (track.frame.has_radius) curve.radii.resize(count);
  ControlWriter writer(track, curve);
  std::size_t first = 0;
  for (const Piece& piece : pieces) {
    const std::size_t size = piece.spans() + degree;
    const std::size_t from = piece.head.smooth ? degree : 1, to = size - (piece.tail.smooth ? degree : 1);
    with_dim(curve.dim, [&](auto dim) {
      for (std::size_t k = from; k < to; ++k) writer.set(first + k, &piece.control_points[k * track.frame.dim], dim);
    });
    if (piece.head.smooth) {
      writer.set_at_junction(first, piece.head);
    } else {
      writer.set_on_vertex(first, piece.rows[0].vertex);
    }
    first += to;
  }
  if (pieces.back().tail.smooth) {
    writer.repeat_start();
  } else {
    writer.set_on_vertex(first, track.last());
  }
}

void find_params(const Track& track, std::span<const Piece> pieces, const Domain domain, double* params) {
  const SampleView& samples = track.samples;
  if (samples.params != nullptr) {
    std::copy_n(samples.params, samples.count, params);
    return;
  }
  std::fill(params + track.first_samples.back(), params + samples.count, 1.0);
  if (track.own_points.empty()) {
    // Each sample is a vertex. Backward, its own row is the last to write.
    for (auto piece = pieces.rbegin(); piece != pieces.rend(); ++piece) {
      for (auto row = piece->rows.rbegin() + 1; row != piece->rows.rend(); ++row)
        params[row->vertex] = domain(row->param);
    }
    return;
  }
  std::size_t sample = 0;
  for (const Piece& piece : pieces) {
    for (std::size_t i = 0; i + 1 < piece.rows.size(); ++i) {
      const Row &row = piece.rows[i], &next = piece.rows[i + 1];
      const std::size_t end = track.first_samples[row.vertex + 1];
      if (track.shares.empty()) {
        for (const double param = domain(row.param); sample < end;) params[sample++] = param;
        continue;
      }
      const double pace = (next.param - row.param) / gap_share(row, next);
      for (; sample < end && (next.fraction == 0 || track.shares[sample] < next.fraction); ++sample) {
        params[sample] = domain(std::min(row.param + pace * (track.shares[sample] - row.fraction), next.param));
      }
    }
  }
}

}  // namespace

Fitted join_pieces(const Track& track, std::span<const Piece> pieces) {
  const double start = pieces[0].rows[0].param, end = pieces.back().rows.back().param;
  const Domain domain =
      track.against == Against::params ? Domain{0, track.param_unit, HUGE_VAL} : unit_domain(start, end);
  const bool periodic = pieces[0].head.smooth;
  Curve curve{.degree = track.degree, .dim = track.samples.dim, .closed = track.samples.closed};
  curve.knots = join_knots(pieces, track.degree);
  if (periodic) wrap_knots(curve.knots, track.degree);
  join_control_points(track, pieces, curve);
  for (double& knot : curve.knots) knot = domain(knot);
  if (periodic) wrap_knots(curve.knots, track.degree);
  Columns params(1, track.samples.count + 1);
  find_params(track, pieces, domain, params[0]);
  params.pad(0, track.samples.count, params[0][0], track.returns() ? 1 : params[0][track.samples.count - 1]);
  return {std::move(curve), std::move(params)};
}

}  // namespace batten::fitting
