// The sections of a loft, checked and given their parameters.
#pragma once

#include <vector>

#include "batten/loft.hpp"
#include "engine/surface_fit/tolerance.hpp"

namespace batten::engine::loft {

struct Section {
  std::vector<Vec3> points;  ///< Neighbours differ. A closed section ends on its first point again.
  /// One for each point, rising by 1 in all. They start at 0 if the section is open, and anywhere if it is closed.
  std::vector<double> params;
  double length = 0;
  bool reversed = false;  ///< Whether the points run against their order in the input.

  bool is_tip() const { return points.size() == 1; }
  void reverse();
};

struct Stack {
  std::vector<Section> sections;
  bool closed = false;
};

/// Throws OptionError if the options break a constraint.
void validate(const LoftOptions& options);

/// The sections as given, in 3D and without repeated points. Throws Error or Failure as `loft` says.
Stack read_stack(const SampleBatch& samples, const LoftOptions& options);

/// Sets a section's length and its parameters by chord length. Zigzags below the size `noise` add little.
void measure_chords(Section& section, double noise);

/// "section 3", with its name if it has one.
std::string section_label(std::size_t index, const std::vector<std::string>& names);

/// Turns sections round and changes their parameters, so that like parts of neighbours have like parameters.
/// Returns the mean distance between such parts, from each section to the next.
std::vector<double> align_sections(Stack& stack);

}  // namespace batten::engine::loft
