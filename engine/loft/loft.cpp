// From given sections to surfaces and solids.
#include "engine/loft/loft.hpp"

#include <fmt/core.h>

#include "engine/core/batches.hpp"
#include "engine/core/failure.hpp"
#include "engine/loft/crossings.hpp"
#include "engine/loft/faces.hpp"
#include "engine/loft/links.hpp"
#include "engine/loft/skin.hpp"
#include "engine/pipeline/parallel.hpp"
#include "engine/surfaces/net.hpp"
#include "engine/surfaces/self_crossing.hpp"

namespace batten {
namespace engine::loft {
namespace {

/// The box round all sections, and the diagonal of the largest one's own.
std::pair<Box3, double> bounds_of(const std::vector<Section>& sections) {
  Box3 whole;
  double largest = 0;
  for (const Section& section : sections) {
    Box3 box;
    for (const Vec3 point : section.points) box.add(point);
    whole.add(box.low);
    whole.add(box.high);
    largest = std::max(largest, surface_fit::extent_of(box));
  }
  return {whole, largest};
}

/// A plane that a cap may lie in.
struct EndPlane {
  Vec3 normal;
  double height;
};

class SectionLofter {
 public:
  SectionLofter(std::vector<Section> given, const std::pair<Box3, double>& bounds, const LoftOptions& options,
                double deviation)
      : given_(std::move(given)),
        options_(options),
        workspace_(bounds.first),
        size_(bounds.second),
        tol_(options.tol.value_or(options.rel_tol.value_or(1e-3) * size_) - deviation),
        local_tol_(workspace_.local_tolerance(tol_)),
        deviation_(deviation) {}

  SurfaceBatch run() {
    std::vector<Section> sections = given_;
    for (Section& section : sections) {
      for (Vec3& point : section.points) point = workspace_.to_local(point);
      measure_chords(section, std::min(4 * local_tol_, workspace_.local_tolerance(tol_ + size_ / 50)));
    }
    planes_ = parallel_planes(sections);
    std::vector<Stack> stacks = link_sections(std::move(sections), planes_, remarks_);
    is_branched_ = stacks.size() > 1;
    if (is_branched_) level_heights();
    std::vector<Face> faces;
    for (Stack& stack : stacks) add_faces(stack, faces);
    if (options_.solid && is_branched_) close_parallel(faces);
    if (options_.solid) settle_solids(faces, remarks_);
    for (Face& face : faces) face.surface = workspace_.to_world(std::move(face.surface));
    SurfaceBatch result = batch_of(std::move(faces));
    add_messages(result.report, remarks_);
    return result;
  }

 private:
  /// Gives the sections of one plane exactly one height.
  void level_heights() {
    std::vector<double*> order;
    for (double& height : planes_.heights) order.push_back(&height);
    std::ranges::sort(order, {}, [](const double* height) { return *height; });
    for (std::size_t i = 1; i < order.size(); ++i) {
      if (*order[i] - *order[i - 1] < local_tol_ / 10) *order[i] = *order[i - 1];
    }
  }

  EndPlane plane_of(const Section& section) const {
    if (is_branched_) return {planes_.normal, planes_.heights[section.index]};
    const Pose pose = pose_of(section);
    return {unit(pose.area), dot(unit(pose.area), pose.centre)};
  }

  /// Moves a section into the plane of its cap, and returns how far.
  double flatten(Section& section) const {
    const EndPlane plane = plane_of(section);
    double furthest = 0;
    for (Vec3& point : section.points) {
      const double off = dot(point, plane.normal) - plane.height;
      furthest = std::max(furthest, std::abs(off));
      point = point - off * plane.normal;
    }
    if (furthest <= local_tol_ / 2) return furthest;
    throw Error(
        fmt::format("{} is {:.3g} from flat, so no flat face can close it: --solid needs a tolerance of twice that",
                    section.label, workspace_.to_world(furthest)));
  }

  void add_faces(Stack& stack, std::vector<Face>& faces) {
    Face face{.role = !stack.closed ? Face::Role::sheet : stack.is_hole ? Face::Role::hole : Face::Role::tube};
    const bool gets_caps = options_.solid && stack.closed;
    const double moved = gets_caps ? std::max(flatten(stack.sections.front()), flatten(stack.sections.back())) : 0;
    try {
      parallel_for(stack.sections.size(),
                   [&](std::size_t k) { read_contract(stack.sections[k], local_tol_ - moved, options_); });
      Skin skin = fit_skin(stack, local_tol_ - moved, options_);
      face.error = verified_error(stack, skin);
      if (deviation_ > 0) face.error = deviation_ + workspace_.to_world(skin.error + moved);
      face.surface = std::move(skin.surface);
    } catch (const Failure& failure) {
      face.failure = failure.what();
      face.status = failure.status();
      faces.push_back(std::move(face));
      return;
    }
    warn_of_crossing(stack, face.surface);
    if (gets_caps && is_branched_)
      end_heights_.push_back({plane_of(stack.sections.front()).height, plane_of(stack.sections.back()).height});
    if (stack.is_hole) turn_over(face.surface);
    faces.push_back(std::move(face));
    if (gets_caps && !is_branched_) add_caps(stack, faces);
  }

