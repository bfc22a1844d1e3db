#include "engine/fit/search/lanes.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "engine/fit/prepare/gaps.hpp"
#include "engine/fit/prepare/rows_per_span.hpp"
#include "engine/fit/split/end_conditions.hpp"
#include "engine/geometry/vectors.hpp"

namespace batten::engine::fit {
namespace {

/// Floats resolve a segment of this many tolerances to a hundredth of one.
constexpr double longest_float_segment = 6e4;
/// The part of the allowed error, and of the allowed swing, that a search may use. Its estimates of the swing are not
/// bounds, so even the usual search leaves a margin.
constexpr double strict_error_scale = 0.9, usual_swing_scale = 0.95, strict_swing_scale = 0.5;
/// Rounding never takes more than this part of the allowed error.
constexpr double most_rounding = 0.1;
/// A first span has at least this many times the rows that stay near their chord. Without that limit, the noise of
/// dense samples would ask for far too many.
constexpr double first_span_factor = 2;
/// The lanes take turns to write this many rows, which then stay in the first cache.
constexpr int packed_rows = 64;
/// A row in the middle of a chord may be missed by this fraction of the chord, times the part of it outside the row's
/// gap. With the stray of that gap, it comes to about the contract's quarter.
constexpr double chord_row_slack = 0.375;
/// Against params, a row between two samples only makes room for a knot, so it may be missed by this many tolerances.
constexpr double unbounded_slack = 1e3;

double param_length(const Segment& segment) { return segment.rows.back().param - segment.rows[0].param; }

/// Rounding can put two knots on one value where the rows between them are pooled.
bool has_single_knots(const Segment& segment) {
  double before = segment.rows[0].param;
  for (const double knot : segment.inner_knots) {
    if (!(std::exchange(before, knot) < knot)) return false;
  }
  return before < segment.rows.back().param;
}

/// One lane of a search.
template <class Real>
class Lane {
 public:
  Lane(kernels::SearchLanes<Real>& search, int columns, int lanes, int lane, Segment& segment)
      : search_(search),
        segment_(segment),
        polyline_(*segment.polyline),
        first_(search.table + lane),
        lanes_(lanes),
        lane_(lane),
        stride_(std::ptrdiff_t{columns} * lanes),
        last_(static_cast<int>(segment.rows.size()) - 1) {
    origin_ = polyline_.point(segment.rows[last_ / 2].vertex);
    if (polyline_.frame.has_radius) origin_[polyline_.frame.dim - 1] = 0;
  }

  template <class Dim>
  void pack_settings(Dim dim) {
    const bool strict = segment_.fallback == Fallback::strict_search;
    const Real length = Real(param_length(segment_));
    const Real rounding = polyline_.against != Against::params ? 4 * std::numeric_limits<Real>::epsilon() * length : 0;
    pack_end(segment_.head, search_.head, dim);
    pack_end(segment_.tail, search_.tail, dim);
    search_.last_row[lane_] = Real(last_);
    search_.last_param[lane_] = length;
    search_.fixed_knot_row[lane_] = segment_.seam_row > 0 ? Real(segment_.seam_row) : -1;
    search_.fewest_spans[lane_] = Real(fewest_spans(segment_));
    const std::size_t rows_per_span = polyline_.rows_per_span;
    const double gaps = std::max<double>(last_, double(segment_.rows.back().vertex) - segment_.rows[0].vertex);
    search_.most_first_spans[lane_] =
        Real(rows_per_span > fewest_rows_per_span
                 ? std::min<double>(gaps / (double(rows_per_span) * first_span_factor), last_)
                 : last_);
    const bool has_free_knots = polyline_.against == Against::samples || search_.schedule.descent_rounds > 0;
    search_.lock[lane_] = strict || !has_free_knots || polyline_.degree == 1 ? kernels::locked_on_row : 0;
    search_.error_scale[lane_] = Real(strict ? strict_error_scale : 1) - std::min(rounding, Real(most_rounding));
    search_.swing_scale[lane_] = strict ? strict_swing_scale : usual_swing_scale;
  }

  bool has_row(int row) const { return row <= last_; }

  /// Writes the point and the limits of each row from `first` up to `end`.
  template <class Dim>
  [[gnu::noinline]] void pack_rows(Dim dim, int first, int end) const {
    const float *const allowed_errors = polyline_.allowed_errors.data(), *const allowed_strays =
                                                                             polyline_.allowed_strays.data();
    const double* columns[kernels::max_fit_dim];
    for (int d = 0; d < dim; ++d) columns[d] = polyline_.points()[d];
    const VecN origin = origin_;
    const std::ptrdiff_t stride = stride_, lanes = lanes_;
    Real* target = &at(kernels::column_point, first);
    for (const Row& row : std::span(segment_.rows.data() + first, segment_.rows.data() + std::min(end, last_ + 1))) {
      const std::size_t vertex = row.vertex;
      if (row.is_on_chord()) [[unlikely]] {
        pack_row_on_chord(row, dim);
      } else {
        for (int d = 0; d < dim; ++d) target[d * lanes] = Real(columns[d][vertex] - origin[d]);
        target[(kernels::column_allowed_error - kernels::column_point) * lanes] =
            allowed_errors[vertex] * (1 - row.margin);
      }
      // The chord over a skipped vertex says little of where the curve may be.
      target[(kernels::column_allowed_stray - kernels::column_point) * lanes] =
          allowed_strays[vertex] + float(unbounded_slack) * float(int(row.skipped));
      target += stride;
    }
  }

