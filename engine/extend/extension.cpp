#include "engine/extend/extension.hpp"

#include <fmt/core.h>

#include "engine/curves/split_join.hpp"
#include "engine/extend/seam.hpp"
#include "engine/extend/spacing.hpp"
#include "engine/extend/strain.hpp"
#include "engine/extend/tail.hpp"
#include "engine/geometry/vectors.hpp"

namespace batten::engine::extend {
namespace {

/// An extension is unstable if it leaves a chord by more than this many times that chord, or by the longest chord.
constexpr double wild_swing = 4;
/// Above the cubic, a fair extension gets more knots if it leaves a chord by more than this share of it...
constexpr double doubtful_swing = 0.2;
/// ...or if neighbouring chords differ by more than this factor.
constexpr double doubtful_spacing = 16;

bool is_very_uneven(std::span<const Node> nodes) {
  const auto differ = [](const Node& a, const Node& b) {
    return std::max(a.chord, b.chord) > doubtful_spacing * std::min(a.chord, b.chord);
  };
  return std::adjacent_find(nodes.begin() + 1, nodes.end(), differ) != nodes.end();
}

void expect_method_suits(const Curve& curve, ExtendMethod method) {
  if (method == ExtendMethod::uniform && curve.degree > 7) {
    throw Failure(Status::no_solution,
                  fmt::format("--method uniform takes degrees 1 to 7, not {}; fair takes any", curve.degree));
  }
  if (method == ExtendMethod::strain && (curve.degree != 3 || !curve.weights.empty())) {
    throw Failure(Status::no_solution, "--method strain takes cubics without weights; fair takes any curve");
  }
}

}  // namespace

bool Extension::start(const CurveBatch& curves, const SampleBatch& targets, std::size_t index,
                      const ExtendOptions& options) {
  options_ = options;
  careful_ = is_straightened_ = false;
  target_params_.clear();
  return outcome_.attempt([&] {
    load_open_curve(curves, index, options.end, outcome_.curve);
    start_ = outcome_.curve.knots.front();
    targets_.read(targets, index, options, outcome_.curve);
    expect_method_suits(outcome_.curve, options.method);
    if (options.close) end_speed(outcome_.curve, End::start);
    pose(targets_.count() > 0 || options.method == ExtendMethod::uniform ? options.method : ExtendMethod::fair);
    if (may_retry() && is_wild(tail_, tail_.columns, nodes_[1].chord)) {
      straighten(outcome_.curve, nodes_[1].chord);
      is_straightened_ = true;
      pose(ExtendMethod::fair);
    }
    if (may_retry() && tail_.degree > 3 && is_very_uneven(nodes_)) pose_carefully();
  });
}

/// The methods that take positions only leave the closing to a second, fair problem.
void Extension::pose(ExtendMethod method) {
  const Curve& curve = outcome_.curve;
  const double speed = end_speed(curve, End::end);
  closing_ = options_.close && (method == ExtendMethod::fair || method == ExtendMethod::uniform);
  nodes_ = targets_.nodes_for(curve, closing_);
  take_tail(curve, tail_);
  tail_.method = method;
  tail_.columns = columns_of(curve);
  tail_.kind = 2 * static_cast<int>(method) + (tail_.columns.weight ? 1 : 0);
  if (method == ExtendMethod::strain) {
    grow_with_least_strain(tail_.columns, nodes_, tail_);
  } else {
    if (method == ExtendMethod::fair)
      space_fairly(curve, {speed, closing_, careful_, is_straightened_}, nodes_, tail_.knots);
    if (method == ExtendMethod::uniform) space_uniformly(curve, nodes_, tail_.knots);
    if (method == ExtendMethod::chord) space_by_chords(curve, nodes_, tail_.knots);
    tail_.knots.insert(tail_.knots.end(), curve.degree, nodes_.back().param);
  }
  targets_.add_conditions(curve, tail_);
}

void Extension::pose_carefully() {
  Curve& curve = outcome_.curve;
  const double room_after = nodes_[1].chord / end_speed(curve, End::end) / 8;
  const double room_before = closing_ ? nodes_.back().chord / end_speed(curve, End::start) / 8 : 0;
  level_off(curve, room_after);
  if (closing_) {
    curve = mirrored(std::move(curve));
    level_off(curve, room_before);
    curve = mirrored(std::move(curve));
  }
  careful_ = true;
  pose(ExtendMethod::fair);
}

void Extension::expect_tame() const {
  const auto blow_up = [&](const std::string& how) {
    const char* advice = tail_.method == ExtendMethod::fair ? "" : "; --method fair is stable";
    throw Failure(Status::unstable, fmt::format("the extension {}{}", how, advice));
  };
  if (!all_finite(tail_.points) || !all_finite(tail_.knots)) blow_up("blew up");
  double length = 0;
  double longest = 0;
  for (std::size_t i = 1; i < nodes_.size(); ++i) {
    if (!(nodes_[i].param > nodes_[i - 1].param)) blow_up("has steps below the rounding of the knots");
    length += nodes_[i].chord;
    longest = std::max(longest, nodes_[i].chord);
  }
  const bool doubtful = may_retry() && tail_.degree > 3;
  if (!(tail_.swing <= longest && tail_.relative_swing <= (doubtful ? doubtful_swing : wild_swing))) {
    blow_up(fmt::format("swings {:.3g} away from its targets' polyline", tail_.swing));
  }
  const double knot_rounding =
      16 * double_epsilon * std::abs(nodes_[0].param) / (nodes_.back().param - nodes_[0].param);
  if (!(tail_.miss <= (1e-10 + knot_rounding) * length)) blow_up(fmt::format("misses a target by {:.3g}", tail_.miss));
  if (radius_turns_negative(tail_, tail_.columns)) throw Failure(Status::no_solution, "the radius would turn negative");
}

/// Leaves the curve as it was if it throws.
void Extension::accept() {
  expect_tame();
  Curve& curve = outcome_.curve;
  if (closing_) {
    Curve whole = curve;
    put_tail(tail_, whole);
    curve = close_seam(whole, start_);
  } else {
    put_tail(tail_, curve);
    std::copy_n(nodes_.back().point, curve.dim, curve.control_points.end() - curve.dim);
    if (tail_.columns.radius) curve.radii.back() = nodes_.back().radius;
  }
  for (std::size_t i = 1; options_.keep_params && i <= targets_.count(); ++i) {
    target_params_.push_back(options_.end == End::start ? 0 - nodes_[i].param : nodes_[i].param);
  }
}

bool Extension::advance() {
  if (!outcome_.attempt([&] { accept(); })) {
    if (!may_retry()) return false;
    outcome_.failure.reset();
    return outcome_.attempt([&] { pose_carefully(); });
  }
  if (closing_ || !options_.close) return false;
  targets_.clear();
  return outcome_.attempt([&] { pose(ExtendMethod::fair); });
}

void Extension::append_to(CurveBatch& batch) {
  if (!outcome_.failure) {
    if (options_.end == End::start) outcome_.curve = mirrored(std::move(outcome_.curve));
    batch.params.insert(batch.params.end(), target_params_.begin(), target_params_.end());
  }
  if (options_.keep_params) batch.param_offsets.push_back(batch.params.size());
  outcome_.append_to(batch);
}

}  // namespace batten::engine::extend
