#include "engine/fit/lanes.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "engine/core/aligned.hpp"
#include "engine/fit/rows.hpp"

namespace batten::fitting {
namespace {

/// Floats resolve a piece of this many tolerances to a hundredth of one.
constexpr double longest_float_piece = 6e4;

double param_length(const Piece& piece) { return piece.rows.back().param - piece.rows[0].param; }

/// One lane of a search.
template <class Real>
class Lane {
 public:
  Lane(kernels::SearchLanes<Real>& search, int lanes, int lane, Piece& piece)
      : search_(search),
        piece_(piece),
        track_(*piece.track),
        first_(search.planes + lane),
        lanes_(lanes),
        lane_(lane),
        stride_(std::ptrdiff_t{kernels::plane_rows(search.rows)} * lanes),
        last_(static_cast<int>(piece.rows.size()) - 1) {
    std::copy_n(track_.point(piece.rows[last_ / 2].vertex), track_.frame.dim, origin_.begin());
    if (track_.frame.has_radius) origin_[track_.frame.dim - 1] = 0;
  }

  void pack() {
    pack_rows();
    pad_rows();
    pack_end(piece_.head, search_.head);
    pack_end(piece_.tail, search_.tail);
    // Knots stay off the rows next to an end that pins few control points, or there would be more unknowns than rows.
    const int degree = track_.degree;
    search_.last_row[lane_] = Real(last_);
    search_.first_knot_row[lane_] = Real(1 + std::max(degree / 2 + 1 - piece_.head.order, 0));
    search_.last_knot_row[lane_] = Real(last_ - 1 - std::max((degree + 1) / 2 - piece_.tail.order, 0));
    search_.fewest_spans[lane_] = Real(fewest_spans(piece_));
    for (int row = 0; row <= last_; ++row) {
      const bool allowed = Real(row) >= search_.first_knot_row[lane_] && Real(row) <= search_.last_knot_row[lane_];
      at(kernels::plane_knot, row) = allowed && piece_.rows[row].knot ? 1 : 0;
    }
  }

  void unpack() {
    piece_.solved = search_.solved[lane_] > 0;
    unpack_rows();
    if (piece_.solved) {
      unpack_spline();
    } else {
      refine();
    }
  }

 private:
  Real& at(int plane, int row) const { return first_[plane * stride_ + row * lanes_]; }

  void pack_rows() {
    const int dim = track_.frame.dim;
    const Row* const rows = piece_.rows.data();
    const bool strict = piece_.care == Care::strict, free_params = track_.against != Against::params;
    const double length = param_length(piece_);
    const double rounding = free_params ? 4 * std::numeric_limits<Real>::epsilon() * length : 0;
    const double reach_share = (strict ? 0.9 : 1) - std::min(rounding, 0.1), bulge_share = strict ? 0.5 : 0.95F;
    const double loosening = track_.against == Against::samples ? bulge_share / 4 * 1.3F : 0;
    const Real least_gap = free_params ? kernels::least_gap<Real> * Real(length) : 0;
    Real previous = -least_gap, least_reach = 1;
    for (int i = 0; i <= last_; ++i) {
      const Row& row = rows[i];
      const Vertex& vertex = track_.vertices[row.vertex];
      const double* const point = track_.point(row.vertex);
      const double share = i < last_ ? gap_share(row, rows[i + 1]) : 0;
      double reach = vertex.reach * reach_share;
      least_reach = std::min(least_reach, Real(reach));
      if (row.fraction > 0) {
        const double widest = std::max(share, i > 0 ? gap_share(rows[i - 1], row) : 0);
        reach = free_params ? reach + loosening * vertex.chord * (1 - widest) : 1e6 + vertex.chord;
        for (int d = 0; d < dim; ++d) {
          at(kernels::plane_point + d, i) = Real(point[d] - origin_[d] + row.fraction * (point[dim + d] - point[d]));
        }
      } else {
        for (int d = 0; d < dim; ++d) at(kernels::plane_point + d, i) = Real(point[d] - origin_[d]);
      }
      previous = std::max(Real(row.param - rows[0].param), previous + least_gap);
      at(kernels::plane_param, i) = previous;
      at(kernels::plane_strictness, i) = 1 / Real(reach * reach);
      at(kernels::plane_bulge, i) = Real(vertex.chord * share * bulge_share + 1e-6);
    }
    Real next = Real(length);
    for (int i = last_; i > 0 && at(kernels::plane_param, i) > next; --i, next -= least_gap)
      at(kernels::plane_param, i) = next;
    search_.least_reach[lane_] = least_reach;
  }

  void pad_rows() {
    for (int row = last_ + 1; row < search_.rows; ++row) {
      at(kernels::plane_param, row) = at(kernels::plane_param, last_);
      at(kernels::plane_knot, row) = 0;
      at(kernels::plane_strictness, row) = 0;
      at(kernels::plane_bulge, row) = 1;
      for (int d = 0; d < track_.frame.dim; ++d)
        at(kernels::plane_point + d, row) = at(kernels::plane_point + d, last_);
    }
  }