  /// Writes what the search is not to guess for itself.
  void pack_start() const {
    for (int i = 0; search_.has_params && i <= last_; ++i)
      at(kernels::column_param, i) = Real(segment_.rows[i].param - start_);
    for (int i = 0; search_.has_knots && i <= last_; ++i) at(kernels::column_knot_fraction, i) = segment_.rows[i].knot;
  }

  template <class Dim>
  void unpack(Dim dim) {
    segment_.solved = search_.best_spans[lane_] > 0;
    if (segment_.solved) {
      unpack_spline(dim);
      segment_.solved = has_single_knots(segment_);
    }

    if (!segment_.solved && search_.schedule.descent_rounds == 0) add_rows_where_failed();
  }

 private:
  Real& at(int column, int row) const { return first_[row * stride_ + column * lanes_]; }

  /// A row between two vertices. Against the samples it may be missed by more than the tolerance, as the contract
  /// allows.
  template <class Dim>
  [[gnu::noinline]] void pack_row_on_chord(const Row& row, Dim dim) const {
    const int i = int(&row - segment_.rows.data());
    double change = 0;
    const PaddedColumns& points = polyline_.points();
    for (int d = 0; d < dim; ++d) {
      const double* const point = points[d] + row.vertex;
      change = point[1] - point[0];
      at(kernels::column_point + d, i) = Real(point[0] - origin_[d] + row.fraction * change);
    }
    const double step = polyline_.steps()[row.vertex];
    const double chord = polyline_.frame.has_radius ? std::sqrt(std::max(step * step - change * change, 0.0)) : step;
    double slack = polyline_.against == Against::params ? unbounded_slack : 0;
    if (polyline_.against == Against::samples) {
      const double widest = std::max(i > 0 ? gap_fraction(segment_.rows[i - 1], row) : 0,
                                     i < last_ ? gap_fraction(row, segment_.rows[i + 1]) : 0);
      slack = chord_row_slack * search_.swing_scale[lane_] * chord * (1 - widest);
    }
    const Real allowed = polyline_.allowed_errors[row.vertex] + Real(slack),
               stray = polyline_.allowed_strays[row.vertex];
    at(kernels::column_allowed_error, i) = polyline_.against == Against::params ? allowed : std::min(allowed, stray);
  }

  template <class Dim>
  void pack_end(const EndCondition& condition, kernels::LaneEnds<Real>& ends, Dim dim) const {
    ends.order[lane_] = Real(condition.order);
    // The search that made a junction has checked its row. No knots could repair a miss that rounding shows here.
    ends.ignores_row[lane_] = condition.smooth ? 1 : 0;
    for (int d = 0; d < dim; ++d) ends.terms[0][d][lane_] = Real(condition.terms[0][d] - origin_[d]);
    for (int k = 1; k < polyline_.degree; ++k) {
      for (int d = 0; d < dim; ++d) ends.terms[k][d][lane_] = k < condition.order ? Real(condition.terms[k][d]) : 0;
    }
  }

  template <class Dim>
  void unpack_spline(Dim dim) {
    const int column = kernels::best_control_column(search_.shape), degree = polyline_.degree;
    const auto count = static_cast<std::size_t>(search_.best_spans[lane_]) - 1;
    const bool free_params = polyline_.against != Against::params;
    const double start = start_;
    // Each row writes its address in the next free place, and only a knot's is kept. A branch would often be
    // mispredicted.
    PoolArray<const Real*> memory(count + degree + 1);
    const std::span places(memory.data(), count + degree + 1);
    const std::ptrdiff_t stride = stride_, lanes = lanes_,
                         to_knot = (kernels::column_best_knot - kernels::column_best_param) * lanes;
    const Real** place = places.data();
    const Real* source = &at(kernels::column_best_param, 0);
    const double end = segment_.rows.back().param;
    for (Row& row : std::span(segment_.rows).subspan(1)) {
      source += stride;
      if (free_params) row.param = start + *source;
      *place = source;
      place += source[to_knot] > 0 ? 1 : 0;
    }
    segment_.rows.back().param = end;
    for (int k = 0; k <= degree; ++k) places[count + k] = &at(kernels::column_best_param, search_.rows + k);

    segment_.inner_knots.resize(count);
    segment_.control_points.resize((count + degree + 1) * dim);
    for (std::size_t k = 0; k < count; ++k) segment_.inner_knots[k] = start + places[k][to_knot];
    const std::ptrdiff_t to_control = (column - kernels::column_best_param) * lanes;
    const VecN origin = origin_;
    double* control = segment_.control_points.data();
    for (const Real* const row : places) {
      for (int d = 0; d < dim; ++d) *control++ = origin[d] + row[to_control + d * lanes];
    }
    follow_tangents(segment_);
  }