  void warn_of_crossing(const Stack& stack, const Surface& surface) {
    std::optional<Vec3> place = self_crossing(surface);
    const auto is_simple = [](const Section& section) { return section.normal || section.is_tip(); };
    if (!place && std::ranges::all_of(stack.sections, is_simple)) place = crossing_between_sections(surface);
    if (place)
      remarks_.warnings.emplace("a surface crosses itself near " + surface_fit::place_text(workspace_.to_world(*place)),
                                0);
  }

  double verified_error(const Stack& stack, const Skin& skin) const {
    std::vector<double> params, points;
    for (std::size_t k = 0; k < stack.sections.size(); ++k) {
      const std::vector<Vec3>& own = given_[stack.sections[k].index].points;
      for (std::size_t i = 0; i < own.size(); ++i) {
        const double u = skin.along[k][stack.sections[k].reversed ? own.size() - 1 - i : i];
        params.insert(params.end(), {stack.closed ? u - std::floor(u) : u, skin.across[k]});
        points.insert(points.end(), {own[i].x, own[i].y, own[i].z});
      }
    }
    return workspace_.verified_error(workspace_.to_world(skin.surface), params, points, tol_);
  }

  /// Closes the one tube, whose ends need not be parallel.
  void add_caps(const Stack& stack, std::vector<Face>& faces) const {
    faces[0].solid = 0;
    for (const bool is_last : {false, true}) {
      const Section& section = is_last ? stack.sections.back() : stack.sections.front();
      if (section.is_tip()) continue;
      const EndPlane plane = plane_of(section);
      const slice::Frame frame = frame_round(plane.normal);
      Surface wall = faces[0].surface;
      surface_fit::to_local(wall, frame);
      faces.push_back({flat_face({iso_curve(wall, Direction::v, is_last ? 1 : 0)}, frame, plane.height, is_last),
                       Face::Role::cap, NAN, 0});
    }
  }

  void close_parallel(std::vector<Face>& faces) const {
    if (std::ranges::any_of(faces, [](const Face& face) { return !face.failure.empty(); })) return;
    const slice::Frame frame = frame_round(planes_.normal);
    auto heights = end_heights_.begin();
    for (Face& face : faces) {
      Surface& surface = face.surface;
      surface_fit::to_local(surface, frame);
      if (face.role == Face::Role::sheet) continue;
      for (std::size_t i = 0; i < surface.nu; ++i) {
        surface.control_points[3 * i * surface.nv + 2] = heights->start;
        surface.control_points[3 * (i + 1) * surface.nv - 1] = heights->end;
      }
      ++heights;
    }
    close_tubes(faces, local_tol_ / 100);
    for (Face& face : faces) surface_fit::to_world(face.surface, frame);
  }

  std::vector<Section> given_;
  const LoftOptions& options_;
  surface_fit::Workspace workspace_;
  double size_;
  double tol_;
  double local_tol_;
  double deviation_;
  ParallelPlanes planes_;
  bool is_branched_ = false;
  std::vector<Interval> end_heights_;  ///< Of each tube and hole.
  Report remarks_;
};

}  // namespace

SurfaceBatch loft_sections(const SampleBatch& sections, const LoftOptions& options, double deviation) {
  if (options.axis || !options.normal.empty())
    throw OptionError("--axis and --normal are for a mesh, and these are sections");
  try {
    std::vector<Section> given = read_sections(sections, options);
    const auto bounds = bounds_of(given);
    return SectionLofter(std::move(given), bounds, options, deviation).run();
  } catch (const Failure& failure) {
    return batch_of({{.failure = failure.what(), .status = failure.status()}});
  }
}

}  // namespace engine::loft

SurfaceBatch loft(const SampleBatch& sections, const LoftOptions& options) {
  engine::loft::validate(options);
  check_layout(sections);
  LoftOptions settled = options;
  if (options.against == Against::automatic)
    settled.against =
        std::ranges::count(sections.against, Against::polyline) > 0 ? Against::polyline : Against::samples;
  return engine::loft::loft_sections(sections, settled, 0);
}

}  // namespace batten
