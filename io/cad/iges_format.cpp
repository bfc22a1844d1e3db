// IGES 5.3. The parameter section waits in a scratch file until the directory is whole.
#include <fmt/core.h>

#include "batten/toolkit.hpp"
#include "io/cad/cad_sink.hpp"
#include "io/cad/iges_entities.hpp"
#include "io/cad/occt_reader.hpp"

namespace batten {
namespace {

class IgesSink : public CadSink {
 public:
  explicit IgesSink(const WriteRequest& request)
      : CadSink(request, "IGES"),
        unit_(iges_unit(required_unit())),
        parameters_(OutputFile::scratch(request.target, request.path.string())) {
    file_.write(opening());
  }

  Write encode(const Batch& batch) override {
    const auto part = std::make_shared<Part>();
    if (const auto* surfaces = std::get_if<SurfaceBatch>(&batch)) {
      for_each_surface(*surfaces,
                       [&](const Surface& surface, const std::string& name, std::size_t) { part->add(surface, name); });
    } else {
      for_each_curve(batch, [&](CurveToWrite& item) { part->add(item); });
    }
    return [this, part] { write(*part); };
  }

 private:
  static constexpr std::size_t most_lines = 9'999'999;

  struct Part {
    IgesEntities entities;
    BoxN extents;
    double resolution = 0;

    void add(const CurveToWrite& item) {
      const Curve& curve = item.curve;
      if (!item.segments.empty()) {
        extents.add(curve.control_points, 3);
        return entities.add_sketch(curve, item.segments, item.name);
      }
      Curve clamped = clamp(curve);
      clamped.closed = curve.closed && ends_meet(curve);
      entities.add_curve(clamped, clamped.closed && is_periodic(curve), item.name);
      extents.add(clamped.control_points, 3);
    }

    void add(const Surface& surface, const std::string& name) {
      extents.add(surface.control_points, 3);
      if (surface.trims.empty()) return entities.add_surface(surface, name);
      const double tol = batten::resolution(surface.control_points);
      for (const FaceLoops& loops : bounded_faces(surface, tol)) entities.add_face(surface, loops, name);
      resolution = std::max(resolution, 2 * tol);
    }
  };

  /// The start and global sections. Their length does not depend on the figures that are known only at the end.
  std::string opening() const {
    const std::string product = request_.path.stem().string();
    const char* date = "19700101.000000";  // Fixed, so that the same data give the same bytes.
    IgesParameters global(72);
    const auto add_strings = [&](std::initializer_list<std::string_view> texts) {
      for (const std::string_view text : texts) global.add_string(text);
    };
    add_strings({",", ";", product, request_.path.filename().string(), "batten", BATTEN_VERSION});
    global.add_integers({32, 38, 6, 308, 15});
    global.add_string(product);
    global.add_real(1);
    global.add(std::to_string(unit_.iges_flag));
    global.add_string(unit_.iges_name);
    global.add("1");
    global.add_real(0.1 / unit_.millimetres);
    global.add_string(date);
    for (const double figure : {resolution_, extents_.magnitude() * 1.00001})
      global.add(fmt::format("{:13.6E}", figure));
    add_strings({"unknown", "unknown"});
    global.add_integers({11, 0});
    add_strings({date, "none"});
    global.end_record();
    std::string text;
    append_iges_line(text, "B-spline geometry written by batten", 'S', 1);
    for (std::size_t i = 0; i < global.lines(); ++i) append_iges_line(text, global.text.substr(72 * i, 72), 'G', i + 1);
    return text;
  }

  void write(Part& part) {
    if (parameter_lines_ + part.entities.parameter_lines() > most_lines ||
        directory_lines_ + part.entities.directory_lines() > most_lines) {
      throw Error(
          fmt::format("{}: an IGES section is limited to 9,999,999 lines; write STEP, or several files with --shard",
                      request_.path.string()));
    }
    std::string directory;
    std::string parameters;
    part.entities.format(directory_lines_, parameter_lines_, directory, parameters);
    file_.write(directory);
    parameters_.write(parameters);
    directory_lines_ += part.entities.directory_lines();
    parameter_lines_ += part.entities.parameter_lines();
    extents_.add(part.extents);
    resolution_ = std::max(resolution_, part.resolution);
  }

  void write_ending() override {
    const std::string head = opening();
    file_.overwrite(0, head);
    file_.write(parameters_);
    std::string last;
    append_iges_line(
        last, fmt::format("S{:7}G{:7}D{:7}P{:7}", 1, head.size() / 81 - 1, directory_lines_, parameter_lines_), 'T', 1);
    file_.write(last);
  }

  const LengthUnit& iges_unit(const LengthUnit& unit) {
    return unit.iges_flag > 0 ? unit : convert_to_millimetres(unit);
  }

  const LengthUnit& unit_;
  OutputFile parameters_;
  std::size_t directory_lines_ = 0;
  std::size_t parameter_lines_ = 0;
  BoxN extents_;
  double resolution_ = 1e-7;
};

}  // namespace

Format iges_format() {
  return {"IGES",
          {".iges", ".igs"},
          [](const ReadRequest& request) { return read_with_occt(request, CadFormat::iges); },
          [](const WriteRequest& request) { return std::make_unique<IgesSink>(request); }};
}

}  // namespace batten
