// The checks of a curve's ends and knots.
#include <fmt/core.h>

#include <numbers>

#include "batten/toolkit.hpp"
#include "engine/verify/checks.hpp"

namespace batten::engine::verify {
namespace {

/// A turn between chords this many tolerances long is a corner at any reading of "a scale above the tolerance".
constexpr double plain_corner_chord = 8;

/// The sharp points of a curve, sorted along a slanting line so that a sample finds its own quickly.
class SharpPoints {
 public:
  struct Entry {
    double key;
    Point point;
    std::size_t span;
    bool on_a_sample = false;
  };

  SharpPoints(const Subject& subject, const Path& path, std::size_t degree) : subject_(subject) {
    for (std::size_t span = subject.closed ? 0 : 1; span < path.spans(); ++span) {
      if (path.multiplicity(span) < degree) continue;
      const Point point = path.point({span, 0});
      entries.push_back({key_of(point), point, span});
    }
    std::sort(entries.begin(), entries.end(), [](const Entry& a, const Entry& b) { return a.key < b.key; });
  }

  /// Marks those that lie on a sample. False if there is none.
  bool claim(const Point& sample) {
    const double key = key_of(sample);
    const double reach = 2 * subject_.exactness();
    auto entry = std::partition_point(entries.begin(), entries.end(), [&](auto& e) { return e.key < key - reach; });
    bool found = false;
    for (; entry != entries.end() && entry->key <= key + reach; ++entry) {
      if (subject_.coincide(entry->point, sample)) found = entry->on_a_sample = true;
    }
    return found;
  }

  std::vector<Entry> entries;

 private:
  double key_of(const Point& point) const {
    double key = 0;
    for (int d = 0; d < subject_.space.dim; ++d) key = (key + point[d]) / std::numbers::e;
    return key;
  }

  const Subject& subject_;
};

/// The chords that have a length, by their first samples.
std::vector<std::size_t> proper_chords(const Subject& subject) {
  std::vector<std::size_t> chords;
  for (std::size_t i = 0; i < subject.chords(); ++i) {
    if (subject.chord(i).length() > 0) chords.push_back(i);
  }
  return chords;
}

bool is_plain_corner(const Subject& subject, const Chord& before, const Chord& after, double degrees) {
  if (std::min(before.length(), after.length()) <= plain_corner_chord * subject.tol) return false;
  const double cosine = (before.along(after.end()) - before.length()) / after.length();
  return cosine < std::cos(degrees * std::numbers::pi / 180) - 1e-9 - 8 * subject.rounding / subject.tol;
}

Verdict check_corners(const Subject& subject, const Path& path, std::size_t degree, double degrees) {
  SharpPoints sharp(subject, path, degree);
  const std::vector<std::size_t> chords = proper_chords(subject);
  for (std::size_t k = 0; k < chords.size(); ++k) {
    if (sharp.claim(subject.sample(chords[k])) || (k == 0 && !subject.closed)) continue;
    const std::size_t before = k > 0 ? chords[k - 1] : chords.back();
    if (is_plain_corner(subject, subject.chord(before), subject.chord(chords[k]), degrees)) {
      return {Breach::smoothness, fmt::format("it has no sharp corner on sample {}", chords[k])};
    }
  }
  sharp.claim(subject.sample(subject.count - 1));
  for (const SharpPoints::Entry& entry : sharp.entries) {
    if (degree == 1 || entry.on_a_sample) continue;
    return {Breach::smoothness, fmt::format("its corner at the start of span {} is on no sample", entry.span)};
  }
  return {};
}

}  // namespace

Verdict check_ends(const Subject& subject, const Curve& curve, const Path& path, bool may_have_corners) {
  const Point start = path.point({0, 0});
  const Point end = path.point({path.spans() - 1, 1});
  const auto gap = [&](const char* words, const Point& a, const Point& b) {
    if (subject.coincide(a, b)) return Verdict();
    return Verdict{Breach::ends,
                   fmt::format("{} by {:.3g}", words, subject.in_user_units(subject.space.separation(a, b)))};
  };
  if (!subject.closed) {
    const Verdict first = gap("its start is off the first sample", start, subject.sample(0));
    return first.holds() ? gap("its end is off the last sample", end, subject.sample(subject.count - 1)) : first;
  }
  if (is_periodic(curve)) return {};
  if (curve.degree == 1 || (may_have_corners && path.multiplicity(0) >= static_cast<std::size_t>(curve.degree))) {
    return gap("its samples are closed, but its ends are apart", start, end);
  }
  return {Breach::ends, "its samples are closed, but it is not periodic"};
}

Verdict check_sketch_ends(const Subject& subject, const Path& path) {
  if (!subject.closed || subject.coincide(path.point({0, 0}), path.point({path.spans() - 1, 1}))) return {};
  return {Breach::ends, "its samples are closed, but its ends are apart"};
}

std::vector<std::size_t> corners_of_sketch(const Subject& subject, const Path& path,
                                           std::span<const SketchSegment> segments) {
  constexpr double least_turn = 1e-4;
  std::vector<std::size_t> corners;
  for (const SketchSegment& segment : segments.subspan(subject.closed ? 0 : 1)) {
    const std::size_t span = path.locate(segment.params.start).span;
    const Arc before = path.arc(span + path.spans() - 1), after = path.arc(span);
    const Space& space = subject.space;
    const Point in = space.direction(before.point(before.degree()), before.point(before.degree() - 1));
    if (space.separation(in, space.direction(after.point(1), after.point(0))) > least_turn) corners.push_back(span);
  }
  return corners;
}

Verdict check_smoothness(const Subject& subject, const Curve& curve, const Path& path, std::optional<double> corners) {
  const std::size_t degree = curve.degree;
  for (std::size_t span = subject.closed && is_periodic(curve) && degree > 1 ? 0 : 1; span < path.spans(); ++span) {
    const std::size_t repeats = path.multiplicity(span);
    if (repeats == 1 || (corners && repeats == degree)) continue;
    return {Breach::smoothness, fmt::format("the knot at the start of span {} is there {} times{}", span, repeats,
                                            repeats == degree ? "; --corners allows that on a sample" : "")};
  }
  return corners ? check_corners(subject, path, degree, *corners) : Verdict();
}

}  // namespace batten::engine::verify
