// What the writers of STEP, IGES, DXF, SVG and G-code share.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "engine/curves/planes.hpp"
#include "engine/curves/segments.hpp"
#include "io/cad/resolution.hpp"
#include "io/files/notes.hpp"
#include "io/files/units.hpp"
#include "io/text/output_file.hpp"

namespace batten {

/// A curve that is ready to be written: valid, in 3D and without radii.
struct CurveToWrite {
  Curve curve;
  std::string_view name;
  std::vector<SketchSegment> segments;  ///< Empty unless it is a sketch with lines or arcs.
  std::optional<std::size_t> layer;     ///< With --flat: the number of its plane, if it has one.
};

class CadSink : public Sink {
 public:
  void finish() final;

 protected:
  CadSink(const WriteRequest& request, const char* format);

  /// Writes what follows the last batch.
  virtual void write_ending() = 0;

  /// Visits each curve that has a shape. Samples come as curves of degree 1, and a
  /// signal of one dimension as its graph. Throws Error on a batch of another kind.
  void for_each_curve(const Batch& batch, const std::function<void(CurveToWrite&)>& visit);

  /// Runs `encode` at once, or with --flat when it is the batch's turn, since the planes are numbered in order.
  Write in_order_if_flat(const std::function<Write()>& encode) const;

  /// Visits each valid surface, clamped. One on which `visit` throws Error counts as left out.
  void for_each_surface(const SurfaceBatch& batch,
                        const std::function<void(const Surface&, const std::string& name, std::size_t index)>& visit);

  /// The unit to declare in a format that must have one. Warns if the user gave none.
  const LengthUnit& required_unit() const;
  /// For a unit that the format lacks: scales all that is visited, and returns the millimetre.
  const LengthUnit& convert_to_millimetres(const LengthUnit& unit);

  WriteRequest request_;
  std::string format_;
  OutputFile file_;
  Notes notes_;
  PlaneList planes_;

 private:
  void note_left_out(const char* items, const Error& error);

  void visit_parts(CurveToWrite& item, const std::function<void(CurveToWrite&)>& visit);
  void measure(CurveToWrite& item, const CurveBatch& curves, std::size_t index);

  double scale_ = 1;
};

/// Whether a curve in 3D ends where it starts.
bool ends_meet(const Curve& curve);

/// Whether the first and last rows of a clamped surface's net coincide along u, or else along v.
bool edges_meet(const Surface& surface, bool along_u);

}  // namespace batten
