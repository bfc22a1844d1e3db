#pragma once

#include <vector>

#include "batten/batch.hpp"
#include "batten/compare.hpp"
#include "engine/compare/shape.hpp"

namespace batten::engine::compare {

/// A comparison, with the evenly spread probes that its means and shares come from.
struct Survey {
  Comparison comparison;
  std::vector<Probe> on_scan;  ///< Empty if the model is curves.
  std::vector<Probe> on_model;
};

Survey survey(const Mesh& scan, const SurfaceBatch& model, const CompareOptions& options);
Survey survey(const Mesh& scan, const CurveBatch& model, const CompareOptions& options);

/// Probes at these places of one shape, with their distances from another, on all cores.
std::vector<Probe> probe(const Shape& shape, std::span<const MeshPoint> places, const Target& other);

}  // namespace batten::engine::compare
