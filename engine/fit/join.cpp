#include "engine/fit/join.hpp"

#include <algorithm>

#include "engine/fit/jets.hpp"

namespace batten::fitting {
namespace {

/// Maps the search's parameters to the stored ones.
struct Domain {
  double start;
  double length;
  double operator()(double param) const { return (param - start) / length; }
};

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
  ControlWriter(const Track& track, Curve& curve) : track_(track), curve_(curve) {}

  void set(std::size_t index, const double* point) {
    const Frame& frame = track_.frame;
    double* const target = &curve_.control_points[index * curve_.dim];
    for (int d = 0; d < curve_.dim; ++d) target[d] = frame.origin[d];
    for (int d = 0; d < frame.axis_count; ++d) target[frame.axes[d]] += point[d] * frame.unit;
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
      double offsets[kernels::max_fit_degree];
      int count = 0;
      for (int k = j + 1 - degree; k <= j; ++k) {
        if (k != 0) offsets[count++] = junction[k] - *junction;
      }
      Point point{};
      blossom(jet, offsets, count, track_.frame.dim, point.data());
      set(first + j, point.data());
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
    for (std::size_t k = from; k < to; ++k) writer.set(first + k, &piece.control_points[k * track.frame.dim]);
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

std::vector<double> sample_params(const Track& track, std::span<const Piece> pieces, const Domain& domain) {
  const SampleView& samples = track.samples;
  if (samples.params != nullptr) return {samples.params, samples.params + samples.count};
  std::vector<double> params(samples.count, 1.0);
  for (const Piece& piece : pieces) {
    for (const Row& row : std::span(piece.rows).first(piece.rows.size() - 1)) {
      if (row.fraction > 0) continue;
      const double param = domain(row.param);
      const std::size_t end = track.vertices[row.vertex + 1].first_sample;
      for (std::size_t i = track.vertices[row.vertex].first_sample; i < end; ++i) params[i] = param;
    }
  }
  return params;
}

}  // namespace

Fitted join_pieces(const Track& track, std::span<const Piece> pieces) {
  const double start = pieces[0].rows[0].param, end = pieces.back().rows.back().param;
  const Domain domain = track.against == Against::params ? Domain{0, 1 / track.param_unit} : Domain{start, end - start};
  const bool periodic = pieces[0].head.smooth;
  Curve curve{.degree = track.degree, .dim = track.samples.dim, .closed = track.samples.closed};
  curve.knots = join_knots(pieces, track.degree);
  if (periodic) wrap_knots(curve.knots, track.degree);
  join_control_points(track, pieces, curve);
  for (double& knot : curve.knots) knot = domain(knot);
  if (periodic) wrap_knots(curve.knots, track.degree);
  return {std::move(curve), sample_params(track, pieces, domain)};
}

}  // namespace batten::fitting
