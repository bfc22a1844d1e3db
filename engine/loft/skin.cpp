// The sections are fitted on one shared knot vector in u, and their control points are then fitted across, in v.
#include "engine/loft/skin.hpp"

#include <fmt/core.h>

#include "engine/core/failure.hpp"
#include "engine/curves/knots.hpp"
#include "engine/loft/guides.hpp"
#include "engine/loft/section_fit.hpp"
#include "engine/loft/spacing.hpp"
#include "engine/pipeline/parallel.hpp"
#include "engine/surfaces/net.hpp"
#include "engine/verify/verifier.hpp"

namespace batten::engine::loft {
namespace {

/// The most control points that the sections' curves may have together.
constexpr std::size_t most_loft_points = 10'000'000;

/// The sharpest turn takes fewer than this. A search that needs more has failed.
constexpr std::size_t most_knots_per_sample = 60;

/// Guides only settle what the sections leave free.
constexpr double guide_weight = 1e-4;

/// Every section on one set of knots.
struct Ribs {
  SharedKnots knots;
  std::vector<SectionFit> fits;
};

surface_fit::Breaks first_breaks(const Stack& stack, double tol) {
  surface_fit::Breaks breaks{.at = stack.creases, .fixed = stack.creases};
  breaks.at.insert(breaks.at.end(), {0, 1});
  if (stack.closed && stack.creases.size() < 2) breaks.at.insert(breaks.at.end(), {0.25, 0.5, 0.75});
  std::ranges::sort(breaks.at);
  breaks.at.erase(std::unique(breaks.at.begin(), breaks.at.end()), breaks.at.end());
  double longest = tol;
  for (const Section& section : stack.sections) longest = std::max(longest, section.length);
  breaks.shortest_span = std::max(breaks.shortest_span, 1e-5 * tol / longest);
  return breaks;
}

std::optional<Ribs> fit_ribs(const Stack& stack, SectionTolerance tolerance, std::size_t limit) {
  std::optional<Ribs> latest;
  std::optional<Ribs> best;
  std::vector<std::vector<bool>> taut(stack.sections.size());
  const auto attempt = [&](const std::vector<surface_fit::Breaks>& breaks) {
    Ribs ribs{SharedKnots(breaks[0].at, stack.closed, stack.creases), std::vector<SectionFit>(stack.sections.size())};
    parallel_for(ribs.fits.size(),
                 [&](std::size_t k) { ribs.fits[k] = fit_section(stack.sections[k], ribs.knots, tolerance, taut[k]); });
    surface_fit::SpanErrors excess(ribs.knots.spans());
    for (const SectionFit& fit : ribs.fits) {
      for (std::size_t span = 0; span < excess.size(); ++span) surface_fit::worsen(excess[span], fit.excess[span]);
    }
    latest = std::move(ribs);
    return std::vector<surface_fit::SpanErrors>{excess};
  };
  surface_fit::search_knots({first_breaks(stack, tolerance.tol)}, limit, {attempt, [&] { best.swap(latest); }});
  return best;
}

/// Fits the ribs' control points across the stack.
class AcrossFitter {
 public:
  AcrossFitter(const Stack& stack, const Ribs& ribs, const std::vector<double>& params, SectionTolerance tolerance)
      : stack_(stack), ribs_(ribs), params_(params), tolerance_(tolerance), width_(3 * ribs.knots.size()) {
    for (const SectionFit& fit : ribs.fits)
      rows_.insert(rows_.end(), fit.control_points.begin(), fit.control_points.end());
  }

  Skin ruled() const {
    const Curve lines{.degree = 1,
                      .dim = static_cast<int>(width_),
                      .knots = clamped_knots(std::span(params_).subspan(1, params_.size() - 2), {0, 1}, 1),
                      .control_points = rows_};
    std::vector<double> errors;
    return skin_on(lines, errors);
  }

  /// With as few knots as leave every section within the tolerance, and the surface near its guides.
  std::optional<Skin> smooth() const {
    const Guides guides = guides_between(rows_, ribs_.knots, params_, tolerance_.tol);
    std::vector<double> rows, steps;
    std::vector<std::size_t> site_of_section, site_of_guide;
    double latest_v = 0;
    const auto add_site = [&](double v, std::span<const double> row) {
      if (!rows.empty()) steps.push_back(v - latest_v);
      latest_v = v;
      rows.insert(rows.end(), row.begin(), row.end());
    };
    auto guide = guides.guides.begin();
    for (std::size_t k = 0; k < params_.size(); ++k) {
      add_site(params_[k], ribs_.fits[k].control_points);
      site_of_section.push_back(steps.size());
      for (; guide != guides.guides.end() && guide->gap == k; ++guide) {
        if (guides.are_binding) add_site(guide->v, guide->row);
        site_of_guide.push_back(steps.size());
      }
    }
    const surface_fit::Sites sites(steps, false);
    std::vector<double> weights(sites.size(), guide_weight);
    for (const std::size_t site : site_of_section) weights[site] = 1;
    Skin latest;
    std::optional<Skin> best;
    const auto attempt = [&](const std::vector<surface_fit::Breaks>& breaks) {
      const Curve lines = sites.fit(breaks[0], rows, weights);
      std::vector<double> errors, by_site(sites.size());
      latest = skin_on(lines, errors);
      for (std::size_t k = 0; k < errors.size(); ++k) by_site[site_of_section[k]] = errors[k];
      for (std::size_t i = 0; i < site_of_guide.size(); ++i)
        surface_fit::worsen(by_site[site_of_guide[i]], error_at(guides.guides[i], lines));
      return std::vector<surface_fit::SpanErrors>{surface_fit::Sites::by_span(breaks[0], by_site)};
    };
    surface_fit::search_knots({sites.fewest_breaks()}, SIZE_MAX, {attempt, [&] { best = latest; }});
    return best;
  }

