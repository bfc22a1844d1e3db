#include "engine/fit/lanes.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "engine/core/aligned.hpp"
#include "engine/fit/jets.hpp"
#include "engine/fit/rows.hpp"
#include "engine/fit/vectors.hpp"

namespace batten::fitting {
namespace {

/// Floats resolve a piece of this many tolerances to a hundredth of one.
constexpr double longest_float_piece = 6e4;

double param_length(const Piece& piece) { return piece.rows.back().param - piece.rows[0].param; }

/// Rounding can put two knots on one value where the rows between them are pooled.
bool has_single_knots(const Piece& piece) {
  bool increasing = true;
  for (std::ptrdiff_t k = 0; k <= std::ssize(piece.inner_knots); ++k) increasing &= piece.knot(k - 1) < piece.knot(k);
  return increasing;
}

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
        stride_(std::ptrdiff_t{kernels::plane_count(search.shape)} * lanes),
        last_(static_cast<int>(piece.rows.size()) - 1) {
    origin_ = track_.point(piece.rows[last_ / 2].vertex);
    if (track_.frame.has_radius) origin_[track_.frame.dim - 1] = 0;
  }

  void pack_settings() {
    const bool strict = piece_.care == Care::strict;
    const Real length = Real(param_length(piece_));
    const Real rounding = track_.against != Against::params ? 4 * std::numeric_limits<Real>::epsilon() * length : 0;
    pack_end(piece_.head, search_.head);
    pack_end(piece_.tail, search_.tail);
    search_.last_row[lane_] = Real(last_);
    search_.length[lane_] = length;
    search_.anchor_row[lane_] = piece_.anchor > 0 ? Real(piece_.anchor) : -1;
    search_.fewest_spans[lane_] = Real(fewest_spans(piece_));
    search_.first_spans[lane_] = std::max(search_.fewest_spans[lane_], Real(int(last_ / (double(track_.grain) + 0.4))));
    search_.hold[lane_] = strict || track_.against != Against::samples || track_.degree == 1 ? kernels::held_on_row : 0;
    search_.reach_share[lane_] = Real(strict ? 0.9 : 1) - std::min(rounding, Real(0.1));
    search_.bulge_share[lane_] = strict ? 0.5 : 0.95;
  }

  /// Writes the point and the reach of each row.
  template <class Dim>
  [[gnu::noinline]] void pack_rows(Dim dim) const {
    const float* const reaches = track_.reaches.data();
    const double* columns[kernels::max_fit_dim];
    for (int d = 0; d < dim; ++d) columns[d] = track_.points()[d];
    const Point origin = origin_;
    const std::ptrdiff_t stride = stride_, lanes = lanes_;
    Real* target = &at(kernels::plane_point, 0);
    for (const Row& row : std::span(piece_.rows)) {
      const std::size_t vertex = row.vertex;
      if (row.fraction > 0) [[unlikely]] {
        pack_row_on_chord(row);
      } else {
        for (int d = 0; d < dim; ++d) target[d * lanes] = Real(columns[d][vertex] - origin[d]);
        target[(kernels::plane_strictness - kernels::plane_point) * lanes] = reaches[vertex];
      }
      target += stride;
    }
  }

  /// Writes what the search is not to guess for itself.
  void pack_start() const {
    for (int i = 0; search_.has_params && i <= last_; ++i)
      at(kernels::plane_param, i) = Real(piece_.rows[i].param - start_);
    for (int i = 0; search_.has_knots && i <= last_; ++i) at(kernels::plane_knot, i) = piece_.rows[i].knot;
  }

  template <class Dim>
  void unpack(Dim dim) {
    piece_.solved = search_.solved[lane_] > 0;
    if (piece_.solved) {
      unpack_spline(dim);
      piece_.solved = has_single_knots(piece_);
    }
    if (!piece_.solved && search_.schedule.polishing_trials == 0) refine();
  }

 private:
  Real& at(int plane, int row) const { return first_[row * stride_ + plane * lanes_]; }

  /// It may be missed by about what the chord's bulge leaves over from those of the gaps beside it.
  [[gnu::noinline]] void pack_row_on_chord(const Row& row) const {
    const int i = int(&row - piece_.rows.data());
    double change = 0;
    for (int d = 0; d < track_.frame.dim; ++d) {
      const double* const point = track_.points()[d] + row.vertex;
      change = point[1] - point[0];
      at(kernels::plane_point + d, i) = Real(point[0] - origin_[d] + row.fraction * change);
    }
    const double step = track_.steps()[row.vertex];
    const double chord = track_.frame.has_radius ? std::sqrt(std::max(step * step - change * change, 0.0)) : step;
    double slack = track_.against == Against::params ? 1e3 : 0;
    if (track_.against == Against::samples) {
      const double widest =
          std::max(i > 0 ? gap_share(piece_.rows[i - 1], row) : 0, i < last_ ? gap_share(row, piece_.rows[i + 1]) : 0);
      slack = 0.375 * search_.bulge_share[lane_] * chord * (1 - widest);
    }
    at(kernels::plane_strictness, i) = track_.reaches[row.vertex] + Real(slack);
  }

