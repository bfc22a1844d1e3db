#include "engine/sketch/vertices.hpp"

#include <algorithm>
#include <span>

namespace batten::engine::sketch {
namespace {

/// In tolerances. Samples that are farther from their plane would leave too little of the tolerance within it.
constexpr double most_flattening = 0.75;
/// Thinning moves the polyline by at most this many tolerances.
constexpr double most_thinning = 0.01;

/// Sums::add for points whose z is 0, with the sums in registers.
void add_flat(Sums& sums, std::span<const Vertex> run, double weight) {
  using Two [[gnu::vector_size(2 * sizeof(double))]] = double;
  const Two origin{sums.origin.x, sums.origin.y};
  Two first{}, squares{}, third{}, mixed_and_fourth{};
  for (const Vertex& vertex : run) {
    const Two p = Two{vertex.point.x, vertex.point.y} - origin, each = p * p, square = each + Two{each[1], each[0]};
    first += p;
    squares += each;
    third += square * p;
    mixed_and_fourth += Two{p[0], square[1]} * Two{p[1], square[1]};
  }
  sums.weight += weight * double(run.size());
  sums.first += weight * Vec3{first[0], first[1]};
  sums.second.xx += weight * squares[0];
  sums.second.xy += weight * mixed_and_fourth[0];
  sums.second.yy += weight * squares[1];
  sums.third += weight * Vec3{third[0], third[1]};
  sums.fourth += weight * mixed_and_fourth[1];
}

/// What is left of an allowed distance within a plane, at this height above it.
double within_plane(double allowed, double height) { return std::sqrt(allowed * allowed - height * height); }

}  // namespace

Vertices::Vertices(const fit::Polyline& polyline, bool thins)
    : closed(polyline.samples.closed),
      is_polyline(polyline.against == Against::polyline),
      resolution(std::min(1e-8, 1e-11 * polyline.frame.half_diagonal) +
                 16 * double_epsilon * polyline.frame.half_diagonal),
      polyline_(&polyline) {
  const fit::SampleView& samples = polyline.samples;
  const fit::PaddedColumns& columns = polyline.sample_points;
  const double allowed = std::max(1 - 1e-6 - 4 * (resolution + polyline.frame.rounding), 0.0);
  all_.reserve(samples.count);
  for (std::uint32_t i = 0; i < samples.count; ++i) {
    const Vec3 point{columns[0][i], columns[1][i], polyline.frame.dim > 2 ? columns[2][i] : 0};
    if (all_.empty() || point != all_.back().point) all_.push_back({point, allowed, 0, i, false, false});
    all_.back().allowed_stray = allowed + polyline.bulges[0][i];
    all_.back().is_pinned |= samples.pinned != nullptr && samples.pinned[i] != 0;
  }
  if (closed && all_.size() > 2 && all_.back().point == all_[0].point) {
    all_[0].is_pinned |= all_.back().is_pinned;
    all_.pop_back();
  }
  // A toolpath must start and end where it did.
  if (!closed && (is_polyline || all_.back().point == all_[0].point)) all_[0].is_pinned = all_.back().is_pinned = true;
  size_ = std::ssize(all_);
  if (polyline.frame.dim > 2) flatten(polyline.frame);
  if (is_polyline && thins) thin();
  if (!is_polyline) mark_smooth_chords();
}

/// It takes two gentle turns in a row, between chords of like length.
void Vertices::mark_smooth_chords() {
  constexpr double least_cosine = 0.76, most_squared_ratio = 16;
  const auto bends_gently = [&](Vec3 in, Vec3 out) {
    const double a = dot(in, in), b = dot(out, out), product = dot(in, out);
    const Vec3 area = cross(in, out);
    return product > 0 && product * product > least_cosine * least_cosine * a * b &&
           std::max(a, b) < most_squared_ratio * std::min(a, b) &&
           dot(area, area) > most_thinning * most_thinning * (a + b + 2 * product);
  };
  for (Index i = closed ? 0 : 1; i + (closed ? 0 : 2) < size_; ++i) {
    // A chord of a few tolerances has no room to bulge.
    const Vec3 from = all_[i].point, to = point(i + 1), way = to - from;
    if (dot(way, way) < 25 || !bends_gently(from - point(i - 1), way) || !bends_gently(way, point(i + 2) - to))
      continue;
    for (Index chord = i - 1; chord <= i + 1; ++chord) all_[wrapped(chord)].may_bulge = true;
  }
}

void Vertices::flatten(const fit::Frame& frame) {
  is_flat = false;
  const Moments moments(sums(0, size_ - 1));
  const Vec3 normal = moments.plane_normal();
  const auto height = [&](Index i) { return std::abs(dot(point(i) - moments.mean(), normal)); };
  for (Index i = 0; i < size_; ++i) {
    if (!(height(i) <= (all_[i].is_pinned ? resolution + frame.rounding : most_flattening * all_[i].allowed_miss)))
      return;
    // A step across the plane would become a line of no length.
    const Vec3 step = point(i + 1) - point(i);
    if (norm(cross(step, normal)) < 1e-6 * norm(step)) return;
  }
  is_flat = true;
  for (Index i = 0; i < size_; ++i) {
    all_[i].allowed_miss = within_plane(all_[i].allowed_miss, std::min(height(i), all_[i].allowed_miss));
    all_[i].allowed_stray =
        within_plane(all_[i].allowed_stray, std::min(std::max(height(i), height(i + 1)), all_[i].allowed_stray));
    height_ = std::max(height_, height(i));
  }
  origin_ = moments.mean();
  x_axis_ = perpendicular(normal);
  y_axis_ = cross(normal, x_axis_);
  for (Vertex& vertex : all_)
    vertex.point = {dot(vertex.point - origin_, x_axis_), dot(vertex.point - origin_, y_axis_), 0};
}

/// The first vertex of a ring may be on a straight line too, so a ring starts where it turns most.
void Vertices::thin() {
  const auto sag = [&](Index i) { return distance_to_segment(point(i), point(i - 1), point(i + 1)); };
  if (closed && !all_[0].is_pinned && sag(0) <= most_thinning) {
    Index sharpest = 0;
    for (Index i = 1; i < size_; ++i) sharpest = sag(i) > sag(sharpest) ? i : sharpest;
    std::rotate(all_.begin(), all_.begin() + sharpest, all_.end());
  }
  std::vector<Vertex> kept{all_[0]};
  double moved = 0;  // A bound on how far the chord after the last kept vertex is from the polyline.
  for (Index i = 1; i < size_; ++i) {
    const Vertex& vertex = all_[i];
    const double sum = moved + distance_to_segment(vertex.point, kept.back().point, point(i + 1));
    if (sum > most_thinning * vertex.allowed_miss || vertex.is_pinned) {
      kept.push_back(vertex);
      moved = 0;
    } else {
      kept.back().allowed_stray = std::min(kept.back().allowed_stray + moved, vertex.allowed_stray) - sum;
      moved = sum;
      thinned_ = std::max(thinned_, sum);
    }
  }
  if (closed && kept.size() < 3) return;
  all_ = std::move(kept);
  size_ = std::ssize(all_);
}

Sums Vertices::sums(Index first, Index last) const {
  Sums result{point(first + (last - first) / 2)};
  add(result, first, last + 1, 1);
  return result;
}

void Vertices::add(Sums& sums, Index first, Index end, double weight) const {
  for (Index count = 0; first < end; first += count) {
    const Index start = wrapped(first);
    count = std::min(end - first, size_ - start);
    const std::span run(&all_[start], count);
    if (is_flat) {
      add_flat(sums, run, weight);
    } else {
      for (const Vertex& vertex : run) sums.add(vertex.point, weight);
    }
  }
}

std::optional<fit::Plane> Vertices::plane() const {
  if (!is_flat) return fit::find_plane(*polyline_);
  return fit::Plane{polyline_->frame.dim, {x_axis_.x, x_axis_.y, x_axis_.z}, {y_axis_.x, y_axis_.y, y_axis_.z}};
}

void Vertices::to_user(Vec3 point, double* coordinates) const {
  const fit::Frame& frame = polyline_->frame;
  double local[3];
  to_frame(point).store(local);
  std::copy_n(frame.origin.begin(), polyline_->samples.dim, coordinates);
  for (int d = 0; d < frame.axis_count; ++d) coordinates[frame.axes[d]] += local[d] * frame.unit;
}

}  // namespace batten::engine::sketch
