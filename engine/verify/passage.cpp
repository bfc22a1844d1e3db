#include "engine/verify/passage.hpp"

#include <optional>
#include <set>
#include <utility>

#include "engine/verify/retreat.hpp"

namespace batten::engine::verify {
namespace {

/// An arc that is halved this often is as short as its parameter can tell.
constexpr int most_halvings = 52;

/// The share of the arc over which it provably stays beyond `radius` of `target`; above 1 for all of it.
/// The arc's height above a plane that touches the ball has a polynomial numerator, which a parabola bounds from below.
double clear_share(const Subject& subject, const Arc& arc, const Point& target, double radius) {
  const Point normal = subject.space.direction(arc.point(0), target);
  const int degree = arc.degree();
  double height[max_degree + 1] = {};
  bool above = true;
  for (int k = 0; k <= degree; ++k) {
    const Point point = arc.point(k);
    for (int d = 0; d < subject.space.axes(); ++d) height[k] += normal[d] * (point[d] - target[d]);
    height[k] = (height[k] - radius) * arc.weight(k);
    above = above && height[k] > 0;
  }
  if (above) return HUGE_VAL;
  double bend = 0;
  for (int k = 0; k + 2 <= degree; ++k) bend = std::max(bend, 2 * height[k + 1] - height[k] - height[k + 2]);
  bend *= degree * (degree - 1);
  const double slope = degree * (height[1] - height[0]);
  const double root = std::sqrt(slope * slope + 2 * bend * height[0]);
  return slope > 0 ? (slope + root) / bend : 2 * height[0] / (root - slope);
}

/// Where in its span the arc first comes within `radius` of `target`.
std::optional<double> first_approach(const Subject& subject, Arc arc, const Point& target, double radius,
                                     int halvings = 0) {
  constexpr int steps_before_halving = 8;
  for (int step = 0; step < steps_before_halving; ++step) {
    if (subject.space.distance(arc.point(0), target) <= radius + subject.slack) return arc.from();
    const double clear = clear_share(subject, arc, target, radius);
    if (!(clear >= 0 && clear <= 1)) return std::nullopt;
    arc.keep_after(clear);
  }
  if (halvings == most_halvings) return std::nullopt;
  const std::optional<double> found = first_approach(subject, arc.take_first_half(), target, radius, halvings + 1);
  return found ? found : first_approach(subject, arc, target, radius, halvings + 1);
}

/// A place in its span where the arc is farther than `allowed` from the chord.
std::optional<double> find_stray(const Arc& arc, const Chord& chord, double allowed, double slack, int halvings = 0) {
  if (!(chord.distance(arc.point(arc.degree())) <= allowed) || halvings == most_halvings) return arc.to();
  bool inside = true;
  for (int k = 1; inside && k < arc.degree(); ++k) inside = chord.distance(arc.point(k)) <= allowed + slack;
  if (inside) return std::nullopt;
  Arc rest = arc;
  const std::optional<double> found = find_stray(rest.take_first_half(), chord, allowed, slack, halvings + 1);
  return found ? found : find_stray(rest, chord, allowed, slack, halvings + 1);
}

Position just_after(Position at) {
  return at.share < 1 ? Position{at.span, std::nextafter(at.share, 1.0)} : Position{at.span + 1, 0};
}

class PassageSearch {
 public:
  PassageSearch(const Subject& subject, const Path& path, bool turns_corners)
      : turns_corners_(turns_corners),
        subject_(subject),
        path_(path),
        stops_(subject.chords() + 1),
        last_span_((subject.closed ? 3 : 1) * path.spans()) {}

  Passage run() {
    if (subject_.closed ? goes_round() : goes_through()) return {std::move(stops_)};
    return {{}, unmet_, retreat_};
  }

 private:
  bool goes_through() {
    stops_.back() = {path_.spans() - 1, 1};
    return subject_.space.distance(path_.point({}), subject_.sample(0)) <= subject_.tol + subject_.slack && walk_all();
  }

  /// The walk must end one lap after its start. If it ends later, every start before that end would do so too.
  bool goes_round() {
    const std::size_t lap = path_.spans();
    while (const std::optional<Position> start =
               next_visit(subject_, path_, subject_.sample(0), subject_.tol, stops_.front(), lap)) {
      const Position finish{start->span + lap, start->share};
      stops_.front() = *start;
      stops_.back() = finish;
      if (!walk_all()) continue;
      if (stops_.back() == finish) return true;
      const Position later{stops_.back().span - lap, stops_.back().share};
      std::fill(stops_.begin(), stops_.end(), later);
    }
    return false;
  }

