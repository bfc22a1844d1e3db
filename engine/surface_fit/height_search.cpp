// The knots are searched for on a draw of the points, which grows by those that a finished fit proves to miss.
#include "engine/surface_fit/height_search.hpp"

#include <numbers>
#include <utility>

#include "engine/geometry/box.hpp"
#include "engine/surface_fit/height_field.hpp"
#include "engine/surface_fit/knot_search.hpp"
#include "engine/surfaces/foot.hpp"

namespace batten::engine::surface_fit {
namespace {

constexpr std::size_t most_scattered_net = 20'000;
constexpr std::size_t first_draw = 20'000;
/// After about this many multiplications, the search keeps the first surface that it has.
constexpr double most_work = 1e10;

/// Keeps a share of the spans, with the same grading.
void thin_out(Breaks& breaks, double share) {
  const std::vector<double> old = std::exchange(breaks.at, {});
  const auto before = static_cast<double>(old.size() - 1);
  const int spans = std::max(1, static_cast<int>(share * before));
  for (int i = 0; i < spans; ++i) {
    const double place = before * i / spans;
    const auto span = static_cast<std::size_t>(place);
    breaks.at.push_back(std::lerp(old[span], old[span + 1], place - std::floor(place)));
  }
  breaks.at.push_back(old.back());
}

class ScatteredFitter {
 public:
  ScatteredFitter(std::vector<Vec3> points, double tol) : points_(std::move(points)), tol_(tol) {
    const double share = static_cast<double>(first_draw) / static_cast<double>(points_.size());
    for (std::size_t i = 0; i < points_.size(); ++i) {
      box_.add(points_[i]);
      if (std::fmod(static_cast<double>(i) * std::numbers::phi, 1) < share) drawn_.push_back(points_[i]);
    }
  }

  using Result = HeightSearch::Fit;

  std::optional<Result> run() {
    const double shortest = std::max(tol_ / 4, 1e-5 * box_.diagonal());
    const std::vector<Breaks> start{{{box_.low.x, box_.high.x}, {}, shortest},
                                    {{box_.low.y, box_.high.y}, {}, shortest}};
    std::vector<Breaks> latest, best;
    std::optional<Result> result;
    const auto keep = [&] { best = latest, result = std::move(proved_); };
    const auto attempt = [&](const std::vector<Breaks>& breaks) {
      if (result && work_ > most_work)
        return std::vector{SpanErrors(breaks[0].spans(), HUGE_VAL), SpanErrors(breaks[1].spans(), HUGE_VAL)};
      return fit(latest = breaks, search_stiffness(breaks));
    };
    const std::size_t limit = std::min(most_scattered_net, 100 + 4 * points_.size());
    if (!search_knots(start, limit, {attempt, keep})) return std::nullopt;
    // A direction may have been split for misses that were the other's.
    for (const double share : {0.0, 0.5, 0.7, 0.8, 0.9, 0.9, 0.95}) {
      for (const int d : {0, 1}) {
        std::vector<Breaks> fewer = best;
        thin_out(fewer[d], share);
        if (fewer[d].spans() == best[d].spans() || work_ > most_work) continue;
        attempt(fewer);
        if (proved_) keep();
      }
    }
    for (const double factor : {1000, 200, 40, 8}) {
      fit(best, factor * search_stiffness(best));
      if (proved_) return proved_;
    }
    return result;
  }

  /// The worst miss of the closest attempt, and the point that has it.
  std::pair<double, Vec3> closest() const { return closest_; }

 private:
  /// Just enough to settle empty cells, and to move no point by much of the tolerance. The last fit is stiffer if it
  /// can be.
  double search_stiffness(const std::vector<Breaks>& breaks) const {
    const auto cells = static_cast<double>(breaks[0].spans() * breaks[1].spans());
    return 1e-4 * std::clamp(10 * cells * tol_ / box_.diagonal(), 1e-6, 1.0);
  }

  /// Sets `proved_` if the fit meets the tolerance at every point.
  std::vector<SpanErrors> fit(const std::vector<Breaks>& breaks, double stiffness) {
    HeightField field(breaks[0].at, breaks[1].at);
    std::vector<HeightField::Place> places;
    std::vector<double> weights, misses;
    std::vector<SpanErrors> best;
    proved_.reset();
    double least = HUGE_VAL;
    for (int round = 0; round < 10; ++round) {
      for (std::size_t i = places.size(); i < drawn_.size(); ++i) places.push_back(field.locate(drawn_[i]));
      weights.resize(drawn_.size(), round == 0 ? 1 : 4);
      field.fit(drawn_, places, weights, stiffness);
      work_ += field.work();
      misses.resize(drawn_.size());
      for (std::size_t i = 0; i < drawn_.size(); ++i) misses[i] = field.miss(drawn_[i], places[i]) / (aim * tol_);
      const auto worst = std::ranges::max_element(misses, {}, [](double miss) { return std::abs(miss); });
      const double error = std::abs(*worst);
      if (error * tol_ < closest_.first) closest_ = {error * aim * tol_, drawn_[worst - misses.begin()]};
      if (error <= 1) {
        const std::vector<Vec3> missed = prove(field);
        if (proved_) return span_errors(field, places, misses);
        best = errors_at(field, missed, span_errors(field, places, misses));
        drawn_.insert(drawn_.end(), missed.begin(), missed.end());
        least = HUGE_VAL;
        continue;
      }
      const bool is_promising =
          (round < 2 || work_ < most_work) && error < std::min(0.98 * least, round == 0 ? 3.0 : 1 + 2.0 / round);
      if (error < least) least = error, best = span_errors(field, places, misses);
      if (!is_promising) break;
      // Lawson's reweighting, which moves a least-squares fit toward the least worst miss.
      for (std::size_t i = 0; i < misses.size(); ++i) weights[i] *= std::clamp(2.5 * misses[i] * misses[i], 1.0, 6.0);
    }
    return best;
  }