  /// Keeps the knots of the last try in their gaps, and adds rows where it failed.
  void add_rows_where_failed() {
    for (int i = 1; i <= last_; ++i) {
      const Real low = at(kernels::column_best_param, i - 1), high = at(kernels::column_best_param, i),
                 knot = at(kernels::column_best_knot, i);
      segment_.rows[i].knot = knot > 0 ? std::clamp(float((knot - low) / (high - low)), 1e-3F, 1.0F) : 0;
    }
    GapFlags split(segment_.rows.size(), 0);
    for (int i = 0; i <= last_; ++i) {
      if (at(kernels::column_squared_error_ratio, i) <= 1) continue;
      for (int gap = std::max(i - 1, 0); gap <= std::min(i + 1, last_); ++gap) split[gap] = 1;
    }
    for (int i = 0; segment_.attempts > 0 && i < last_; ++i) split[i] |= segment_.rows[i].skipped > 0 ? 1 : 0;
    segment_.seam_row += std::count(split.begin(), split.begin() + segment_.seam_row, 1);
    split_gaps(polyline_, segment_.rows, split);
  }

  kernels::SearchLanes<Real>& search_;
  Segment& segment_;
  const Polyline& polyline_;
  Real* first_;
  std::ptrdiff_t lanes_;
  int lane_;
  std::ptrdiff_t stride_;
  int last_;
  VecN origin_{};
  double start_ = segment_.rows[0].param;
};

template <class Real>
void search_as(std::span<Segment* const> segments, Purpose purpose, const kernels::Schedule& schedule,
               TableMemory::Buffer& table, int lanes,
               const kernels::Kernel<void(kernels::SearchLanes<Real>&)>& kernel) {
  const Polyline& polyline = *segments[0]->polyline;
  kernels::SearchLanes<Real> search;
  search.shape = polyline.shape();
  search.schedule = schedule;
  const bool is_trial = purpose == Purpose::refit || purpose == Purpose::descent;
  search.has_params = is_trial || search.shape.params_fixed;
  search.has_knots = is_trial || segments[0]->attempts > 0;
  search.rows = 0;
  for (const Segment* segment : segments) search.rows = std::max(search.rows, static_cast<int>(segment->rows.size()));
  const int columns = kernels::column_count(search.shape, search.schedule);
  const std::size_t values = std::size_t(columns) * kernels::table_rows(search.rows) * lanes;
  search.table = reinterpret_cast<Real*>(table.reserve(values * sizeof(Real)));

  // Spare lanes repeat the last segment, so that they end when it does.
  PoolVector<Lane<Real>> all;
  all.reserve(lanes);
  for (int lane = 0; lane < lanes; ++lane)
    all.emplace_back(search, columns, lanes, lane, *segments[std::min<std::size_t>(lane, segments.size() - 1)]);
  with_dim(polyline.frame.dim, [&](auto dim) {
    for (Lane<Real>& lane : all) {
      lane.pack_settings(dim);
      lane.pack_start();
    }
    for (int first = 0; first < search.rows; first += packed_rows) {
      for (const Lane<Real>& lane : all) {
        if (lane.has_row(first)) lane.pack_rows(dim, first, first + packed_rows);
      }
    }
    kernel(search);
    for (Lane<Real>& lane : std::span(all).first(segments.size())) lane.unpack(dim);
  });
}

}  // namespace

int fewest_spans(const Segment& segment) {
  const int degree = segment.polyline->degree;
  const bool whole_loop = segment.polyline->samples.closed &&
                          segment.rows.back().vertex - segment.rows[0].vertex == segment.polyline->last();
  return std::max(segment.head.order + segment.tail.order - degree, whole_loop ? std::max(4 - degree, 1) : 1);
}

bool fits_floats(const Segment& segment) {
  const Polyline& polyline = *segment.polyline;
  return segment.fallback == Fallback::none && kernels::is_tuned(polyline.shape()) &&
         polyline.against != Against::params && param_length(segment) <= longest_float_segment;
}

void search_lanes(std::span<Segment* const> segments, Purpose purpose, const kernels::Schedule& schedule,
                  TableMemory::Buffer& table) {
  if (fits_floats(*segments[0])) {
    search_as<float>(segments, purpose, schedule, table, kernels::float_lanes(), kernels::search_floats);
  } else {
    search_as<double>(segments, purpose, schedule, table, kernels::double_lanes(), kernels::search_doubles);
  }
}

}  // namespace batten::engine::fit
