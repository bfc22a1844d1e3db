#include "engine/preview/view.hpp"

#include <numeric>
#include <vector>

#include "engine/geometry/vectors.hpp"

namespace batten::engine::preview {
namespace {

double inner(const VecN& a, const VecN& b) { return dot(a.data(), b.data(), a.size()); }

void add_multiple(VecN& sum, double factor, const VecN& place) {
  for (std::size_t c = 0; c < sum.size(); ++c) sum[c] += factor * place[c];
}

/// The direction in which centred points spread most, by power iteration from the farthest. It is taken out of them.
VecN take_principal_axis(std::vector<VecN>& points) {
  VecN axis = *std::max_element(points.begin(), points.end(),
                                [](const VecN& a, const VecN& b) { return inner(a, a) < inner(b, b); });
  for (int round = 0; round < 20; ++round) {
    VecN next{};
    for (const VecN& point : points) add_multiple(next, inner(point, axis), point);
    const double length = std::sqrt(inner(next, next));
    axis = {};
    if (length > 0) add_multiple(axis, 1 / length, next);
  }
  for (VecN& point : points) add_multiple(point, -inner(point, axis), axis);
  return axis;
}

void face_principal_plane(View& view, std::span<const double> points, std::size_t dim) {
  std::vector<VecN> centred(points.size() / dim);
  VecN mean{};
  for (std::size_t i = 0; i < centred.size(); ++i) {
    for (std::size_t c = 0; c < dim; ++c) centred[i][c] = (points[i * dim + c] - view.centre[c]) / view.size;
    add_multiple(mean, 1.0 / centred.size(), centred[i]);
  }
  for (VecN& point : centred) add_multiple(point, -1, mean);
  view.right = take_principal_axis(centred);
  view.up = take_principal_axis(centred);
  // What is left of a straight line is rounding, in any direction.
  add_multiple(view.up, -inner(view.up, view.right), view.right);
  view.name = "its widest plane";
}

}  // namespace

Point2 View::direction(const VecN& vector) const { return {inner(vector, right), inner(vector, up)}; }

Point2 View::operator()(const VecN& place) const {
  VecN offset{};
  for (std::size_t c = 0; c < offset.size(); ++c) offset[c] = (place[c] - centre[c]) / size;
  return direction(offset);
}

View best_view(std::span<const double> points, std::size_t dim) {
  BoxN box;
  box.add(points, dim);
  View view;
  for (std::size_t c = 0; c < dim; ++c) view.centre[c] = box.middle(c);
  if (box.diagonal() > 0) view.size = box.diagonal();
  std::array<std::size_t, max_dimensions> axes{};
  std::iota(axes.begin(), axes.end(), 0);
  std::stable_sort(axes.begin(), axes.end(), [&](std::size_t a, std::size_t b) { return box.width(a) > box.width(b); });
  if (box.width(axes[2]) > 0.05 * box.width(axes[1])) {
    face_principal_plane(view, points, dim);
    return view;
  }
  const auto [first, second] = std::minmax(axes[0], axes[1]);
  view.right[first] = view.up[second] = 1;
  if (dim == 3) view.name = std::string("the ") + "xyz"[first] + "xyz"[second] + " plane";
  if (dim > 3) view.name = "its two widest coordinates";
  return view;
}

}  // namespace batten::engine::preview
