#include <fmt/core.h>

#include <numeric>

#include "engine/compare/shape.hpp"
#include "engine/curves/validate.hpp"
#include "engine/eval/eval.hpp"

namespace batten::engine::compare {
namespace {

/// Its facets are nearly straight arcs. A place lies the share `second` along one.
class CurveShape : public Shape {
 public:
  /// Throws Error, and then adds nothing.
  void add(Curve curve, double chord) {
    const std::vector<double> params = eval::flattening_parameters(curve, chord);
    curves_.push_back(std::move(curve));
    for (std::size_t i = 1; i < params.size(); ++i) {
      if (params[i - 1] < params[i]) arcs_.push_back({curves_.size() - 1, {params[i - 1], params[i]}});
    }
  }

  bool empty() const { return arcs_.empty(); }

  std::vector<MeshPoint> spread(std::size_t count) const override {
    std::vector<double> lengths(arcs_.size());
    for (std::uint32_t i = 0; i < arcs_.size(); ++i) lengths[i] = norm(point_at({i, 1}) - point_at({i, 0}));
    const double step = std::accumulate(lengths.begin(), lengths.end(), 0.0) / static_cast<double>(count);
    if (!(step > 0)) return vertices();
    std::vector<MeshPoint> places;
    double next = step / 2;
    for (std::uint32_t i = 0; i < arcs_.size(); next -= lengths[i++]) {
      for (; next < lengths[i]; next += step) places.push_back({i, next / lengths[i]});
    }
    return places;
  }

  std::vector<MeshPoint> vertices() const override {
    std::vector<MeshPoint> places;
    for (std::uint32_t i = 0; i < arcs_.size(); ++i) places.insert(places.end(), {{i, 0}, {i, 0.5}, {i, 1}});
    return places;
  }

  void locate(std::span<const MeshPoint> places, std::span<Probe> probes) const override {
    for (std::size_t i = 0; i < places.size(); ++i) probes[i] = {point_at(places[i])};
  }

 private:
  struct Arc {
    std::size_t curve;
    Interval range;
  };

  Vec3 point_at(MeshPoint place) const {
    const Arc& arc = arcs_[place.triangle];
    std::vector<double> point = evaluate(curves_[arc.curve], std::lerp(arc.range.start, arc.range.end, place.second), 0,
                                         place.second < 1 ? Side::right : Side::left);
    point.resize(3);
    return Vec3::at(point.data());
  }

  std::vector<Curve> curves_;
  std::vector<Arc> arcs_;
};

}  // namespace

std::unique_ptr<Shape> curve_shape(const CurveBatch& curves, double chord, std::size_t& left_out) {
  if (!curves.control_points.empty() && curves.dim != 2 && curves.dim != 3) {
    throw Error(fmt::format("a scan is compared with curves in 2D or 3D, not {}D", curves.dim));
  }
  auto shape = std::make_unique<CurveShape>();
  for (std::size_t i = 0; i < curves.size(); ++i) {
    try {
      shape->add(valid_curve(curves, i), chord);
    } catch (const Error&) {
      ++left_out;
    }
  }
  if (shape->empty()) throw Error("the model has no curve to measure");
  return shape;
}

}  // namespace batten::engine::compare
