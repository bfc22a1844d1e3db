// Seeded curves of the kinds that make fitters crash, hang or bulge. Each is about 1 across.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <numbers>
#include <random>
#include <string>
#include <vector>

#include "batten/fit.hpp"

namespace batten::awkward {

using Place = std::array<double, max_dimensions>;
using Path = std::vector<Place>;

inline long from_environment(const char* name, long otherwise) {
  const char* const text = std::getenv(name);
  return text != nullptr ? std::stol(text) : otherwise;
}

enum class Kind {
  smooth,
  repeats,
  near_repeats,
  few_points,
  straight,
  fold,
  spike,
  uneven,
  chord_and_corner,
  noisy,
  scatter,
  lattice,
  dense,
  thin,
  spiral,
  star,
};
inline constexpr int kind_count = 16;

/// The options of a fit, and what is done to all the curves of its batch.
struct Setting {
  FitOptions options;
  int dim = 2;
  double scale = 1;
  double offset = 0;
  double noise = 0;  ///< The tolerance, on a curve 1 across.
  bool has_radii = false;
  bool has_tangents = false;
  double pinned_share = 0;
  double shared_param_share = 0;
  bool is_flat = false;  ///< In a tilted plane, whatever the dimension.
};

class Generator {
 public:
  explicit Generator(std::uint64_t seed) : random_(seed) {}

  double uniform(double low = 0, double high = 1) { return low + (high - low) * double(random_() >> 11) * 0x1p-53; }
  int below(int count) { return int(random_() % count); }
  bool chance(double probability) { return uniform() < probability; }
  double decades(double low, double high) { return std::pow(10, uniform(low, high)); }

  /// Any options but the effort. Half are the tuned case.
  Setting setting() {
    Setting result;
    const bool tuned = chance(0.5);
    result.options.degree = tuned ? 3 : 1 + below(7);
    result.dim = tuned || chance(0.6) ? 2 + below(2) : 1 + below(max_dimensions);
    result.options.against = Against(chance(0.4) ? 0 : below(3));
    if (chance(0.2)) result.options.corners = uniform(10, 120);
    result.has_radii = !tuned && chance(0.25);
    result.has_tangents = chance(0.2);
    result.noise = chance(0.05) ? decades(0, 2) : chance(0.15) ? decades(-7, -4) : decades(-4, -1);
    if (chance(0.1)) {
      result.offset = 5e6;
      result.scale = 1e-3 / result.noise;
    } else if (chance(0.2)) {
      result.scale = chance(0.5) ? 1e-9 : decades(-100, 100);
    }
    const bool relative = result.offset == 0 && chance(0.3);
    (relative ? result.options.rel_tol : result.options.tol) = relative ? result.noise : result.noise * result.scale;
    if (chance(0.15)) result.pinned_share = std::min(decades(-2, 0.2), 1.0);
    if (chance(0.3)) result.shared_param_share = uniform(0, 0.5);
    result.is_flat = chance(0.3);
    return result;
  }

  void add_curve(Kind kind, const Setting& setting, SampleBatch& batch) {
    const bool closed = chance(0.3);
    Path path = make(kind, closed, std::min(setting.noise, 0.1));
    for (const Place x = anywhere(), y = anywhere(); Place & place : path) {
      if (setting.is_flat && setting.dim > 2) place = along(along({}, x, place[0]), y, place[1]);
    }
    const bool repeats_start = closed && chance(0.5);
    if (repeats_start) path.push_back(path[0]);
    batch.dim = setting.dim;
    batch.closed.push_back(closed ? 1 : 0);
    batch.offsets.push_back(batch.offsets.back() + path.size());
    double param = uniform(-5, 5);
    for (const Place& place : path) {
      for (int d = 0; d < setting.dim; ++d) {
        batch.points.push_back(setting.offset + place[d] * setting.scale);
        if (setting.has_tangents) batch.tangents.push_back(uniform(-1, 1));
      }
      const bool is_near = &place > path.data() && std::abs(place[0] - (&place)[-1][0]) < 2 * setting.noise;
      if (!is_near || !chance(setting.shared_param_share)) param += kind == Kind::uneven ? decades(-3, 0) : 0.125;
      batch.params.push_back(param);
      if (setting.pinned_share > 0) batch.pinned.push_back(chance(setting.pinned_share) ? 1 : 0);
      if (setting.has_radii) batch.radii.push_back(std::max(0.03 + 0.05 * std::sin(5 * place[0]), 0.0) * setting.scale);
    }
  }

 private:
  Place anywhere(double size = 1) {
    Place place;
    for (double& x : place) x = uniform(-size, size) / 2;
    return place;
  }

