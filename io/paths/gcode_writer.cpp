#include "io/paths/gcode_writer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "engine/core/batches.hpp"
#include "engine/curves/evaluate.hpp"
#include "engine/eval/eval.hpp"
#include "io/cad/cad_sink.hpp"
#include "io/cad/escapes.hpp"

namespace batten {
namespace {

/// In the program's unit: how far the chords that stand in for a curve may be from it. It is less for a curve that is
/// small.
constexpr double most_chord_error = 1e-4, most_relative_chord_error = 1e-5;

/// A name as a comment. Controllers act on comments that start with words such as MSG, and end them at a bracket.
std::string name_comment(std::string_view name) {
  constexpr std::size_t longest = 64;
  std::string text = escape_to_ascii(name).substr(0, longest);
  std::ranges::replace(text, '(', '[');
  std::ranges::replace(text, ')', ']');
  std::ranges::replace_if(
      text, [](char c) { return c == '%' || c == ';'; }, '_');
  return "(name: " + text + ")\n";
}

/// The moves of one curve. They start in the xy plane, and return to it.
class CurveMoves {
 public:
  CurveMoves(std::string& out, const Curve& curve, bool has_z) : out_(out), has_z_(has_z) {
    const double size = BoxN(curve.control_points, 3).diagonal();
    decimals_ = size > 0 ? std::clamp(int(std::ceil(6 - std::log10(size))), 6, 12) : 6;
    chord_error_ =
        std::max(std::min(most_chord_error, most_relative_chord_error * size), resolution(curve.control_points));
  }

  void move(const char* code, const double* point) {
    out_ += code;
    for (int axis = 0; axis < (has_z_ ? 3 : 2); ++axis) put(char('X' + axis), point[axis]);
    out_ += '\n';
  }

  /// False if the arc is in none of the three planes.
  bool arc(const SketchSegment& arc) {
    const auto across =
        int(std::ranges::max_element(arc.normal, {}, [](double x) { return std::abs(x); }) - arc.normal.begin());
    const double quantum = std::pow(10.0, -decimals_),
                 tilt = std::hypot(arc.normal[(across + 1) % 3], arc.normal[(across + 2) % 3]);
    if (tilt * arc.radius * std::min(arc.sweep, 2.0) > 10 * quantum) return false;
    // An arc whose ends are written alike is a whole circle to a controller, and one that is all but straight has a
    // centre too far to hold.
    if (arc.sweep < 3 && arc.radius * arc.sweep * arc.sweep / 8 < quantum) return move("G1", arc.end.data()), true;
    const bool is_nearly_whole =
        !is_whole_circle(arc) && arc.sweep > 3 && norm(to_vec3(arc.end) - to_vec3(arc.start)) < 1000 * quantum;
    std::array<double, 3> middle{};
    point_on_arc(arc, arc.sweep / 2).store(middle.data());
    set_plane(across);
    if (is_nearly_whole) turn(arc, arc.start, middle);
    turn(arc, is_nearly_whole ? middle : arc.start, is_whole_circle(arc) ? arc.start : arc.end);
    return true;
  }

  void chords(const Curve& curve) {
    Evaluator evaluator(curve, 0);
    const std::vector<double> params = engine::eval::flattening_parameters(curve, chord_error_);
    for (std::size_t i = 1; i < params.size(); ++i) move("G1", evaluator.at(params[i]));
  }

  /// By the axis across it.
  void set_plane(int across) {
    if (std::exchange(across_, across) != across) out_ += fmt::format("G{}\n", 19 - across);
  }

 private:
  void turn(const SketchSegment& arc, const std::array<double, 3>& start, const std::array<double, 3>& end) {
    move(arc.normal[across_] > 0 ? "G3" : "G2", end.data());
    out_.pop_back();
    for (int axis = 0; axis < 3; ++axis) {
      if (axis != across_) put(char('I' + axis), arc.centre[axis] - start[axis]);
    }
    out_ += '\n';
  }

  /// The point stays, since some controllers read a number without one in their least steps.
  void put(char letter, double value) {
    std::string number = fmt::format("{:.{}f}", value, decimals_);
    number.resize(std::max(number.find_last_not_of('0') + 1, number.find('.') + 2));
    (out_ += ' ') += letter;
    out_ += number == "-0.0" ? "0.0" : number;
  }

  std::string& out_;
  bool has_z_;
  int decimals_;
  double chord_error_;
  int across_ = 2;
};

class GcodeSink : public CadSink {
 public:
  explicit GcodeSink(const WriteRequest& request) : CadSink(request, "G-code") {
    const LengthUnit& unit = required_unit();
    const bool in_inches = std::string_view(unit.name) == "in";
    if (!in_inches && std::string_view(unit.name) != "mm") convert_to_millimetres(unit);
    file_.write(fmt::format("(Paths only: add feeds, the spindle, and safe moves between paths)\n{} G90 G17\n",
                            in_inches ? "G20" : "G21"));
  }

  Write encode(const Batch& batch) override {
    std::string text;
    const bool has_z = dimension_of(batch) > 2;
    for_each_curve(batch, [&](const CurveToWrite& item) { text += program_of(item, has_z); });
    return [this, text = std::move(text)] { file_.write(text); };
  }

 private:
  std::string program_of(const CurveToWrite& item, bool has_z) {
    std::string text = item.name.empty() ? "" : name_comment(item.name);
    CurveMoves moves(text, item.curve, has_z);
    moves.move("G0", evaluate(item.curve, domain(item.curve).start).data());
    const auto follow = [&](const Curve& curve, const char* note) {
      moves.chords(curve);
      if (curve.degree > 1) notes_.add(note);
    };
    const char* const spline_note =
        "G-code has no splines, which sketch --splines no avoids; splines written as many short lines";
    if (item.segments.empty()) follow(item.curve, spline_note);
    for (const SketchSegment& segment : item.segments) {
      if (segment.kind == SegmentKind::line) {
        moves.move("G1", segment.end.data());
      } else if (segment.kind == SegmentKind::spline) {
        follow(segment_curve(item.curve, segment), spline_note);
      } else if (!moves.arc(segment)) {
        follow(segment_curve(item.curve, segment),
               "G-code has arcs only in the xy, xz and yz planes; other arcs written as many short lines");
      }
    }
    moves.set_plane(2);
    return text;
  }

  void write_ending() override { file_.write("M2\n"); }
};

}  // namespace

std::unique_ptr<Sink> write_gcode(const WriteRequest& request) { return std::make_unique<GcodeSink>(request); }

}  // namespace batten
