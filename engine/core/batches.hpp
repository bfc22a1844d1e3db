// What every kind of batch can do: be counted, cut, joined and checked.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "batten/batch.hpp"

namespace batten {

/// "samples", "curves", "surfaces", "grids" or "meshes".
const char* kind_name(Kind kind);

/// Kinds as a phrase, such as "curves or surfaces".
std::string kind_names(const std::vector<Kind>& kinds);

Batch empty_batch(Kind kind);

/// The number of curves, surfaces, grids or meshes.
std::size_t item_count(const Batch& batch);

/// The number of samples, control points or vertices: of item i, or of all. For samples and curves
/// both take constant time.
std::size_t point_count(const Batch& batch, std::size_t i);
std::size_t point_count(const Batch& batch);

/// The same for item i of a batch whose kind is known.
inline std::size_t item_points(const SampleBatch& all, std::size_t i) { return all.offsets[i + 1] - all.offsets[i]; }
inline std::size_t item_points(const CurveBatch& all, std::size_t i) { return all.offsets[i + 1] - all.offsets[i]; }
inline std::size_t item_points(const SurfaceBatch& all, std::size_t i) {
  return all.surfaces[i].control_points.size() / 3;
}
inline std::size_t item_points(const GridBatch& all, std::size_t i) { return all.grids[i].points.size() / 3; }
inline std::size_t item_points(const MeshBatch& all, std::size_t i) { return all.meshes[i].vertices.size() / 3; }

/// The number of coordinates of a point; 0 if the batch does not know yet.
int dimension_of(const Batch& batch);

const std::vector<std::string>& names_of(const Batch& batch);
std::vector<std::string>& names_of(Batch& batch);

/// The batch's report, which may be empty.
const Report& report_of(const Batch& batch);

/// True if a curve's last sample repeats its first, so that it counts as closed unless something else says. A signal
/// of one dimension never does: its ends are often equal by chance.
bool ends_on_its_start(const SampleBatch& samples, std::size_t curve);

/// The words for Against, in its order.
const std::vector<std::string>& against_names();

/// The value with this name, unless it is none or "auto".
std::optional<Against> against_named(const std::string& name);

/// What `wanted` comes to for one curve: never `automatic`.
Against against_for(const SampleBatch& samples, std::size_t curve, Against wanted);

/// SampleBatch::closed, or else `ends_on_its_start` for each curve.
std::vector<std::uint8_t> closed_flags(const SampleBatch& samples);

/// The number of segments of curve i: 0 unless it is a sketch.
inline std::size_t segment_count(const CurveBatch& curves, std::size_t i) {
  return curves.segment_offsets.empty() ? 0 : curves.segment_offsets[i + 1] - curves.segment_offsets[i];
}

/// `curve = curves[i]`, reusing the curve's arrays.
void copy_curve(const CurveBatch& curves, std::size_t i, Curve& curve);

/// A copy of the items from `first` up to `last`.
Batch copy_items(const Batch& batch, std::size_t first, std::size_t last);
SampleBatch copy_items(const SampleBatch& all, std::size_t first, std::size_t last);
CurveBatch copy_items(const CurveBatch& all, std::size_t first, std::size_t last);
SurfaceBatch copy_items(const SurfaceBatch& all, std::size_t first, std::size_t last);
GridBatch copy_items(const GridBatch& all, std::size_t first, std::size_t last);
MeshBatch copy_items(const MeshBatch& all, std::size_t first, std::size_t last);

/// Appends the items of `more`. An optional column that only one side has is filled with its neutral value: no name,
/// radius 0, weight 1, and NaN for parameters, tangents, derivatives and measures.
/// Throws Error if the kinds, the dimensions or the numbers of derivatives differ.
void append(Batch& batch, const Batch& more);

/// Adds the notes and warnings of `more` to a report.
void add_messages(Report& report, const Report& more);

/// True if `append` would have nothing to fill in but names and reports.
bool same_columns(const Batch& first, const Batch& second);

/// Throws Error unless the arrays agree in size, the offsets ascend, and the limits hold. Geometry is not checked.
void check_layout(const Batch& batch);
void check_layout(const SampleBatch& samples);
void check_layout(const CurveBatch& curves);

/// The same for the names and the report alone. It suits batches whose items are checked one by one.
void check_labels(std::size_t items, const std::vector<std::string>& names, const Report& report = {});

/// Throws Error unless two inputs whose items belong together have equally many.
void expect_paired(const std::string& first_name, std::size_t first_count, const std::string& name, std::size_t count);

/// Fills in the statuses and closed flags that the maker of a batch of splines left out.
void fill_defaults(Batch& batch);

}  // namespace batten