  static Place along(Place from, const Place& step, double times) {
    for (int d = 0; d < max_dimensions; ++d) from[d] += times * step[d];
    return from;
  }

  /// A few harmonics, at steps that differ by up to `spread` decades.
  Path wave(int count, bool closed, double spread = 0) {
    const Place terms[] = {anywhere(), anywhere(), anywhere(0.5), anywhere(0.5), anywhere(0.2), anywhere(0.2)};
    std::vector<double> angles(count + 1);
    for (int i = 1; i <= count; ++i) angles[i] = angles[i - 1] + decades(0, spread);
    const double scale = (closed ? 2 * std::numbers::pi : uniform(1, 8)) / angles[count];
    Path path(count);
    for (int i = 0; i < count; ++i) {
      for (int k = 0; k < 6; ++k) {
        const int harmonic = 1 + k / 2;
        path[i] = along(path[i], terms[k], std::sin(harmonic * angles[i] * scale + k * std::numbers::pi / 2));
      }
    }
    return path;
  }

  Path repeat_some(const Path& path, double distance) {
    Path result;
    for (const Place& place : path) {
      result.push_back(place);
      while (chance(0.35)) result.push_back(along(place, anywhere(), distance));
    }
    return result;
  }

  /// Steps of the lengths that `length` gives, in any direction.
  template <class Length>
  Path walk(int count, Length length) {
    Path path{anywhere()};
    for (int i = 1; i < count; ++i) path.push_back(along(path.back(), anywhere(), length(i)));
    return path;
  }

  /// A simple outline round the origin in the first two coordinates, at the distance that `radius` gives for each
  /// angle.
  template <class Radius>
  Path polar(int count, double turns, Radius radius) {
    Path path(count);
    for (int i = 0; i < count; ++i) {
      const double angle = 2 * std::numbers::pi * turns * (i + uniform(0, 0.9)) / count, size = radius(angle);
      path[i] = {size * std::cos(angle), size * std::sin(angle)};
    }
    return path;
  }

  Path make(Kind kind, bool closed, double tolerance) {
    const int count = 4 + below(chance(0.05) ? 500 : 40);
    Path path =
        wave(kind == Kind::dense && chance(0.2) ? 1000 + below(1500) : count, closed, kind == Kind::uneven ? 3 : 0);
    const Place direction = anywhere();
    const std::size_t middle = 1 + below(count - 2);
    switch (kind) {
      case Kind::repeats:
        return repeat_some(path, 0);
      case Kind::near_repeats:
        return repeat_some(path, tolerance * decades(-10, 0));
      case Kind::few_points:
        return walk(2 + below(2), [](int) { return 1.0; });
      case Kind::straight:
        for (int i = 1; i < count; ++i) path[i] = along(path[i - 1], direction, uniform(0.1, 2) / count);
        return path;
      case Kind::fold:
        for (std::size_t i = count - 1; i-- > middle - 1;) path.push_back(path[i]);
        return path;
      case Kind::spike:
        for (int k = 0, steps = 1 + below(4); k < 2 * steps; ++k) {
          path.insert(path.begin() + middle + 1 + k,
                      along(path[middle], direction, 1 - std::abs(k + 1.0 - steps) / steps));
        }
        return path;
      case Kind::chord_and_corner:
        return walk(std::min(count, 30), [&](int i) { return i % 4 == 1 ? 1 : tolerance * decades(-0.5, 1.5); });
      case Kind::noisy:
      case Kind::dense:
        for (const double size = tolerance * (kind == Kind::noisy ? uniform(2, 20) : decades(-3, 0));
             Place & place : path) {
          place = along(place, anywhere(), size);
        }
        return path;
      case Kind::scatter:
        return walk(std::min(count, 60), [&](int) { return decades(-2, 0); });
      case Kind::lattice:
        for (Place& place : path) {
          for (double& x : place) x = std::round(x * 16) / 16;
        }
        path[0][0] += 1;
        return path;
      case Kind::thin:  // A bent sliver, whose two sides are closer than the tolerance.
        path = polar(count, 1, [](double) { return 0.5; });
        for (const double width = tolerance * decades(-2.5, 1); Place & place : path)
          place[1] = place[1] * width + std::sin(3 * place[0]) / 4;
        return path;
      case Kind::spiral:
        return polar(12 * count, 3,
                     [pitch = tolerance * decades(-2.5, 0.5)](double angle) { return 0.4 + pitch * angle / 6; });
      case Kind::star:
        return polar(3 * count, 1,
                     [&, depth = std::min(tolerance * decades(0, 2), 0.4)](double) { return 0.5 - uniform(0, depth); });
      default:
        return path;
    }
  }

  std::mt19937_64 random_;
};

}  // namespace batten::awkward
