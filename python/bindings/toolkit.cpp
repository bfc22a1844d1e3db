// The functions of one curve or surface. Those of a parameter or a point take many at once.
#include "python/bindings/convert.hpp"
#include "python/bindings/module.hpp"

namespace batten::python {
namespace {

using Numbers = std::span<const double>;

template <std::vector<double> (*at)(const Curve&, double, int, Side)>
std::vector<double> at_each(const Curve& curve, Numbers params, int derivatives, Side side) {
  validate(curve);
  std::vector<double> all;
  for (const double t : params) {
    const std::vector<double> values = at(curve, t, derivatives, side);
    all.insert(all.end(), values.begin(), values.end());
  }
  return all;
}

std::vector<double> curvature_at(const Curve& curve, double t, int /*derivatives*/, Side side) {
  return {curvature(curve, t, side)};
}

std::vector<std::uint8_t> contains_each(const Surface& surface, Numbers uv) {
  const TrimRegion region(surface);
  std::vector<std::uint8_t> inside(uv.size() / 2);
  for (std::size_t i = 0; i < inside.size(); ++i) inside[i] = region.contains(uv[2 * i], uv[2 * i + 1]) ? 1 : 0;
  return inside;
}

template <class Spline>
Spline simplified(const Spline& spline, double tol) {
  return simplify(spline, tol);
}

template <class Spline>
bool validated(const Spline& spline) {
  validate(spline);
  return true;
}

void bind_curves(nb::module_ module) {
  expose(module, "validate", validated<Curve>);
  expose(module, "is_periodic", is_periodic);
  expose(module, "evaluate", at_each<evaluate>);
  expose(module, "evaluate_radius", at_each<evaluate_radius>);
  expose(module, "curvature", at_each<curvature_at>);
  expose(module, "insert_knots", nb::overload_cast<const Curve&, Numbers>(&insert_knots));
  expose(module, "remove_knot", remove_knot);
  expose(module, "simplify", simplified<Curve>);
  expose(module, "clamp", nb::overload_cast<const Curve&>(&clamp));
  expose(module, "unclamp", unclamp);
  expose(module, "segment", segment);
  expose(module, "split", split);
  expose(module, "join", join);
  expose(module, "reverse", reverse);
  expose(module, "raise_degree", nb::overload_cast<const Curve&, int>(&raise_degree));
  expose(module, "to_bezier", nb::overload_cast<const Curve&>(&to_bezier));
  expose(module, "bezier_spans", bezier_spans);
  expose(module, "move_control_point", move_control_point);
  expose(module, "drag_point", drag_point);
  expose(module, "closest_point", closest_point);
  expose(module, "length", length);
  expose(module, "segment_arrays", segment_arrays);
  expose(module, "strain_energy", strain_energy);
  expose(module, "rotation_number", rotation_number);
}

void bind_surfaces(nb::module_ module) {
  expose(module, "validate", validated<Surface>);
  expose(module, "evaluate", nb::overload_cast<const Surface&, Numbers, const SurfaceQuery&>(&evaluate));
  expose(module, "evaluate_grid", evaluate_grid);
  expose(module, "iso_curve", iso_curve);
  expose(module, "insert_knots", nb::overload_cast<const Surface&, Direction, Numbers>(&insert_knots));
  expose(module, "clamp", nb::overload_cast<const Surface&>(&clamp));
  expose(module, "raise_degree", nb::overload_cast<const Surface&, int, int>(&raise_degree));
  expose(module, "simplify", simplified<Surface>);
  expose(module, "to_bezier", nb::overload_cast<const Surface&>(&to_bezier));
  expose(module, "bezier_patches", bezier_patches);
  expose(module, "contains", contains_each);
  expose(module, "area", area);
}

}  // namespace

void bind_toolkit(nb::module_& module) {
  bind_curves(module.def_submodule("curve"));
  bind_surfaces(module.def_submodule("surface"));
}

}  // namespace batten::python
