// The sections of a loft, checked and given their parameters.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "batten/loft.hpp"
#include "engine/surface_fit/tolerance.hpp"

namespace batten::engine::loft {

struct Section {
  std::vector<Vec3> points;  ///< Neighbours differ. A closed section ends on its first point again.
  /// One for each point, rising by 1 in all. They start at 0 if the section is open, and anywhere if it is closed.
  std::vector<double> params;
  std::vector<std::uint8_t> corners;  ///< For each point, whether it is one.
  std::vector<double> bulges;         ///< For each chord, how far beyond the tolerance the curve may leave it.
  std::optional<Vec3> normal;         ///< Of its plane, if it is flat and does not touch itself.
  double length = 0;
  bool closed = false;
  bool reversed = false;  ///< Whether the points run against their order in the input.
  std::size_t index = 0;  ///< In the input.
  std::string label;      ///< "section 3", with its name if it has one.

  bool is_tip() const { return points.size() == 1; }
  void reverse();
};

/// The sections of one surface, in order.
struct Stack {
  std::vector<Section> sections;
  bool closed = false;
  bool is_hole = false;
  std::vector<double> creases;  ///< Their u, rising.
};

/// Throws OptionError if the options break a constraint.
void validate(const LoftOptions& options);

/// Throws Error unless there are two sections or more, in 2D or 3D.
void check_count_and_dimension(std::size_t count, int dim);

/// The sections as given, in 3D and without repeated points. Throws Error or Failure as `loft` says.
std::vector<Section> read_sections(const SampleBatch& samples, const LoftOptions& options);

/// Throws Error if some of the sections are open and some closed.
Stack stack_of(std::vector<Section> sections);

/// Fills in what the contract of `fit` makes of a section: its corners, its bulges and its normal.
void read_contract(Section& section, double tol, const LoftOptions& options);

/// The section as the one curve of a batch.
SampleBatch samples_of(const Section& section);

/// Sets a section's length and its parameters by chord length. Zigzags below the size `noise` add little.
void measure_chords(Section& section, double noise);

/// Turns sections round and changes their parameters, so that like parts of neighbours have like parameters.
/// Returns the mean distance between such parts, from each section to the next.
std::vector<double> align_sections(Stack& stack);

/// Links the corners of aligned sections into creases, and changes the parameters so that those of one crease have the
/// same. The seam of a closed stack moves onto its first crease.
void find_creases(Stack& stack);

}  // namespace batten::engine::loft
