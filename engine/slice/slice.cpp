#include "batten/slice.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstring>

#include "engine/pipeline/parallel.hpp"
#include "engine/slice/sections.hpp"

namespace batten {
namespace engine::slice {
namespace {

/// Gives like contours a like start and direction, whatever the order of the triangles, so that they loft untwisted.
void orient(Contour& contour, const Frame& frame) {
  auto& points = contour.points;
  if (!contour.closed) {
    const Vec3 chord = frame.to_local(points.back() - points.front());
    if ((std::abs(chord.x) >= std::abs(chord.y) ? chord.x : chord.y) < 0) std::reverse(points.begin(), points.end());
    return;
  }
  Vec3 area;
  for (std::size_t i = 2; i < points.size(); ++i) area = area + cross(points[i - 1] - points[0], points[i] - points[0]);
  if (dot(area, frame.normal) < 0) std::reverse(points.begin(), points.end());
  const auto before = [&](const Vec3& a, const Vec3& b) { return frame.to_local(a - b) < Vec3{}; };
  std::rotate(points.begin(), std::max_element(points.begin(), points.end(), before), points.end());
}

void arrange(Section& section, const Frame& frame, bool longest_only) {
  std::vector<std::pair<double, std::size_t>> order;
  for (std::size_t i = 0; i < section.size(); ++i) order.emplace_back(-section[i].length(), i);
  std::sort(order.begin(), order.end());
  if (longest_only && !order.empty()) order.resize(1);
  Section arranged;
  for (const auto& entry : order) {
    arranged.push_back(std::move(section[entry.second]));
    orient(arranged.back(), frame);
  }
  section = std::move(arranged);
}

void append_sections(std::vector<Section>& sections, const Planes& planes, const std::string& prefix,
                     SampleBatch& curves) {
  std::vector<std::size_t> first_rows;
  for (std::size_t plane = 0; plane < sections.size(); ++plane) {
    first_rows.push_back(curves.offsets.back());
    for (std::size_t i = 0; i < sections[plane].size(); ++i) {
      curves.offsets.push_back(curves.offsets.back() + sections[plane][i].points.size());
      curves.closed.push_back(sections[plane][i].closed ? 1 : 0);
      curves.names.push_back(fmt::format("{}plane{}_{}", prefix, plane, i));
      curves.report.status.push_back(Status::ok);
      curves.report.measures["plane"].push_back(static_cast<double>(plane));
      curves.report.measures["height"].push_back(planes.heights[plane]);
    }
  }
  curves.points.resize(3 * curves.offsets.back());
  parallel_for(sections.size(), [&](std::size_t plane) {
    static_assert(sizeof(Vec3) == 3 * sizeof(double));
    double* row = curves.points.data() + 3 * first_rows[plane];
    for (const Contour& contour : sections[plane]) {
      std::memcpy(row, contour.points.data(), contour.points.size() * sizeof(Vec3));
      row += 3 * contour.points.size();
    }
    sections[plane] = Section();
  });
}

[[noreturn]] void refuse_empty_result(const Mesh& mesh, const Planes& planes) {
  const bool cloud = mesh.triangles.empty();
  const bool missed = planes.heights.front() > planes.highest || planes.heights.back() < planes.lowest;
  const char* hint = missed  ? "the planes lie outside that range"
                     : cloud ? "try another --axis, or a larger --thickness or --gap"
                             : "try another --axis, or more planes";
  throw Error(fmt::format("no plane gives a curve. The {} spans the heights {:.6g} to {:.6g}: {}",
                          cloud ? "cloud" : "mesh", planes.lowest, planes.highest, hint));
}

/// Empty if every plane gives a curve.
std::string describe_empty_planes(const std::vector<Section>& sections, const Planes& planes) {
  constexpr std::size_t most_listed = 5;  // Keeps the warning on one line.
  std::size_t count = 0;
  std::string heights;
  for (std::size_t plane = 0; plane < sections.size(); ++plane) {
    if (!sections[plane].empty() || ++count > most_listed) continue;
    heights += fmt::format("{}{:.6g}", count > 1 ? ", " : "", planes.heights[plane]);
  }
  if (count == 0) return {};
  if (count == 1) return fmt::format("1 of {} planes gives no curve, at the height {}", sections.size(), heights);
  if (count > most_listed) heights += fmt::format(" and {} more", count - most_listed);
  return fmt::format("{} of {} planes give no curve, at the heights {}", count, sections.size(), heights);
}

std::string describe_strays(std::size_t strays, std::size_t total) {
  return fmt::format("{} of {} points {} left out as stray", strays, total, strays == 1 ? "was" : "were");
}

/// `name` tells the mesh from the others of its batch, or is empty if there are none.
void append_slices(const Mesh& mesh, const SliceOptions& options, const std::string& name, SampleBatch& curves) {
  const auto warn = [&](const std::string& message) {
    curves.report.warnings.emplace(name.empty() ? message : fmt::format("{}: {}", name, message), 0);
  };
  Planes planes = measure_input(mesh, options);
  std::vector<Section> sections;
  if (mesh.triangles.empty()) {
    const Cloud cloud(mesh, planes.frame);
    if (cloud.stray_count() > 0) warn(describe_strays(cloud.stray_count(), mesh.vertices.size() / 3));
    planes.set_extent(cloud.box());
    place_planes(options, planes);
    sections = cut_cloud(cloud, planes, options);
  } else {
    place_planes(options, planes);
    sections = cut_mesh(mesh, planes, options);
  }
  if (std::all_of(sections.begin(), sections.end(), [](const Section& section) { return section.empty(); })) {
    refuse_empty_result(mesh, planes);
  }
  if (const std::string message = describe_empty_planes(sections, planes); !message.empty()) warn(message);
  parallel_for(sections.size(), [&](std::size_t plane) { arrange(sections[plane], planes.frame, options.longest); });
  const std::size_t before = curves.size();
  append_sections(sections, planes, name.empty() ? "" : name + "_", curves);
  if (!mesh.triangles.empty()) {
    curves.against.resize(before, Against::samples);
    curves.against.resize(curves.size(), Against::polyline);
  } else if (!curves.against.empty()) {
    curves.against.resize(curves.size(), Against::samples);
  }
}

}  // namespace
}  // namespace engine::slice

SampleBatch slice(const Mesh& mesh, const SliceOptions& options) {
  engine::slice::validate(options);
  SampleBatch curves{.dim = 3};
  engine::slice::append_slices(mesh, options, "", curves);
  return curves;
}

SampleBatch slice(const MeshBatch& batch, const SliceOptions& options) {
  engine::slice::validate(options);
  SampleBatch curves{.dim = 3};
  for (std::size_t i = 0; i < batch.size(); ++i) {
    const bool named = i < batch.names.size() && !batch.names[i].empty();
    const std::string name = named ? batch.names[i] : fmt::format("mesh{}", i);
    try {
      engine::slice::append_slices(batch.meshes[i], options, batch.size() > 1 ? name : "", curves);
    } catch (const OptionError&) {
      throw;
    } catch (const Error& error) {
      if (!named && batch.size() == 1) throw;
      throw Error(fmt::format("{}: {}", name, error.what()));
    }
  }
  return curves;
}

}  // namespace batten