  void pack_end(const Jet& jet, kernels::LaneEnds<Real>& ends) const {
    ends.order[lane_] = Real(jet.order);
    for (int k = 0; k < track_.degree; ++k) {
      for (int d = 0; d < track_.frame.dim; ++d) {
        ends.terms[k][d][lane_] = k < jet.order ? Real(jet.terms[k][d] - (k == 0 ? origin_[d] : 0)) : 0;
      }
    }
  }

  void unpack_rows() {
    const double start = piece_.rows[0].param;
    const bool free_params = track_.against != Against::params;
    for (int i = 1; i < last_; ++i) {
      Row& row = piece_.rows[i];
      if (free_params) row.param = start + at(kernels::plane_best_param, i);
      row.knot = at(kernels::plane_best_knot, i) > 0;
    }
  }

  void unpack_spline() {
    const int dim = track_.frame.dim, plane = kernels::best_control_plane(search_.shape);
    const auto knots = static_cast<std::size_t>(search_.solved[lane_]) - 1;
    piece_.inner_knots.resize(knots);
    piece_.control_points.resize((knots + track_.degree + 1) * dim);
    double *knot = piece_.inner_knots.data(), *control = piece_.control_points.data();
    const auto take_control_point = [&](int row) {
      for (int d = 0; d < dim; ++d) *control++ = origin_[d] + at(plane + d, row);
    };
    for (int i = 1; i < last_; ++i) {
      if (!piece_.rows[i].knot) continue;
      *knot++ = piece_.rows[i].param;
      take_control_point(i);
    }
    for (int k = 0; k <= track_.degree; ++k) take_control_point(search_.rows + k);
  }

  void refine() {
    std::vector<bool> split(piece_.rows.size());
    for (int i = 0; i <= last_; ++i) {
      if (at(kernels::plane_excess, i) <= Real(1.0F)) continue;
      for (int gap = std::max(i - 1, 0); gap <= std::min(i + 1, last_); ++gap) split[gap] = true;
    }
    bisect_gaps(piece_.rows, split);
    const auto disorder = [](const Row& a, const Row& b) { return !(a.param < b.param); };
    if (1.0F > 0 || std::ranges::adjacent_find(piece_.rows, disorder) != piece_.rows.end())
      reset_params(track_, piece_.rows);
  }

  kernels::SearchLanes<Real>& search_;
  Piece& piece_;
  const Track& track_;
  Real* first_;
  std::ptrdiff_t lanes_;
  int lane_;
  std::ptrdiff_t stride_;
  int last_;
  Point origin_{};
};

template <class Real>
void search_as(std::span<Piece* const> pieces, const kernels::Schedule& schedule, int lanes,
               const kernels::Kernel<void(kernels::SearchLanes<Real>&)>& kernel) {
  thread_local AlignedBuffer<std::byte> buffer;
  const Track& track = *pieces[0]->track;
  kernels::SearchLanes<Real> search;
  search.shape = {track.degree, track.frame.dim, track.frame.has_radius, track.against == Against::polyline,
                  track.against == Against::params};
  search.schedule = schedule;
  search.rows = 0;
  for (const Piece* piece : pieces) search.rows = std::max(search.rows, static_cast<int>(piece->rows.size()));
  const std::size_t values = std::size_t(kernels::plane_count(search.shape)) * kernels::plane_rows(search.rows) * lanes;
  search.planes = reinterpret_cast<Real*>(buffer.reserve(values * sizeof(Real)));

  // Spare lanes repeat the last piece, so that they end when it does.
  const int used = static_cast<int>(pieces.size());
  for (int lane = 0; lane < lanes; ++lane) Lane<Real>(search, lanes, lane, *pieces[std::min(lane, used - 1)]).pack();
  kernel(search);
  for (int lane = 0; lane < used; ++lane) Lane<Real>(search, lanes, lane, *pieces[lane]).unpack();
}

}  // namespace

int fewest_spans(const Piece& piece) {
  const int degree = piece.track->degree;
  const bool whole_loop =
      piece.track->samples.closed && piece.rows.back().vertex - piece.rows[0].vertex == piece.track->last();
  return std::max(piece.head.order + piece.tail.order - degree, whole_loop ? std::max(4 - degree, 1) : 1);
}

bool fits_floats(const Piece& piece) {
  const Track& track = *piece.track;
  return piece.care == Care::usual && track.degree == 3 && track.frame.dim <= 3 && !track.frame.has_radius &&
         track.against != Against::params && param_length(piece) <= longest_float_piece;
}

void search_lanes(std::span<Piece* const> pieces, const kernels::Schedule& schedule) {
  if (fits_floats(*pieces[0])) {
    search_as<float>(pieces, schedule, kernels::float_lanes(), kernels::search_floats);
  } else {
    search_as<double>(pieces, schedule, kernels::double_lanes(), kernels::search_doubles);
  }
}

}  // namespace batten::fitting
