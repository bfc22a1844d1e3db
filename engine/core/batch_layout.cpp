// The checks that make it safe to index a batch.
#include <fmt/core.h>

#include "engine/core/batches.hpp"

namespace batten {
namespace {

void expect_values(const char* name, std::size_t found, std::size_t expected) {
  if (found != expected) throw Error(fmt::format("{} has {} values where {} are needed", name, found, expected));
}

void expect_values_or_none(const char* name, std::size_t found, std::size_t expected) {
  if (found != 0) expect_values(name, found, expected);
}

void expect_offsets(const char* name, const std::vector<std::size_t>& offsets, std::size_t items, std::size_t rows) {
  expect_values(name, offsets.size(), items + 1);
  if (offsets.front() != 0) throw Error(fmt::format("{} must start at 0", name));
  for (std::size_t i = 0; i < items; ++i) {
    if (offsets[i + 1] < offsets[i]) throw Error(fmt::format("{} decreases after entry {}", name, i));
  }
  if (offsets.back() != rows) {
    throw Error(fmt::format("{} ends at {}, but there are {} rows", name, offsets.back(), rows));
  }
}

/// The number of points that `values` coordinates make.
std::size_t expect_points(std::size_t values, int dim) {
  if (dim == 0 && values == 0) return 0;
  if (dim < 1 || dim > max_dimensions) {
    throw Error(fmt::format("points have {} dimensions; the limit is 1 to {}", dim, max_dimensions));
  }
  if (values % dim != 0) throw Error(fmt::format("{} coordinates do not make points in {} dimensions", values, dim));
  return values / dim;
}

void expect_against(const std::vector<Against>& against, std::size_t items) {
  expect_values_or_none("against", against.size(), items);
  for (const Against each : against) {
    if (each < Against::samples || each > Against::automatic)
      throw Error("against has a value that is none of its words");
  }
}

void expect_degree(int degree) {
  if (degree < 0) throw Error(fmt::format("the degree {} is negative", degree));
  if (degree > max_degree) throw Error(fmt::format("the degree {} is above the limit of {}", degree, max_degree));
}

void expect_net(std::size_t values, std::size_t nu, std::size_t nv) {
  const std::size_t points = expect_points(values, 3);
  if (nu > points || nv > points || nu * nv != points) {
    throw Error(fmt::format("{} points do not make a net of {} by {}", points, nu, nv));
  }
}

void expect_layout(const SampleBatch& samples) {
  const std::size_t rows = expect_points(samples.points.size(), samples.dim);
  expect_offsets("offsets", samples.offsets, samples.offsets.empty() ? 0 : samples.size(), rows);
  for (std::size_t i = 0; i < samples.size(); ++i) {
    const std::size_t count = samples.offsets[i + 1] - samples.offsets[i];
    if (count > max_samples_per_curve) {
      throw Error(fmt::format("a curve has {} samples; the limit is 20 million in one curve", count));
    }
  }
  expect_values_or_none("closed", samples.closed.size(), samples.size());
  expect_against(samples.against, samples.size());
  expect_values_or_none("pinned", samples.pinned.size(), rows);
  expect_values_or_none("params", samples.params.size(), rows);
  expect_values_or_none("radii", samples.radii.size(), rows);
  expect_values_or_none("tangents", samples.tangents.size(), rows * samples.dim);
  expect_values("derivatives", samples.derivatives.size(), rows * samples.derivative_count * samples.dim);
  expect_values("weights", samples.weights.size(), rows * samples.weight_count);
}

void expect_layout(const CurveBatch& curves) {
  const std::size_t rows = expect_points(curves.control_points.size(), curves.dim);
  expect_offsets("offsets", curves.offsets, curves.size(), rows);
  expect_offsets("knot_offsets", curves.knot_offsets, curves.size(), curves.knots.size());
  if (!curves.params.empty() || !curves.param_offsets.empty()) {
    expect_offsets("param_offsets", curves.param_offsets, curves.size(), curves.params.size());
  }
  if (!curves.segment_kinds.empty() || !curves.segment_offsets.empty()) {
    expect_offsets("segment_offsets", curves.segment_offsets, curves.size(), curves.segment_kinds.size());
  }
  expect_values("segment_params", curves.segment_params.size(), 2 * curves.segment_kinds.size());
  for (const SegmentKind kind : curves.segment_kinds) {
    if (kind > SegmentKind::spline) throw Error("segment_kinds has a value that is not 0, 1 or 2");
  }
  for (const int degree : curves.degree) expect_degree(degree);
  expect_values_or_none("weights", curves.weights.size(), rows);
  expect_values_or_none("radii", curves.radii.size(), rows);
  expect_against(curves.against, curves.size());
  expect_values_or_none("closed", curves.closed.size(), curves.size());
}

void expect_layout(const SurfaceBatch& batch) {
  for (const Surface& surface : batch.surfaces) {
    expect_degree(surface.degree_u);
    expect_degree(surface.degree_v);
    expect_net(surface.control_points.size(), surface.nu, surface.nv);
    expect_values_or_none("weights", surface.weights.size(), surface.nu * surface.nv);
    for (const TrimLoop& loop : surface.trims) {
      for (const Curve& piece : loop) {
        if (piece.dim != 2) throw Error(fmt::format("a trimming curve has {} dimensions, not 2", piece.dim));
        expect_degree(piece.degree);
        expect_values_or_none("weights", piece.weights.size(), expect_points(piece.control_points.size(), 2));
      }
    }
  }
}

void expect_layout(const GridBatch& batch) {
  for (const Grid& grid : batch.grids) expect_net(grid.points.size(), grid.nu, grid.nv);
}

void expect_layout(const MeshBatch& batch) {
  for (const Mesh& mesh : batch.meshes) {
    const std::size_t vertices = expect_points(mesh.vertices.size(), 3);
    for (const auto& triangle : mesh.triangles) {
      for (const std::uint32_t corner : triangle) {
        if (corner >= vertices) throw Error(fmt::format("a triangle uses vertex {} of {}", corner, vertices));
      }
    }
  }
}

}  // namespace

void check_labels(std::size_t items, const std::vector<std::string>& names, const Report& report) {
  expect_values_or_none("names", names.size(), items);
  expect_values_or_none("status", report.status.size(), items);
  for (const auto& [name, values] : report.measures) expect_values(name.c_str(), values.size(), items);
}

void check_layout(const Batch& batch) {
  std::visit([](const auto& items) { expect_layout(items); }, batch);
  check_labels(item_count(batch), names_of(batch), report_of(batch));
}

void check_layout(const SampleBatch& samples) {
  expect_layout(samples);
  check_labels(samples.size(), samples.names, samples.report);
}

void check_layout(const CurveBatch& curves) {
  expect_layout(curves);
  check_labels(curves.size(), curves.names, curves.report);
}

void expect_paired(const std::string& first_name, std::size_t first_count, const std::string& name, std::size_t count) {
  if (count == first_count) return;
  throw Error(fmt::format("{} holds {} and {} holds {}: the numbers must be equal, as they are paired in order",
                          first_name, first_count, name, count));
}

}  // namespace batten
