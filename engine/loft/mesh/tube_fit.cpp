// The net is fitted to a few of the tube's loops, and refined until it meets them. Then it is checked against all the
// loops, for crossings, and against the mesh. Whatever fails is added to the data or held more tightly.
#include "engine/loft/mesh/tube_fit.hpp"

#include <set>

#include "engine/loft/crossings.hpp"
#include "engine/loft/mesh/cell_errors.hpp"
#include "engine/loft/mesh/net_step.hpp"
#include "engine/loft/mesh/row_misses.hpp"
#include "engine/loft/mesh/tube_rows.hpp"
#include "engine/pipeline/parallel.hpp"
#include "engine/surfaces/net.hpp"

namespace batten::engine::loft {
namespace {

constexpr std::size_t most_tube_points = 400'000;

class TubeFitter {
 public:
  TubeFitter(const Tube& tube, const MeshDistance& mesh, double tol)
      : mesh_(mesh),
        tol_(tol),
        rows_(tube, mesh, tol),
        hopeless_(rows_.bridge_jumps(tube)),
        net_({subdivided(std::array{0.0, 1.0}, tube.closed() ? 6 : 1), tube.closed()}, tube.loops[0].box.centre()) {}

  TubeFit run() {
    if (!hopeless_) {
      rows_.use_in_every_span(net_.across().breaks());
      improve_net(rows_.all(), net_, crossings_, tol_);
      while (may_go_on() && !result_.is_done) improve();
      if (!result_.is_done && std::isfinite(worst_)) find_crossings(), is_near_mesh();
      result_.surface = net_.surface();
    }
    result_.worst_loop = rows_.loop_above(hopeless_.value_or(trouble_));
    return result_;
  }

 private:
  bool may_go_on() const {
    return rounds_ < 60 && stalls_ < 6 && proofs_ < 10 && crossings_.size() < 16 && !hopeless_ &&
           std::isfinite(worst_) && net_.surface().nu * net_.surface().nv < most_tube_points;
  }

  void improve() {
    ++rounds_;
    rows_.use_in_every_span(net_.across().breaks());
    improve_net(rows_.all(), net_, crossings_, tol_);
    CellErrors errors(net_.along().spans(), net_.across().spans());
    for (Row& row : rows_.all()) {
      if (row.used) note_misses(row, errors);
    }
    if (errors.worst() < 2) use_missed_rows(errors);
    worst_ = errors.worst();
    const std::vector<std::size_t> crossing = worst_ < 1.6 ? find_crossings() : std::vector<std::size_t>();
    if (!crossing.empty() && crossings_.size() % 3 == 0) {
      net_.split(Direction::u, crossing);
    } else if (worst_ > 1) {
      // A slight excess often yields to the weights alone.
      if (worst_ > 1.15 || ++waits_ % 2 == 0) refine(errors);
    } else if (crossing.empty()) {
      result_.is_done = is_near_mesh();
    }
  }

  /// Returns the worst error.
  double measure(Row& row) {
    misses_.measure(row, net_);
    misses_.review(row, net_, mesh_);
    double worst = 0;
    for (const Miss& miss : misses_.all()) surface_fit::worsen(worst, std::abs(miss.error));
    return worst;
  }

  void note_misses(Row& row, CellErrors& errors) {
    measure(row);
    const SharedKnots::Place v = net_.across().locate(row.v, 0);
    for (const Miss& miss : misses_.all())
      errors.add(miss.place, v, miss.error, {norm(miss.along), net_.across().width(v.span) * norm(miss.across)});
  }

  /// Between each two used rows, takes up the one that the surface misses most, if it misses any.
  void use_missed_rows(CellErrors& errors) {
    constexpr std::pair<double, Row*> none{1.04, nullptr};
    std::pair<double, Row*> worst = none;
    for (Row& row : rows_.all()) {
      if (!row.used) {
        if (const double error = measure(row); error > worst.first) worst = {error, &row};
      } else if (Row* missed = std::exchange(worst, none).second) {
        missed->used = true;
        note_misses(*missed, errors);
      }
    }
  }

