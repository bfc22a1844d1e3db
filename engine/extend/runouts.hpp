// The three shapes in which a bundle can run on by a length.
//
// `smooth` runs the last span's polynomial on where that is safe, which keeps a conic a conic. Over a longer way the
// highest derivative gives way to that of a circle. If one span cannot be tame, several follow the osculating circle,
// or a wider one where the end is bent far more sharply than the stretch before it.
#pragma once

#include <vector>

#include "batten/extend.hpp"
#include "engine/curves/bundle.hpp"

namespace batten::engine::extend {

/// It holds working space, which is reused from bundle to bundle.
class Runout {
 public:
  struct Result {
    Columns columns;  ///< An arc adds weights.
    bool is_exact;    ///< Otherwise it is about `overshoot` times as long as was asked.
  };

  /// Extends a clamped bundle. Throws Failure.
  Result add(Curve& lines, Columns columns, ExtendShape shape, double length, double overshoot);

 private:
  bool find_usual_bend(const Curve& lines, double length);
  bool add_one_span(Curve& lines, double length);
  double tame_speed(double t) const;
  void follow_circle(Curve& lines, double length) const;
  Columns add_conic(Curve& lines, double length, double curvature) const;

  BundlePoint end_, back_, middle_;
  std::vector<double> bend_;    ///< The curvature vector to go on with.
  std::vector<double> taylor_;  ///< The coefficients of the new span, in the way from the joint.
};

}  // namespace batten::engine::extend