  void pack_end(const Jet& jet, kernels::LaneEnds<Real>& ends) const {
    ends.order[lane_] = Real(jet.order);
    // The search that made a junction has judged its row. No knots could mend a miss that rounding shows here.
    ends.is_free[lane_] = jet.smooth ? 1 : 0;
    for (int k = 0; k < track_.degree; ++k) {
      for (int d = 0; d < track_.frame.dim; ++d) {
        ends.terms[k][d][lane_] = k < jet.order ? Real(jet.terms[k][d] - (k == 0 ? origin_[d] : 0)) : 0;
      }
    }
  }

  template <class Dim>
  void unpack_spline(Dim dim) {
    const int plane = kernels::best_control_plane(search_.shape), degree = track_.degree;
    const auto count = static_cast<std::size_t>(search_.solved[lane_]) - 1;
    const bool free_params = track_.against != Against::params;
    const double start = start_;
    // Each row writes its number in the next free place, and only a knot's is kept. A branch would be a guess.
    thread_local std::vector<int> buffer;
    buffer.resize(std::max(buffer.size(), count + degree + 1));
    int* const places = buffer.data();
    for (int i = 1, found = 0; i <= last_; ++i) {
      if (free_params && i < last_) piece_.rows[i].param = start + at(kernels::plane_best_param, i);
      places[found] = i;
      found += at(kernels::plane_best_knot, i) > 0 ? 1 : 0;
    }
    for (int k = 0; k <= degree; ++k) places[count + k] = search_.rows + k;

    piece_.inner_knots.resize(count);
    piece_.control_points.resize((count + degree + 1) * dim);
    for (std::size_t k = 0; k < count; ++k) piece_.inner_knots[k] = start + at(kernels::plane_best_knot, places[k]);
    for (std::size_t k = 0; k <= count + degree; ++k) {
      for (int d = 0; d < dim; ++d) piece_.control_points[k * dim + d] = origin_[d] + at(plane + d, places[k]);
    }
    follow_tangents(piece_);
  }

  /// Keeps the knots of the last try in their gaps, and adds rows where it failed.
  void refine() {
    for (int i = 1; i <= last_; ++i) {
      const Real low = at(kernels::plane_best_param, i - 1), high = at(kernels::plane_best_param, i),
                 knot = at(kernels::plane_best_knot, i);
      piece_.rows[i].knot = knot > 0 ? std::clamp(float((knot - low) / (high - low)), 1e-3F, 1.0F) : 0;
    }
    std::vector<bool> split(piece_.rows.size());
    for (int i = 0; i <= last_; ++i) {
      if (at(kernels::plane_excess, i) <= 1) continue;
      for (int gap = std::max(i - 1, 0); gap <= std::min(i + 1, last_); ++gap) split[gap] = true;
    }
    bisect_gaps(piece_.rows, split);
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
  double start_ = piece_.rows[0].param;
};

template <class Real>
void search_as(std::span<Piece* const> pieces, const kernels::Schedule& schedule, int lanes,
               const kernels::Kernel<void(kernels::SearchLanes<Real>&)>& kernel) {
  thread_local AlignedBuffer<std::byte> buffer;
  const Track& track = *pieces[0]->track;
  kernels::SearchLanes<Real> search;
  search.shape = track.shape();
  search.schedule = schedule;
  search.has_params = schedule.polishing_trials > 0 || search.shape.params_fixed;
  search.has_knots = schedule.polishing_trials > 0 || pieces[0]->attempts > 0;
  search.rows = 0;
  for (const Piece* piece : pieces) search.rows = std::max(search.rows, static_cast<int>(piece->rows.size()));
  const std::size_t values = std::size_t(kernels::plane_count(search.shape)) * kernels::plane_rows(search.rows) * lanes;
  search.planes = reinterpret_cast<Real*>(buffer.reserve(values * sizeof(Real)));

  // Spare lanes repeat the last piece, so that they end when it does.
  Array<Lane<Real>> all;
  all.reserve(lanes);
  for (int lane = 0; lane < lanes; ++lane)
    all.emplace_back(search, lanes, lane, *pieces[std::min<std::size_t>(lane, pieces.size() - 1)]);
  for (Lane<Real>& lane : all) {
    lane.pack_settings();
    lane.pack_start();
    with_dim(track.frame.dim, [&](auto dim) { lane.pack_rows(dim); });
  }
  kernel(search);
  with_dim(track.frame.dim, [&](auto dim) {
    for (Lane<Real>& lane : std::span(all).first(pieces.size())) lane.unpack(dim);
  });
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
  return piece.care == Care::usual && kernels::is_tuned(track.shape()) && track.against != Against::params &&
         param_length(piece) <= longest_float_piece;
}

void search_lanes(std::span<Piece* const> pieces, const kernels::Schedule& schedule) {
  if (fits_floats(*pieces[0])) {
    search_as<float>(pieces, schedule, kernels::float_lanes(), kernels::search_floats);
  } else {
    search_as<double>(pieces, schedule, kernels::double_lanes(), kernels::search_doubles);
  }
}

}  // namespace batten::fitting
