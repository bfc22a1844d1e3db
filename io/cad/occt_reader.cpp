#include "io/cad/occt_reader.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <istream>

#include "engine/core/batches.hpp"
#include "engine/core/failure.hpp"
#include "engine/curves/rewrap.hpp"
#include "engine/trim/mend.hpp"
#include "io/cad/escapes.hpp"
#include "io/cad/occt_module.hpp"
#include "io/cad/resolution.hpp"
#include "io/files/notes.hpp"
#include "io/files/sources.hpp"
#include "io/files/temporary_file.hpp"
#include "io/files/units.hpp"
#include "io/text/compressed.hpp"
#include "io/text/encoding.hpp"
#include "io/text/output_file.hpp"
#include "io/text/text_reader.hpp"

namespace batten {
namespace {

/// OpenCASCADE would read what there is of a file that was cut short, and say nothing.
void check_file_is_whole(const std::filesystem::path& path, const std::string& name, CadFormat format) {
  constexpr std::uint64_t tail_bytes = 1 << 16;
  const auto stream = open_input_stream(path);
  const std::uint64_t size = remaining_bytes(*stream);
  std::string tail(std::min(size, tail_bytes), '\0');
  stream->seekg(static_cast<std::streamoff>(size - tail.size()))
      .read(tail.data(), static_cast<std::streamsize>(tail.size()));
  if (format == CadFormat::step) {
    if (tail.find("END-ISO-10303-21") != std::string::npos) return;
    throw Error(name + ": END-ISO-10303-21 is missing, so this is not a STEP file, or it was cut short");
  }
  const std::size_t letter = tail.find_last_not_of(std::string_view("0123456789 \t\r\n\x1A\0", 16));
  if (letter != std::string::npos && tail[letter] == 'T') return;
  throw Error(name + ": the terminate line is missing, so this is not an IGES file, or it was cut short");
}

/// OpenCASCADE takes no gzip, and no byte-order mark or UTF-16, which a text editor may have saved. It gets a plain
/// copy of those.
CadContents load_cad_file(const std::filesystem::path& path, CadFormat format, bool all_faces) {
  std::string start(4, '\0');
  open_input_stream(path)->read(start.data(), 4);
  std::optional<TemporaryFile> copy;
  if (const Encoding encoding = detect_encoding(start); encoding.mark > 0 || encoding.unit > 1 || is_gzipped(path)) {
    OutputFile plain(copy.emplace(std::filesystem::temp_directory_path() / "batten-cad").path(),
                     "a copy of " + path.string());
    TextReader text(path);
    for (std::string_view block; !(block = text.peek(1)).empty(); text.skip(block.size())) plain.write(block);
    plain.close();
  }
  const std::filesystem::path& readable = copy ? copy->path() : path;
  check_file_is_whole(readable, path.string(), format);
  return run_occt_module(readable, format, all_faces);
}

/// Where the caller takes either, the edges of faces do not count as the file's curves.
Kind choose_cad_kind(const ReadRequest& request, const CadContents& contents) {
  std::vector<Kind> held;
  if (!contents.curves.empty() && request.options.dataset != "surfaces") held.push_back(Kind::curves);
  if (!contents.surfaces.empty() && request.options.dataset != "curves") held.push_back(Kind::surfaces);
  if (held.empty()) {
    std::string others;
    for (const auto* counts : {&contents.other_curves, &contents.other_surfaces}) {
      for (const auto& [kind, count] : *counts) others += fmt::format("; {}: {}", kind, count);
    }
    if (contents.damaged > 0) others += fmt::format("; damaged entities: {}", contents.damaged);
    const bool chosen = request.options.dataset == "curves" || request.options.dataset == "surfaces";
    throw Error(fmt::format("{}: holds no spline {}{}", request.path.string(),
                            chosen ? request.options.dataset : "curves or surfaces", others));
  }
  const bool free_curves = !contents.curves.empty() && contents.curves[0].free && contents.curves[0].spline;
  if (held.size() == 2 && !free_curves && takes_kind(request, Kind::surfaces)) return Kind::surfaces;
  return choose_kind(request, held);
}

void note_skipped(const CadContents& contents, Kind kind, Notes& notes) {
  const bool curves = kind == Kind::curves;
  for (const auto& [other, count] : curves ? contents.other_curves : contents.other_surfaces) {
    notes.add(fmt::format("skipped {}, which are not splines", other), count);
  }
  if (curves) {
    notes.add("skipped spline surfaces, which --dataset surfaces reads", contents.surfaces.size());
  } else {
    notes.add(
        "skipped curves outside faces, which --dataset curves reads",
        std::count_if(contents.curves.begin(), contents.curves.end(), [](const CadCurve& item) { return item.free; }));
  }
  notes.add("entities that are damaged, and may be missing from the result", contents.damaged);
}

std::string imported_name(const std::string& name, CadFormat format) {
  return format == CadFormat::iges ? unescape_ascii(name) : to_utf8(name);
}

CurveBatch imported_curves(std::vector<CadCurve>& curves, CadFormat format, double unit) {
  CurveBatch batch{.dim = 3};
  for (CadCurve& item : curves) {
    for (double& value : item.curve.control_points) value /= unit;
    push_or_fail(batch, [&] { return rewrap(item.curve, resolution(item.curve.control_points)); });
    batch.names.push_back(imported_name(item.name, format));
  }
  return batch;
}

SurfaceBatch imported_surfaces(std::vector<CadSurface>& surfaces, CadFormat format, double unit, Notes& notes) {
  SurfaceBatch batch;
  for (CadSurface& item : surfaces) {
    for (double& value : item.surface.control_points) value /= unit;
    push_or_fail(batch, [&] {
      if (!mend_loops(item.surface)) notes.add("faces read untrimmed, because their boundaries cross or have gaps");
      return std::move(item.surface);
    });
    batch.names.push_back(imported_name(item.name, format));
  }
  return batch;
}

}  // namespace

OpenedFile read_with_occt(const ReadRequest& request, CadFormat format) {
  CadContents contents = load_cad_file(request.path, format, request.all_faces);
  if (!contents.error.empty()) throw Error(fmt::format("{}: {}", request.path.string(), contents.error));
  const Kind kind = choose_cad_kind(request, contents);
  const LengthUnit* known = find_length_unit(length_unit(contents.unit));
  const LengthUnit& unit = known != nullptr ? *known : length_units[0];
  if (known == nullptr) {
    request.warn(fmt::format("{}: has no single unit that batten knows, so it is read in mm", request.path.string()));
  }
  Notes notes;
  note_skipped(contents, kind, notes);
  Batch batch = kind == Kind::curves ? Batch(imported_curves(contents.curves, format, unit.millimetres))
                                     : Batch(imported_surfaces(contents.surfaces, format, unit.millimetres, notes));
  drop_empty_names(batch);
  notes.report(request.path.string(), request.warn);
  return {memory_source(std::move(batch)), std::string(unit.name)};
}

}  // namespace batten
