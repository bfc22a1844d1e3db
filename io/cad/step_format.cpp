// STEP AP214: one product, whose shape is a set of curves, or a set of faces and solids.
#include <fmt/core.h>

#include "batten/toolkit.hpp"
#include "engine/loft/solids.hpp"
#include "engine/trim/region.hpp"
#include "io/cad/cad_sink.hpp"
#include "io/cad/escapes.hpp"
#include "io/cad/occt_reader.hpp"
#include "io/cad/step_solids.hpp"
#include "io/text/numbers.hpp"

namespace batten {
namespace {

// The date is fixed, so that the same data give the same bytes.
constexpr const char* step_opening = R"(ISO-10303-21;
HEADER;
FILE_DESCRIPTION(('B-spline geometry'),'2;1');
FILE_NAME({0},'1970-01-01T00:00:00',(''),(''),'batten {2}','batten {2}','');
FILE_SCHEMA(('AUTOMOTIVE_DESIGN {{ 1 0 10303 214 1 1 1 1 }}'));
ENDSEC;
DATA;
#1=APPLICATION_CONTEXT('core data for automotive mechanical design processes');
#2=APPLICATION_PROTOCOL_DEFINITION('international standard','automotive_design',2000,#1);
#3=PRODUCT_CONTEXT('',#1,'mechanical');
#4=PRODUCT({1},{1},'',(#3));
#5=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#4));
#6=PRODUCT_DEFINITION_FORMATION('','',#4);
#7=PRODUCT_DEFINITION_CONTEXT('part definition',#1,'design');
#8=PRODUCT_DEFINITION('design','',#6,#7);
#9=PRODUCT_DEFINITION_SHAPE('','',#8);
#10=SHAPE_DEFINITION_REPRESENTATION(#9,#22);
#11=CARTESIAN_POINT('',(0.,0.,0.));
#12=AXIS2_PLACEMENT_3D('',#11,$,$);
#13=(NAMED_UNIT(*) PLANE_ANGLE_UNIT() SI_UNIT($,.RADIAN.));
#14=(NAMED_UNIT(*) SI_UNIT($,.STERADIAN.) SOLID_ANGLE_UNIT());
)";

constexpr const char* step_converted_unit = R"(#15=(CONVERSION_BASED_UNIT('{}',#16) LENGTH_UNIT() NAMED_UNIT(#18));
#16=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE({}),#17);
#17=(LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.));
#18=DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.);
)";

constexpr const char* step_context =
    R"(#19=UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE({}),#15,'distance_accuracy_value','');