 private:
  Skin skin_on(const Curve& lines, std::vector<double>& errors) const {
    const Surface frame{.degree_u = 3, .nu = ribs_.knots.size(), .knots_u = ribs_.knots.knots()};
    Skin skin{with_lines(frame, Direction::v, lines), params_, std::vector<std::vector<double>>(params_.size())};
    errors.resize(params_.size());
    parallel_for(params_.size(), [&](std::size_t k) {
      const std::vector<double> row = row_at(lines, params_[k]);
      // Better feet for the samples can make a worse stray between them.
      for (const int steps : {3, 0}) {
        std::vector<double> along = ribs_.fits[k].params;
        const double error = compare_section(stack_.sections[k], ribs_.knots, row, tolerance_, along, steps).worst;
        if (steps > 0 || error < errors[k]) errors[k] = error, skin.along[k] = std::move(along);
        if (error <= 1) break;
      }
    });
    skin.error = tolerance_.tol * std::ranges::max(errors);
    return skin;
  }

  std::vector<double> row_at(const Curve& lines, double v) const {
    std::vector<double> row(width_);
    surface_fit::row_at(lines, v, row.data());
    return row;
  }

  double error_at(const Guide& guide, const Curve& lines) const {
    const std::vector<double> row = row_at(lines, guide.v);
    double worst = 0;
    for (std::size_t i = 0; i < width_; i += 3)
      surface_fit::worsen(worst, norm(Vec3::at(&row[i]) - Vec3::at(&guide.row[i])));
    return worst / guide.allowance;
  }

  const Stack& stack_;
  const Ribs& ribs_;
  const std::vector<double>& params_;
  SectionTolerance tolerance_;
  std::size_t width_;
  std::vector<double> rows_;
};

/// The ribs first get nearly all of the tolerance. If the stack proves smooth, leaving some to fit across may do
/// better.
std::optional<Skin> smallest_skin(const Stack& stack, const std::vector<double>& params, SectionTolerance tolerance,
                                  bool ruled) {
  const auto fit = [&](double share_for_ribs, std::size_t limit) -> std::optional<Skin> {
    const auto ribs = fit_ribs(stack, {share_for_ribs * tolerance.tol, share_for_ribs * tolerance.bulge}, limit);
    if (!ribs) return std::nullopt;
    const AcrossFitter fitter(stack, *ribs, params, tolerance);
    return ruled ? fitter.ruled() : fitter.smooth();
  };
  std::size_t samples = 0;
  for (const Section& section : stack.sections) samples += section.points.size();
  std::optional<Skin> skin =
      fit(0.99, std::min(most_loft_points / params.size(), 1000 + most_knots_per_sample * samples));
  if (skin && skin->surface.nv > 5 && 10 * skin->surface.nv < 9 * params.size()) {
    std::optional<Skin> other = fit(2.0 / 3, 2 * skin->surface.nu);
    if (other && other->surface.control_points.size() < skin->surface.control_points.size()) return other;
  }
  return skin;
}

/// What `verify` finds wrong with the first section that breaks the contract, or nothing.
std::string breach_of(const Stack& stack, const Skin& skin, double tol, Against against) {
  std::vector<Verdict> verdicts(stack.sections.size());
  parallel_for(verdicts.size(), [&](std::size_t k) {
    const Section& section = stack.sections[k];
    if (!section.is_tip())
      verdicts[k] =
          verify_course(samples_of(section), iso_curve(skin.surface, Direction::v, skin.across[k]), tol, against);
  });
  const auto broken = std::ranges::find_if_not(verdicts, &Verdict::holds);
  if (broken == verdicts.end()) return {};
  return fmt::format("no curve was found for {} that keeps the contract: {}",
                     stack.sections[broken - verdicts.begin()].label, broken->reason);
}

}  // namespace

Skin fit_skin(Stack& stack, double tol, const LoftOptions& options) {
  const std::vector<double> distances = align_sections(stack);
  find_creases(stack);
  const surface_fit::Sites sites = sites_across(stack, distances);
  std::string breach;
  // The search bounds misses, strays and crossings. What else `verify` may find, such as a curve that doubles back,
  // goes away nearer to the samples.
  for (const SectionTolerance share : {SectionTolerance{0.999, 0.99}, {0.6, 0.5}, {0.25, 0}, {0.05, 0}}) {
    std::optional<Skin> skin = smallest_skin(stack, sites.params(), {share.tol * tol, share.bulge}, options.ruled);
    if (!skin && breach.empty())
      breach = "no surface was found that meets the tolerance; a larger --tol, or --corners, may help";
    if (!skin) continue;
    if (stack.closed && !stack.creases.empty()) skin->surface = clamp(skin->surface);
    breach = breach_of(stack, *skin, tol, options.against);

    if (breach.empty()) return std::move(*skin);
  }
  throw Failure(Status::tolerance_unreachable, breach);
}

}  // namespace batten::engine::loft