  void refine(const CellErrors& errors) {
    const std::vector<double>& breaks = net_.across().breaks();
    std::vector<bool> divisible;
    for (std::size_t k = 1; k < breaks.size(); ++k) divisible.push_back(rows_.can_halve({breaks[k - 1], breaks[k]}));
    auto [along, across] = errors.spans_to_split(worst_ > 2 ? 1.2 : 1, tol_, divisible);
    // A span of v that stays the worst is halved, whatever seems to be the cause.
    const std::size_t span = errors.worst_span();
    trouble_ = net_.across().param({span, 0.5});
    repeats_ = std::exchange(last_refined_, trouble_) == trouble_ ? repeats_ + 1 : 0;
    if (repeats_ >= 2 && worst_ < 3 && divisible[span] && std::ranges::count(across, span) == 0) across.push_back(span);
    net_.split(Direction::u, along);
    net_.split(Direction::v, across);
    if (!along.empty() || !across.empty()) return;
    // Keeping clear of a neighbour that all but touches is given up first.
    ++stalls_;
    for (Row& row : rows_.all()) {
      for (Allowance& allowance : row.allowances) allowance.in_plane *= 2;
    }
  }

  /// The spans of u that cross at the height of a row, or at one of several more in each span of v. Where the mesh
  /// crosses itself, so may the surface.
  std::vector<std::size_t> find_crossings() {
    const std::vector<double>&along = net_.along().breaks(), &across = net_.across().breaks();
    std::vector<double> looks = subdivided(across, 6);
    for (const Row& row : rows_.all()) looks.push_back(row.v);
    result_.crossing.reset();
    std::set<std::pair<std::size_t, std::size_t>> cells;
    for (const double v : looks) {
      const SharedKnots::Place place = net_.across().locate(v, 0);
      const std::vector<SpanCubic> curve = net_.curve(place.span, net_.across().basis(place));
      const std::size_t above = rows_.above(v);
      for (const std::size_t span : crossing_cubics(curve, net_.along().closed(), 1e-6 * tol_)) {
        result_.crossing = curve[span].at(0.5);
        if (!rows_.all()[above - 1].is_tangled && !rows_.all()[above].is_tangled) cells.emplace(span, place.span);
      }
    }
    std::vector<std::size_t> spans;
    if (!cells.empty()) crossings_.emplace_back();
    for (const auto& [i, j] : cells) {
      crossings_.back().push_back({{along[i], along[i + 1]}, {across[j], across[j + 1]}});
      trouble_ = net_.across().param({j, 0.5});
      if (spans.empty() || spans.back() != i) spans.push_back(i);
    }
    return spans;
  }

  bool is_near_mesh() {
    ++proofs_;
    const std::size_t columns = net_.along().spans();
    std::vector<MeshDistance::Bound> bounds(columns * net_.across().spans());
    const double enough = tol_ * std::clamp(0.88 * worst_, 0.5, 0.88);
    parallel_for(bounds.size(),
                 [&](std::size_t i) { bounds[i] = mesh_.bound(net_.patch(i % columns, i / columns), enough, tol_); });
    result_.error = 0;
    for (std::size_t i = 0; i < bounds.size(); ++i) {
      result_.error = std::max(result_.error, bounds[i].distance);
      if (std::isfinite(bounds[i].distance)) continue;
      trouble_ = net_.across().param({i / columns, bounds[i].stray[1]});
      if (!rows_.watch(net_.along().param({i % columns, bounds[i].stray[0]}), trouble_)) hopeless_ = trouble_;
    }
    return std::isfinite(result_.error);
  }

  const MeshDistance& mesh_;
  double tol_;
  TubeRows rows_;
  std::optional<double> hopeless_;  ///< A v at which the blend of two rows will not do.
  TubeNet net_;
  RowMisses misses_;  ///< Working space.
  std::vector<std::vector<Cell>> crossings_;
  TubeFit result_;
  double worst_ = 0;
  double trouble_ = 0.5;  ///< The v of the latest failure.
  double last_refined_ = -1;
  int rounds_ = 0, stalls_ = 0, proofs_ = 0, waits_ = 0, repeats_ = 0;
};

}  // namespace

TubeFit fit_tube(const Tube& tube, const MeshDistance& mesh, double tol) { return TubeFitter(tube, mesh, tol).run(); }

}  // namespace batten::engine::loft