  /// Measures every point against the surface itself, and returns a draw of those that it misses.
  std::vector<Vec3> prove(const HeightField& field) {
    Result result{field.surface()};
    std::vector<Vec3> missed;
    for (const Vec3 point : points_) {
      result.feet.insert(result.feet.end(), {(point.x - box_.low.x) / (box_.high.x - box_.low.x),
                                             (point.y - box_.low.y) / (box_.high.y - box_.low.y)});
    }
    const std::vector<double> distances = descend_to_feet(result.surface, points_, result.feet, 2);
    const auto count = std::ranges::count_if(distances, [&](double each) { return !(std::abs(each) <= tol_); });
    for (std::size_t i = 0, seen = 0; i < points_.size(); ++i) {
      if (!(std::abs(distances[i]) <= tol_) && seen++ % (count / 4000 + 1) == 0) missed.push_back(points_[i]);
    }
    if (missed.empty()) proved_ = std::move(result);
    return missed;
  }

  static std::vector<SpanErrors> errors_at(const HeightField& field, const std::vector<Vec3>& missed,
                                           std::vector<SpanErrors> errors) {
    for (const Vec3 point : missed) {
      for (const int d : {0, 1}) worsen(errors[d][field.locate(point).cell[d]], 1.1);
    }
    return errors;
  }

  /// A cell's worst miss is charged to the direction along which its misses vary, and less to the other.
  std::vector<SpanErrors> span_errors(const HeightField& field, const std::vector<HeightField::Place>& places,
                                      const std::vector<double>& misses) const {
    constexpr int strips = 5;
    struct Cell {
      double worst = 0;
      double sums[2][strips]{}, counts[2][strips]{};
    };
    std::vector<Cell> cells(field.spans(0) * field.spans(1));
    for (std::size_t i = 0; i < misses.size(); ++i) {
      Cell& cell = cells[places[i].cell[0] * field.spans(1) + places[i].cell[1]];
      worsen(cell.worst, std::abs(misses[i]));
      for (const int d : {0, 1}) {
        const double share = field.share(d, places[i].cell[d], d == 0 ? drawn_[i].x : drawn_[i].y);
        const int strip = std::clamp(static_cast<int>(strips * share), 0, strips - 1);
        cell.sums[d][strip] += misses[i], ++cell.counts[d][strip];
      }
    }
    std::vector<SpanErrors> errors{SpanErrors(field.spans(0)), SpanErrors(field.spans(1))};
    for (std::size_t k = 0; k < cells.size(); ++k) {
      const std::size_t spans[] = {k / field.spans(1), k % field.spans(1)};
      double explained[2]{1e-100, 1e-100};
      for (int n = 0; n < 2 * strips; ++n)
        explained[n / strips] +=
            std::pow(cells[k].sums[n / strips][n % strips], 2) / std::max(1.0, cells[k].counts[n / strips][n % strips]);
      for (const int d : {0, 1}) {
        const double ratio = std::min(1.0, explained[d] / explained[1 - d]);
        worsen(errors[d][spans[d]],
               ratio < 0.25 ? std::min(0.9, cells[k].worst * ratio) : cells[k].worst * std::sqrt(ratio));
      }
    }
    return errors;
  }

  /// The search's misses are first-order estimates, so it aims a little inside the tolerance.
  static constexpr double aim = 0.99;

  std::vector<Vec3> points_;
  double tol_;
  Box3 box_;
  std::vector<Vec3> drawn_;
  std::optional<Result> proved_;
  double work_ = 0;

  std::pair<double, Vec3> closest_{HUGE_VAL, {}};
};

}  // namespace

HeightSearch search_height_field(std::vector<Vec3> points, double tol) {
  ScatteredFitter fitter(std::move(points), tol);
  HeightSearch search{fitter.run()};
  std::tie(search.least_miss, search.worst_point) = fitter.closest();
  return search;
}

}  // namespace batten::engine::surface_fit
