#include "batten/trim.hpp"

#include <fmt/core.h>

#include <map>
#include <set>

#include "engine/core/batches.hpp"
#include "engine/core/failure.hpp"
#include "engine/curves/validate.hpp"
#include "engine/pipeline/parallel.hpp"
#include "engine/surfaces/net.hpp"
#include "engine/trim/outline.hpp"
#include "engine/trim/region.hpp"

namespace batten {
namespace {

/// Drawings give their curves a third coordinate of 0.
Curve in_parameter_plane(Curve curve) {
  if (curve.dim == 2) return curve;
  std::vector<double> flat;
  for (std::size_t i = 0; i < curve.size(); ++i) {
    const double* point = &curve.control_points[3 * i];
    if (point[2] != 0)
      throw Failure(Status::invalid_curve, "it is 3D and off the plane z = 0, but a loop lies in (u, v)");
    flat.insert(flat.end(), point, point + 2);
  }
  curve.dim = 2;
  curve.control_points = std::move(flat);
  return curve;
}

/// Puts curves end to end. A loop goes on with the next curve if that fits, and otherwise with the first that does.
class LoopChainer {
 public:
  LoopChainer(const CurveBatch& curves, const std::vector<std::size_t>& chosen, const engine::trim::Frame& frame,
              TrimRule rule)
      : frame_(frame), may_reverse_(rule == TrimRule::odd) {
    for (const std::size_t index : chosen) {
      try {
        pieces_.push_back(make_piece(in_parameter_plane(valid_curve(curves, index)), index));
      } catch (const Failure& failure) {
        throw Failure(failure.status(), fmt::format("curve {} of the loops: {}", index, failure.what()));
      }
      unused_.insert(pieces_.size() - 1);
    }
  }

  /// Appends the loops, and what messages call them.
  void chain(std::vector<TrimLoop>& loops, std::vector<std::string>& names) {
    for (std::size_t number = 0; !unused_.empty(); ++number) {
      std::size_t current = *unused_.begin();
      const Piece& first = pieces_[current];
      names.push_back(fmt::format("loop {} (from curve {})", number, first.index));
      TrimLoop& loop = loops.emplace_back();
      while (true) {
        unused_.erase(current);
        loop.push_back(pieces_[current].curve);
        if (meet(pieces_[current].end, first.start)) break;
        current = follower(current, names.back());
      }
    }
  }

 private:
  struct Piece {
    Curve curve;
    std::size_t index;
    Vec3 start;
    Vec3 end;
  };

  static bool meet(Vec3 a, Vec3 b) { return norm(a - b) <= engine::trim::new_loop_slack; }

  Piece make_piece(const Curve& curve, std::size_t index) const {
    const auto unit_point = [&](double t) {
      const std::vector<double> point = evaluate(curve, t);
      return frame_.to_unit(point[0], point[1]);
    };
    return {curve, index, unit_point(domain(curve).start), unit_point(domain(curve).end)};
  }

  std::size_t follower(std::size_t current, const std::string& name) {
    const Vec3 end = pieces_[current].end;
    if (unused_.contains(current + 1) && meet(end, pieces_[current + 1].start)) return current + 1;
    for (const std::size_t next : unused_) {
      if (meet(end, pieces_[next].start)) return next;
    }
    for (const std::size_t next : unused_) {
      Piece& piece = pieces_[next];
      if (!meet(end, piece.end)) continue;
      if (!may_reverse_) {
        throw Failure(
            Status::invalid_curve,
            fmt::format(
                "{} is open at {}, where curves {} and {} both end: under the handedness rule, pieces must run one way",
                name, frame_.place(end), pieces_[current].index, piece.index));
      }
      piece = {reverse(piece.curve), piece.index, piece.end, piece.start};
      return next;
    }
    throw Failure(Status::invalid_curve, fmt::format("{} is open: curve {} ends at {}, and no curve goes on from there",
                                                     name, pieces_[current].index, frame_.place(end)));
  }

  engine::trim::Frame frame_;
  bool may_reverse_;
  std::vector<Piece> pieces_;
  std::set<std::size_t> unused_;
};

/// The loops that a surface already has, written so that they keep the same region under `rule`.
std::vector<TrimLoop> loops_under(const Surface& surface, TrimRule rule) {
  return surface.trims.empty() || surface.trim_rule == rule ? surface.trims : boundary_loops(surface);
}

struct TrimmedSurface {
  Surface surface;
  double area = NAN;
  std::optional<Failure> failure;
};

TrimmedSurface trim_one(const Surface& original, const CurveBatch& curves, const std::vector<std::size_t>& chosen,
                        TrimRule rule) {
  Surface surface = original;
  surface.trims = loops_under(original, rule);
  surface.trim_rule = rule;
  std::vector<std::string> names;
  for (std::size_t i = 0; i < surface.trims.size(); ++i) names.push_back(fmt::format("the surface's own loop {}", i));
  const double slack = names.empty() ? engine::trim::new_loop_slack : engine::trim::stored_loop_slack;
  LoopChainer(curves, chosen, engine::trim::frame_of(surface), rule).chain(surface.trims, names);
  const double kept = kept_area(surface, engine::trim::Outline(surface, std::move(names), slack));
  return {std::move(surface), kept};
}

/// The curves that bear each surface's name. Empty unless all bear one.
std::map<std::string, std::vector<std::size_t>> curves_by_name(const SurfaceBatch& surfaces, const CurveBatch& curves) {
  std::map<std::string, std::vector<std::size_t>> owned;
  if (curves.names.empty()) return owned;
  for (const std::string& name : surfaces.names) owned[name];
  for (std::size_t i = 0; i < curves.size(); ++i) {
    const auto owner = owned.find(curves.names[i]);
    if (owner == owned.end() || owner->first.empty()) return {};
    owner->second.push_back(i);
  }
  return owned;
}

}  // namespace

SurfaceBatch trim(const SurfaceBatch& surfaces, const CurveBatch& loops, const TrimOptions& options) {
  check_labels(surfaces.size(), surfaces.names, surfaces.report);
  check_layout(loops);
  if (loops.size() == 0) throw Error("there are no curves to make trimming loops of");
  if (loops.dim != 2 && loops.dim != 3)
    throw Error(fmt::format("trimming loops are 2D curves in (u, v), and these are {}D", loops.dim));
  const auto owned = curves_by_name(surfaces, loops);
  std::vector<std::size_t> all(loops.size());
  for (std::size_t i = 0; i < all.size(); ++i) all[i] = i;
  std::vector<TrimmedSurface> trimmed(surfaces.size());
  parallel_for(surfaces.size(), [&](std::size_t i) {
    try {
      trimmed[i] =
          trim_one(valid_surface(surfaces, i), loops, owned.empty() ? all : owned.at(surfaces.names[i]), options.rule);
    } catch (const Failure& failure) {
      trimmed[i].failure = failure;
    }
  });
  SurfaceBatch result{.names = surfaces.names};
  for (TrimmedSurface& one : trimmed) {
    push_or_fail(result, [&] { return one.failure ? throw Failure(*one.failure) : std::move(one.surface); });
    result.report.measures["area"].push_back(one.area);
  }
  const auto refused = [](Status status) { return status == Status::invalid_curve; };
  if (!trimmed.empty() && std::all_of(result.report.status.begin(), result.report.status.end(), refused)) {
    throw Error(fmt::format("surface 0 cannot be trimmed: {}", result.report.reasons[0]));
  }
  return result;
}

}  // namespace batten