#20=(GEOMETRIC_REPRESENTATION_CONTEXT(3) GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT((#19))
GLOBAL_UNIT_ASSIGNED_CONTEXT((#15,#13,#14)) REPRESENTATION_CONTEXT('',''));
)";

std::string step_unit(const LengthUnit& unit) {
  const bool metric = unit.step[0] == '.' || unit.step[0] == '$';
  if (metric) return fmt::format("#15=(LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT({},.METRE.));\n", unit.step);
  return fmt::format(step_converted_unit, unit.step, unit.millimetres);
}

/// Readers rebuild a periodic curve from its unclamped knots, but lose their place if the seam's knot is repeated.
bool keeps_periodic_knots(const Curve& curve) {
  const double* seam = &curve.knots[curve.degree];
  return curve.closed && seam[-1] < seam[0] && seam[0] < seam[1] && is_periodic(curve);
}

class StepSink : public CadSink {
 public:
  explicit StepSink(const WriteRequest& request)
      : CadSink(request, "STEP"), members_(OutputFile::scratch(request.target, request.path.string())) {
    file_.write(fmt::format(step_opening, step_string(request.path.filename().string()),
                            step_string(request.path.stem().string()), BATTEN_VERSION));
  }

  Write encode(const Batch& batch) override {
    const auto part = std::make_shared<Part>();
    if (const auto* surfaces = std::get_if<SurfaceBatch>(&batch)) {
      const auto solids = surfaces->report.measures.find(engine::loft::solid_measure);
      for_each_surface(*surfaces, [&](const Surface& surface, const std::string& name, std::size_t index) {
        const bool is_sewn =
            solids != surfaces->report.measures.end() && index < solids->second.size() && solids->second[index] >= 0;
        if (!is_sewn) return part->add(surface, name);
        if (!surface.trims.empty()) trim_faces(surface);  // It throws now if it is going to.
        part->solid_faces.emplace_back(solids->second[index], SolidFace{surface, name});
      });
    } else {
      for_each_curve(batch, [&](CurveToWrite& item) { part->add(item); });
    }
    return [this, part] { write(*part); };
  }

 private:
  struct Part {
    StepEntities entities;
    std::vector<StepEntities::Id> members;
    std::vector<std::pair<double, SolidFace>> solid_faces;
    bool faces = false;
    double uncertainty = 0;

    void add(CurveToWrite& item) {
      Curve& curve = item.curve;
      if (!item.segments.empty()) return members.push_back(entities.sketch(curve, item.segments, item.name));
      const bool clamped =
          curve.knots[0] == curve.knots[curve.degree] && curve.knots[curve.size()] == curve.knots.back();
      const bool closed = curve.closed && ends_meet(curve);
      if (!clamped && !keeps_periodic_knots(curve)) curve = clamp(curve);
      curve.closed = closed;
      members.push_back(entities.curve(curve, item.name));
    }

    void add(const Surface& surface, const std::string& name) {
      const double tol = resolution(surface.control_points);
      const std::vector<FaceLoops> bounded = bounded_faces(surface, tol);
      const StepEntities::Id id = entities.surface(surface, name);
      for (const FaceLoops& loops : bounded) members.push_back(entities.face_model(id, loops, name, tol));
      uncertainty = std::max(uncertainty, 2 * tol);
      faces = true;
    }
  };

  void write(const Part& part) {
    file_.write(part.entities.text().numbered_from(next_id_));
    std::string list;
    for (const StepEntities::Id member : part.members) {
      list += member_count_ == 0 ? "#" : member_count_ % 10 == 0 ? ",\n#" : ",#";
      append_integer(list, static_cast<std::int64_t>(next_id_ + member));
      ++member_count_;
    }
    members_.write(list);
    next_id_ += part.entities.text().entities;
    for (const auto& [solid, face] : part.solid_faces) solids_[solid].push_back(face);
    faces_ = faces_ || part.faces;
    uncertainty_ = std::max(uncertainty_, part.uncertainty);
  }

  /// Returns whether they are all that the file holds.
  bool write_all_solids() {
    bool alone = member_count_ == 0 && !solids_.empty();
    for (const auto& [number, faces] : solids_) {
      BoxN box;
      for (const SolidFace& face : faces) box.add(face.surface.control_points, 3);
      Part part{.faces = true, .uncertainty = 2 * resolution(box)};
      const SewnSolids sewn = write_solids(faces, fmt::format("solid{}", number), resolution(box), part.entities);
      part.members = sewn.solids;
      has_solids_ = has_solids_ || !sewn.solids.empty();
      for (const SolidFace* face : sewn.loose) {
        part.add(face->surface, face->name);
        notes_.add("faces of an incomplete solid written on their own");
        alone = false;
      }
      write(part);
    }
    return alone;
  }

  void write_ending() override {
    const bool only_solids = write_all_solids();
    std::string uncertainty;
    append_real(uncertainty, uncertainty_);
    file_.write(step_unit(required_unit()) + fmt::format(step_context, uncertainty));
    if (member_count_ == 0) {
      file_.write("#22=SHAPE_REPRESENTATION('',(#12),#20);\n");
    } else {
      const char* kind = only_solids ? "ADVANCED_BREP_" : has_solids_ ? "" : "MANIFOLD_SURFACE_";
      file_.write(faces_ ? fmt::format("#22={}SHAPE_REPRESENTATION('',(#12,\n", kind)
                         : "#21=GEOMETRIC_CURVE_SET('',(\n");
      file_.write(members_);
      file_.write(faces_ ? "),#20);\n"
                         : "));\n#22=GEOMETRICALLY_BOUNDED_WIREFRAME_SHAPE_REPRESENTATION('',(#12,#21),#20);\n");
    }
    file_.write("ENDSEC;\nEND-ISO-10303-21;\n");
  }

  OutputFile members_;  ///< The list of curves or faces, which grows with the file.
  std::uint64_t member_count_ = 0;
  std::uint64_t next_id_ = 30;
  std::map<double, std::vector<SolidFace>> solids_;  ///< They wait until all their faces are there.
  bool faces_ = false;
  bool has_solids_ = false;
  double uncertainty_ = 1e-7;
};

}  // namespace

Format step_format() {
  return {"STEP",
          {".step", ".stp"},
          [](const ReadRequest& request) { return read_with_occt(request, CadFormat::step); },
          [](const WriteRequest& request) { return std::make_unique<StepSink>(request); }};
}

}  // namespace batten
