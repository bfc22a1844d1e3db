#include "io/cad/iges_entities.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "io/cad/cad_sink.hpp"
#include "io/cad/escapes.hpp"
#include "io/text/numbers.hpp"

namespace batten {
namespace {

constexpr const char* iges_independent = "00000000";
constexpr const char* iges_dependent = "00010000";
constexpr const char* iges_parametric = "00010500";
constexpr std::size_t iges_digits = 7;

/// Writes `number` at the right of the field that ends before `end`.
void right_align(char* end, std::size_t number) {
  do {
    *--end = static_cast<char>('0' + number % 10);
    number /= 10;
  } while (number > 0);
}

/// The axis along which all control points agree, or -1.
int flat_axis(const Curve& curve) {
  if (curve.dim == 2) return 2;
  const BoxN extents(curve.control_points, 3);
  return extents.width(2) == 0 ? 2 : extents.width(1) == 0 ? 1 : extents.width(0) == 0 ? 0 : -1;
}

}  // namespace

void append_iges_line(std::string& out, std::string_view content, char section, std::size_t number) {
  out.append(content).append(80 - content.size(), ' ') += '\n';
  char* end = &out.back();
  end[-8] = section;
  right_align(end, number);
}

std::size_t IgesParameters::add(std::string_view spelling) {
  const std::size_t room = width_ - text.size() % width_;
  if (spelling.size() >= room && room < width_) text.append(room, ' ');
  text.append(spelling) += ',';
  return text.size() - spelling.size() - 1;
}

void IgesParameters::add_integers(std::initializer_list<std::size_t> values) {
  for (const std::size_t value : values) add(std::to_string(value));
}

void IgesParameters::add_real(double value) {
  number_.clear();
  append_real(number_, value);
  add(number_);
}

void IgesParameters::add_string(std::string_view value) {
  const std::string ascii = escape_to_ascii(value);
  add(fmt::format("{}H{}", ascii.size(), ascii));
}

void IgesParameters::end_record() {
  text.back() = ';';
  text.append((width_ - text.size() % width_) % width_, ' ');
}

IgesEntities::Id IgesEntities::begin(int type, const char* status, int form) {
  entries_.push_back({type, form, status, parameters_.lines(), 0});
  parameters_.add(std::to_string(type));
  return entries_.size() - 1;
}

void IgesEntities::end(std::string_view name) {
  if (!name.empty()) {
    parameters_.add_integers({0, 1});
    add_pointer(entries_.size());
  }
  parameters_.end_record();
  entries_.back().lines = parameters_.lines() - entries_.back().first_line;
  if (name.empty()) return;
  begin(406, iges_dependent, 15);
  parameters_.add("1");
  parameters_.add_string(name);
  end();
}

void IgesEntities::add_pointer(Id entity) {
  pointers_.emplace_back(parameters_.add(std::string(iges_digits, ' ')) + iges_digits, entity);
}

IgesEntities::Id IgesEntities::curve(const Curve& curve, bool periodic, const char* status, std::string_view name) {
  const Id id = begin(126, status);
  const int normal = flat_axis(curve);
  parameters_.add_integers({curve.size() - 1, static_cast<std::size_t>(curve.degree), normal >= 0, curve.closed,
                            curve.weights.empty(), periodic});
  for (const double knot : curve.knots) parameters_.add_real(knot);
  for (std::size_t i = 0; i < curve.size(); ++i) parameters_.add_real(curve.weights.empty() ? 1 : curve.weights[i]);
  for (std::size_t i = 0; i < curve.size(); ++i) {
    for (int c = 0; c < 3; ++c) parameters_.add_real(c < curve.dim ? curve.control_points[i * curve.dim + c] : 0);
  }
  parameters_.add_real(curve.knots.front());
  parameters_.add_real(curve.knots.back());
  for (int c = 0; c < 3; ++c) parameters_.add_real(c == normal ? 1 : 0);
  end(name);
  return id;
}

IgesEntities::Id IgesEntities::surface(const Surface& surface, const char* status, std::string_view name) {
  const Id id = begin(128, status);
  parameters_.add_integers({surface.nu - 1, surface.nv - 1, static_cast<std::size_t>(surface.degree_u),
                            static_cast<std::size_t>(surface.degree_v), edges_meet(surface, true),
                            edges_meet(surface, false), surface.weights.empty(), 0, 0});
  for (const double knot : surface.knots_u) parameters_.add_real(knot);
  for (const double knot : surface.knots_v) parameters_.add_real(knot);
  const std::size_t count = surface.nu * surface.nv;
  const auto u_fastest = [&](std::size_t k) { return k % surface.nu * surface.nv + k / surface.nu; };
  for (std::size_t k = 0; k < count; ++k)
    parameters_.add_real(surface.weights.empty() ? 1 : surface.weights[u_fastest(k)]);
  for (std::size_t k = 0; k < 3 * count; ++k)
    parameters_.add_real(surface.control_points[3 * u_fastest(k / 3) + k % 3]);
  for (const auto* knots : {&surface.knots_u, &surface.knots_v}) {
    parameters_.add_real(knots->front());
    parameters_.add_real(knots->back());
  }
  end(name);
  return id;
}

/// An arc runs anticlockwise in a plane of constant z, from which a matrix can move it.
IgesEntities::Id IgesEntities::arc(const SketchSegment& arc, const char* status, std::string_view name) {
  Vec3 centre = to_vec3(arc.centre), start = to_vec3(arc.start), end = is_whole_circle(arc) ? start : to_vec3(arc.end);
  std::optional<Id> transform;
  if (const Vec3 z = to_vec3(arc.normal); z != Vec3{0, 0, 1}) {
    const Vec3 x = unit(start - centre), y = cross(z, x);
    transform = begin(124, iges_independent);
    for (const double value : {x.x, y.x, z.x, centre.x, x.y, y.y, z.y, centre.y, x.z, y.z, z.z, centre.z})
      parameters_.add_real(value);
    this->end();
    start = {arc.radius, 0};
    end = is_whole_circle(arc) ? start : Vec3{dot(end - centre, x), dot(end - centre, y)};
    centre = {};
  }
  const Id id = begin(100, status);
  entries_.back().transform = transform;
  for (const double value : {start.z, centre.x, centre.y, start.x, start.y, end.x, end.y}) parameters_.add_real(value);
  this->end(name);
  return id;
}

IgesEntities::Id IgesEntities::segment(const Curve& curve, const SketchSegment& segment, const char* status,
                                       std::string_view name) {
  if (segment.kind == SegmentKind::spline) return this->curve(segment_curve(curve, segment), false, status, name);
  if (segment.kind == SegmentKind::arc) return arc(segment, status, name);
  const Id id = begin(110, status);
  for (const auto& point : {segment.start, segment.end}) {
    for (const double value : point) parameters_.add_real(value);
  }
  end(name);
  return id;
}

void IgesEntities::add_sketch(const Curve& curve, std::span<const SketchSegment> segments, std::string_view name) {
  if (segments.size() == 1) return void(segment(curve, segments[0], iges_independent, name));
  std::vector<Id> parts;
  for (const SketchSegment& each : segments) parts.push_back(segment(curve, each, iges_dependent, {}));
  begin(102, iges_independent);
  parameters_.add_integers({parts.size()});
  for (const Id part : parts) add_pointer(part);
  end(name);
}

IgesEntities::Id IgesEntities::chain(const FaceLoop& loop, bool in_plane) {
  const char* status = in_plane ? iges_parametric : iges_dependent;
  std::vector<Id> pieces;
  for (const FaceEdge& edge : loop) {
    if (in_plane || !edge.collapsed || loop.size() == 1) {
      pieces.push_back(curve(in_plane ? edge.in_plane : edge.in_space, false, status, {}));
    }
  }
  if (pieces.size() == 1) return pieces[0];
  const Id id = begin(102, status);
  parameters_.add_integers({pieces.size()});
  for (const Id piece : pieces) add_pointer(piece);
  end();
  return id;
}

void IgesEntities::add_curve(const Curve& curve, bool periodic, std::string_view name) {
  this->curve(curve, periodic, iges_independent, name);
}

void IgesEntities::add_surface(const Surface& surface, std::string_view name) {
  this->surface(surface, iges_independent, name);
}

void IgesEntities::add_face(const Surface& surface, const FaceLoops& loops, std::string_view name) {
  const Id base = this->surface(surface, iges_dependent, {});
  std::vector<Id> bounds;
  for (const FaceLoop& loop : loops) {
    const Id in_plane = chain(loop, true);
    const Id in_space = chain(loop, false);
    bounds.push_back(begin(142, iges_dependent));
    parameters_.add("0");
    for (const Id part : {base, in_plane, in_space}) add_pointer(part);
    parameters_.add("1");  // The curve in (u, v) is the exact one.
    end();
  }
  begin(144, iges_independent);
  add_pointer(base);
  parameters_.add_integers({1, bounds.size() - 1});
  for (const Id bound : bounds) add_pointer(bound);
  end(name);
}

void IgesEntities::format(std::size_t directory_before, std::size_t parameters_before, std::string& directory,
                          std::string& parameters) {
  const auto number_of = [&](Id entity) { return directory_before + 2 * entity + 1; };
  for (const auto& [end, entity] : pointers_) right_align(&parameters_.text[end], number_of(entity));
  parameters.reserve(81 * parameter_lines());
  for (Id id = 0; id < entries_.size(); ++id) {
    const Entry& entry = entries_[id];
    const std::size_t first = parameters_before + entry.first_line + 1;
    append_iges_line(directory,
                     fmt::format("{0:8}{1:8}{2:8}{2:8}{2:8}{2:8}{4:8}{2:8}{3}", entry.type, first, 0, entry.status,
                                 entry.transform ? number_of(*entry.transform) : 0),
                     'D', number_of(id));
    append_iges_line(directory, fmt::format("{0:8}{1:8}{1:8}{2:8}{3:8}{1:32}", entry.type, 0, entry.lines, entry.form),
                     'D', number_of(id) + 1);
    for (std::size_t k = 0; k < entry.lines; ++k) {
      append_iges_line(parameters, std::string_view(parameters_.text).substr(64 * (entry.first_line + k), 64), 'P',
                       first + k);
      right_align(&parameters.back() - 8, number_of(id));
    }
  }
}

}  // namespace batten