  /// For the chords behind the walk, `stops_` holds where each began. For those ahead it holds the place before which
  /// no beginning leads anywhere.
  bool walk_all() {
    Position from = stops_.front();
    for (std::size_t chord = 0; chord < subject_.chords();) {
      if (chord + 1 > unmet_) {
        unmet_ = chord + 1;
        retreat_ = 0;
      }
      Position at = from;
      if ((walk_chord(chord, at, stops_[chord + 1], subject_.bulges[chord]) && keeps_on(chord, at)) ||
          turns_corner(chord, from, at)) {
        from = stops_[++chord] = at;
        continue;
      }
      forget_after_corner(chord);
      // The chord before this one has been walked up to where this one began.
      from = std::exchange(stops_[chord], just_after(at));
      if (chord-- == 0) return false;
      // That may have been round a corner, with a wider allowance.
      if (turns_corners_) from = stops_[chord];
    }
    return true;
  }

  /// If the curve doubles back on the chord before `at`, moves that back to the place which the chord must begin after.
  bool keeps_on(std::size_t chord, Position& at) {
    const Retreats retreats(subject_, path_, chord);
    const double retreat = retreats.between(stops_[chord], at);
    if (retreat == 0) return true;
    if (chord + 1 == unmet_) retreat_ = std::max(retreat_, retreat);
    at = retreats.first_clear(stops_[chord], at);
    return false;
  }

  /// The first corner of a sketch from the start of this span on.
  Position corner_from(std::size_t span) const {
    const std::vector<std::size_t>& corners = subject_.corners;
    const std::size_t lap = path_.spans();
    const auto next = std::ranges::lower_bound(corners, span % lap);
    return {span - span % lap + (next != corners.end() ? *next : lap + corners[0]), 0};
  }

  /// Walks the chord again as one that holds the next corner of a sketch. It moves `at` only if that succeeds.
  bool turns_corner(std::size_t chord, Position from, Position& at) {
    if (!turns_corners_) return false;
    Position corner = corner_from(from.span + (from.share > 0 ? 1 : 0));
    // The chord may as well begin after a corner that is within the tolerance of its start.
    while (corner.span < last_span_ && is_on_sample(path_.point(corner), chord)) {
      if (subject_.space.distance(path_.point(corner), subject_.sample(chord)) > subject_.tol) return false;
      corner = corner_from(corner.span + 1);
    }
    if (corner.span >= last_span_) return false;
    if (!walk_chord(chord, from, std::max(stops_[chord + 1], corner), 2 * subject_.chord(chord).length())) return false;
    at = from;
    turned_.insert(chord);
    return true;
  }

  /// A corner that lies on one of the samples near a chord is not between two.
  bool is_on_sample(const Point& corner, std::size_t chord) const {
    constexpr std::size_t reach = 8;
    for (std::size_t i = chord - std::min(chord, reach); i < std::min(chord + reach, subject_.count); ++i) {
      if (subject_.space.separation(corner, subject_.sample(i)) == 0) return true;
    }
    return false;
  }

  /// A walk round a corner may have passed over places at which later chords can begin.
  void forget_after_corner(std::size_t chord) {
    constexpr int most_times = 10'000;
    if (turned_.erase(chord) == 0 || ++times_forgotten_ > most_times) return;
    std::fill(stops_.begin() + chord + 1, stops_.begin() + std::min(std::max(unmet_, chord + 1), subject_.chords()),
              stops_.front());
  }

  /// Moves `at` on to the first place from `earliest` on that meets the chord's end, or else to where the curve strays.
  bool walk_chord(std::size_t number, Position& at, Position earliest, double bulge) const {
    const Chord chord = subject_.chord(number);
    const double allowed = subject_.tol + bulge + 2 * subject_.slack;
    for (; at.span < last_span_; at = {at.span + 1, 0}) {
      std::optional<double> arrival;
      if (const Position from = std::max(at, earliest); from.span == at.span) {
        arrival = first_approach(subject_, path_.arc(at.span, from.share), chord.end(), subject_.tol);
        if (arrival) arrival = std::max(*arrival, from.share);
      }
      const double to = arrival.value_or(1);
      const auto stray =
          to > at.share ? find_stray(path_.arc(at.span, at.share, to), chord, allowed, subject_.slack) : std::nullopt;
      at.share = std::max(at.share, stray.value_or(to));
      if (stray || arrival) return !stray;
    }
    return false;
  }

  bool turns_corners_;
  const Subject& subject_;
  const Path& path_;
  std::vector<Position> stops_;
  std::size_t last_span_;
  std::size_t unmet_ = 0;
  double retreat_ = 0;
  std::set<std::size_t> turned_;  ///< The chords that were walked round a corner.
  int times_forgotten_ = 0;
};

}  // namespace

Passage find_passage(const Subject& subject, const Path& path) {
  Passage passage = PassageSearch(subject, path, false).run();
  if (!passage.stops.empty() || !subject.allows_corners_between || subject.corners.empty()) return passage;
  return PassageSearch(subject, path, true).run();
}

std::optional<Position> next_visit(const Subject& subject, const Path& path, const Point& target, double radius,
                                   Position from, std::size_t end_span) {
  for (; from.span < end_span; from = {from.span + 1, 0}) {
    if (const auto share = first_approach(subject, path.arc(from.span, from.share), target, radius)) {
      return Position{from.span, *share};
    }
  }
  return std::nullopt;
}

}  // namespace batten::engine::verify
