#include "io/paths/gcode_format.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "engine/core/batches.hpp"
#include "io/files/sources.hpp"
#include "io/paths/gcode_machine.hpp"
#include "io/paths/gcode_writer.hpp"
#include "io/text/text_reader.hpp"

namespace batten {
namespace {

/// What must be known before the first move.
struct GcodeSetup {
  std::string units;
  bool is_printer = false;
};

/// Looks through the first blocks that move. Comments, such as a slicer's thumbnail, may be of any length.
GcodeSetup find_setup(TextReader text) {
  constexpr int most_moves = 2000;
  GcodeSetup setup;
  GcodeBlock block;
  int moves = 0;
  for (std::string_view line; moves < most_moves && text.next_line(line);) {
    try {
      parse_gcode_block(line, block);
    } catch (const Error&) {
      break;  // The run will report it.
    }
    for (const int code : block.g_codes) {
      if (setup.units.empty()) setup.units = code == 200 || code == 700 ? "in" : code == 210 || code == 710 ? "mm" : "";
      setup.is_printer = setup.is_printer || (code >= 10 && code <= 30 && block['E']);
    }
    moves += block.has_any("XYZ") ? 1 : 0;
  }
  if (setup.is_printer && setup.units.empty()) setup.units = "mm";
  return setup;
}

class GcodeSource : public Source {
 public:
  GcodeSource(const ReadRequest& request, const GcodeSetup& setup)
      : text_(request.path), warn_(request.warn), machine_(setup.units == "in", setup.is_printer, notes_) {}

  Kind kind() const override { return Kind::samples; }
  double progress() const override { return text_.progress(); }

  Decode next(std::size_t points) override {
    SampleBatch batch{.dim = 3};
    while (batch.offsets.back() < points && read_path()) {
      batch.points.insert(batch.points.end(), path_.begin(), path_.end());
      batch.offsets.push_back(batch.points.size() / 3);
      batch.against.push_back(Against::polyline);
    }
    if (batch.size() == 0) notes_.report(text_.name(), warn_);
    if (samples_ == 0)
      throw Error(text_.name() + ": the G-code has no working moves: no G1, G2 or G3 that cuts or extrudes");
    return already_decoded(std::move(batch));
  }

 private:
  /// False at the end of the file.
  bool read_path() {
    constexpr std::size_t free_samples = 2'000'000, samples_per_byte = 100;
    path_.clear();
    for (std::string_view line; text_.next_line(line);) {
      try {
        parse_gcode_block(line, block_);
        if (machine_.run(block_, path_) && !path_.empty()) break;
      } catch (const Error& error) {
        text_.fail(line.find('\0') == std::string_view::npos ? error.what()
                                                             : "this is a binary file; export the G-code as text");
      }
      if (path_.size() / 3 > max_samples_per_curve)
        text_.fail("the path has more samples than the limit of 20 million");
      if (samples_ + path_.size() / 3 > free_samples + samples_per_byte * text_.size()) {
        text_.fail(fmt::format("the arcs expand to more than the limit of {} samples for each byte of the file",
                               samples_per_byte));
      }
    }
    samples_ += path_.size() / 3;
    return !path_.empty();
  }

  TextReader text_;
  Warn warn_;
  Notes notes_;
  GcodeMachine machine_;
  GcodeBlock block_;
  std::vector<double> path_;
  std::size_t samples_ = 0;
};

}  // namespace

OpenedFile read_gcode(const ReadRequest& request) {
  choose_kind(request, {Kind::samples});
  const GcodeSetup setup = find_setup(TextReader(request.path));
  return {std::make_unique<GcodeSource>(request, setup), setup.units};
}

Format gcode_format() {
  return {"G-code", {".gcode", ".gco", ".gc", ".g", ".ngc", ".tap", ".cnc"}, read_gcode, write_gcode};
}

}  // namespace batten
