#include "engine/trim/outline.hpp"

#include <fmt/core.h>

#include "engine/core/failure.hpp"

namespace batten::engine::trim {
namespace {

[[noreturn]] void refuse_loop(const std::string& reason) { throw Failure(Status::invalid_curve, reason); }

/// The Bézier spans of a loop in the unit square, with weights as z.
std::vector<std::vector<Vec3>> unit_spans(const TrimLoop& pieces, const Frame& frame, const std::string& name) {
  std::vector<std::vector<Vec3>> spans;
  for (const Curve& piece : pieces) {
    try {
      validate(piece);
    } catch (const Failure& failure) {
      throw Failure(failure.status(), fmt::format("{}: {}", name, failure.what()));
    }
    if (piece.dim != 2) refuse_loop(fmt::format("{} has {} dimensions, not the 2 of (u, v)", name, piece.dim));
    for (const Curve& span : bezier_spans(piece)) {
      std::vector<Vec3>& controls = spans.emplace_back();
      for (std::size_t i = 0; i < span.size(); ++i) {
        controls.push_back(frame.to_unit(span.control_points[2 * i], span.control_points[2 * i + 1]));
        if (!(norm(controls.back()) < 1e6)) {
          refuse_loop(fmt::format("{} leaves the domain toward {}", name, frame.place(controls.back())));
        }
        controls.back().z = span.weights.empty() ? 1 : span.weights[i] / span.weights[0];
      }
    }
  }
  return spans;
}

Vec3 in_plane(Vec3 p) { return {p.x, p.y}; }

/// How far a point is outside the unit square.
double overhang(Vec3 p) { return std::max({-p.x, -p.y, p.x - 1, p.y - 1}); }

}  // namespace

Outline::Outline(const Surface& surface, std::vector<std::string> names, double slack)
    : frame_(frame_of(surface)),
      names_(std::move(names)),
      loops_(surface.trims.size()),
      keeps_outside_(surface.trims.empty()) {
  while (names_.size() < loops_.size()) names_.push_back(fmt::format("loop {}", names_.size()));
  for (std::size_t i = 0; i < loops_.size(); ++i) add_loop(surface.trims[i], i, slack);
  check_domain(slack);
  separate(arcs_, frame_, names_);
  tree_ = ArcTree(arcs_);
  find_nesting();
  if (surface.trim_rule == TrimRule::handed) check_handedness();
}

void Outline::add_loop(const TrimLoop& pieces, std::size_t index, double slack) {
  std::vector<std::vector<Vec3>> spans = unit_spans(pieces, frame_, names_[index]);
  for (std::size_t i = 0; i < spans.size(); ++i) {
    const Vec3 end = in_plane(spans[i].back());
    const Vec3 next = in_plane(spans[(i + 1) % spans.size()].front());
    if (norm(next - end) > slack) {
      refuse_loop(fmt::format("{} is open between {} and {}", names_[index], frame_.place(end), frame_.place(next)));
    }
  }
  std::erase_if(spans, [&](const std::vector<Vec3>& span) { return Arc(span, index).box().diagonal() <= contact; });
  if (spans.empty()) refuse_loop(fmt::format("{} encloses no area", names_[index]));
  for (std::size_t i = 0; i < spans.size(); ++i) {
    const Vec3 next = spans[(i + 1) % spans.size()].front();
    spans[i].back() = {next.x, next.y, spans[i].back().z};
    arcs_.emplace_back(spans[i], index);
  }
}

void Outline::check_domain(double slack) {
  const auto check = [&](const Arc& arc) {
    if (overhang(arc.start()) <= slack) return;
    refuse_loop(fmt::format("{} leaves the domain, [{}, {}] x [{}, {}], at {}", names_[arc.loop()], frame_.u.start,
                            frame_.u.end, frame_.v.start, frame_.v.end, frame_.place(arc.start())));
  };
  refine(arcs_, [&](const Arc& arc) {
    check(arc);
    return std::max(overhang(arc.box().low), overhang(arc.box().high)) > slack;
  });
  std::for_each(arcs_.begin(), arcs_.end(), check);
}

void Outline::find_nesting() {
  std::vector<Vec3> starts(loops_.size());
  for (std::size_t i = 0; i < arcs_.size(); ++i) {
    const Arc& arc = arcs_[i];
    if (i == 0 || arcs_[i - 1].loop() != arc.loop()) starts[arc.loop()] = arc.start();
    loops_[arc.loop()].area += cross(arc.start() - starts[arc.loop()], arc.end() - starts[arc.loop()]).z / 2;
  }
  for (std::size_t i = 0; i < loops_.size(); ++i) {
    if (std::abs(loops_[i].area) <= 1e-16) {
      refuse_loop(fmt::format("{} encloses no area at {}", names_[i], frame_.place(starts[i])));
    }
    std::optional<std::size_t>& parent = loops_[i].parent;
    for (const std::size_t other : enclosing(starts[i], 0)) {
      if (other == i) continue;
      ++loops_[i].depth;
      if (!parent || std::abs(loops_[other].area) < std::abs(loops_[*parent].area)) parent = other;
    }
  }
}

void Outline::check_handedness() {
  const auto outermost = std::find_if(loops_.begin(), loops_.end(), [](const Loop& loop) { return loop.depth == 0; });
  if (outermost == loops_.end()) return;
  keeps_outside_ = outermost->area < 0;
  for (const Arc& arc : arcs_) {
    const Loop& loop = loops_[arc.loop()];
    const std::size_t other = loop.parent.value_or(outermost - loops_.begin());
    const bool same_way = (loop.area > 0) == (loops_[other].area > 0);
    if (same_way != loop.parent.has_value()) continue;
    refuse_loop(
        fmt::format("{} runs {} at {}, {} {}, so they disagree on which side is kept: reverse one, or use the odd rule",
                    names_[arc.loop()], loop.area > 0 ? "counter-clockwise" : "clockwise", frame_.place(arc.start()),
                    same_way ? "like the enclosing" : "unlike the neighbouring", names_[other]));
  }
}

std::vector<std::size_t> Outline::enclosing(Vec3 p, int halvings) const {
  std::vector<std::size_t> found;
  tree_.near({p, {2, p.y}}, 0, [&](std::size_t i) {
    if (!arcs_[i].crosses_ray(p, halvings)) return;
    if (!found.empty() && found.back() == arcs_[i].loop()) {
      found.pop_back();
    } else {
      found.push_back(arcs_[i].loop());
    }
  });
  return found;
}

bool Outline::keeps(Vec3 p, int halvings) const {
  return p.x >= 0 && p.x <= 1 && p.y >= 0 && p.y <= 1 && (enclosing(p, halvings).size() % 2 == 1) != keeps_outside_;
}

void Outline::flatten(double bulge) {
  refine(arcs_, [&](const Arc& arc) { return arc.bulge() > bulge; });
  separate(arcs_, frame_, names_);
  tree_ = ArcTree(arcs_);
}

TrimLoop reversed_loop(const TrimLoop& loop) {
  TrimLoop result;
  for (auto piece = loop.rbegin(); piece != loop.rend(); ++piece) result.push_back(reverse(*piece));
  return result;
}

TrimLoop domain_loop(const Frame& frame) {
  const double u[] = {frame.u.start, frame.u.end, frame.u.end, frame.u.start, frame.u.start};
  const double v[] = {frame.v.start, frame.v.start, frame.v.end, frame.v.end, frame.v.start};
  TrimLoop loop;
  for (int i = 0; i < 4; ++i) loop.push_back({1, 2, {0, 0, 1, 1}, {u[i], v[i], u[i + 1], v[i + 1]}});
  return loop;
}

}  // namespace batten::engine::trim
