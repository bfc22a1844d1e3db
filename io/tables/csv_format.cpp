// CSV and TSV: a sample to a row, under the names that the table reader knows.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "engine/core/batches.hpp"
#include "io/files/notes.hpp"
#include "io/tables/cells.hpp"
#include "io/tables/column_names.hpp"
#include "io/tables/table_reader.hpp"
#include "io/text/numbered_text.hpp"
#include "io/text/numbers.hpp"
#include "io/text/output_file.hpp"
#include "io/text/strings.hpp"

namespace batten {
namespace {

/// The columns after "curve". The first batch with samples settles them for the file.
struct CsvLayout {
  bool names = false;
  bool closed = false;
  std::vector<std::string> numbers;

  bool operator==(const CsvLayout&) const = default;
};

CsvLayout csv_layout(const SampleBatch& samples, const std::string& units) {
  CsvLayout layout{!samples.names.empty(), !samples.closed.empty(), {}};
  const auto add_axes = [&](const std::string& prefix, const std::string& suffix) {
    for (int axis = 0; axis < samples.dim; ++axis)
      layout.numbers.push_back(fmt::format("{}{}{}", prefix, axis_name(axis), suffix));
  };
  const std::string unit = units.empty() ? "" : " [" + units + "]";
  if (!samples.params.empty()) layout.numbers.emplace_back("t");
  add_axes("", unit);
  if (!samples.radii.empty()) layout.numbers.push_back("radius" + unit);
  if (!samples.tangents.empty()) add_axes("tangent_", "");
  for (int order = 1; order <= samples.derivative_count; ++order) add_axes(fmt::format("d{}_", order), "");
  for (int order = 0; order < samples.weight_count; ++order) {
    layout.numbers.push_back(order == 0 ? "weight" : fmt::format("d{}_weight", order));
  }
  if (!samples.pinned.empty()) layout.numbers.emplace_back("pinned");
  return layout;
}

class CsvSink : public Sink {
 public:
  explicit CsvSink(const WriteRequest& request)
      : request_(request),
        separator_(lower_case(request.path.extension().string()) == ".tsv" ? '\t' : ','),
        file_(request.target, request.path.string()) {}

  Write encode(const Batch& batch) override {
    const auto* samples = std::get_if<SampleBatch>(&batch);
    if (samples == nullptr) {
      throw Error(
          fmt::format("{}: a table holds samples, not {}{}", request_.path.string(), kind_name(kind_of(batch)),
                      kind_of(batch) == Kind::curves ? "; write .json, or sample them with `batten eval`" : ""));
    }
    CsvLayout layout = csv_layout(*samples, request_.units);
    NumberedText text = rows(*samples, layout);
    return [this, samples, layout = std::move(layout), text = std::move(text)] { write(*samples, layout, text); };
  }

  void finish() override {
    if (!layout_) write_header(csv_layout({.dim = 2}, request_.units));
    file_.close();
    notes_.report(request_.path.string(), request_.warn);
  }

 private:
  NumberedText rows(const SampleBatch& samples, const CsvLayout& layout) const {
    const std::vector<std::uint8_t> closed = closed_flags(samples);
    NumberedText out{.entities = samples.size()};
    for (std::size_t i = 0; i < samples.size(); ++i) {
      std::string labels;
      if (layout.names) labels += separator_ + text_cell(samples.names.empty() ? "" : samples.names[i]);
      if (layout.closed) labels += {separator_, closed[i] != 0 ? '1' : '0'};
      for (std::size_t row = samples.offsets[i]; row < samples.offsets[i + 1]; ++row) {
        out.refer(i);
        out.text += labels;
        append_sample(samples, row, out.text);
      }
    }
    return out;
  }

  void append_sample(const SampleBatch& samples, std::size_t row, std::string& out) const {
    for (const auto* column : {&samples.params, &samples.points, &samples.radii, &samples.tangents,
                               &samples.derivatives, &samples.weights}) {
      const std::size_t width = column->size() / samples.offsets.back();
      for (std::size_t k = row * width; k < (row + 1) * width; ++k) {
        out += separator_;
        // A spreadsheet would run "-nan" as a formula.
        append_number(out, std::isnan((*column)[k]) ? NAN : (*column)[k]);
      }
    }
    if (!samples.pinned.empty()) out += {separator_, samples.pinned[row] != 0 ? '1' : '0'};
    out += '\n';
  }

  void write_header(const CsvLayout& layout) {
    std::string header = "curve";
    if (layout.names) header.append(1, separator_).append("name");
    if (layout.closed) header.append(1, separator_).append("closed");
    for (const std::string& name : layout.numbers) header.append(1, separator_).append(name);
    file_.write(header + '\n');
    layout_ = layout;
  }

  void write(const SampleBatch& samples, const CsvLayout& layout, const NumberedText& text) {
    const std::uint64_t first = std::exchange(curves_, curves_ + samples.size());
    for (std::size_t i = 0; i < samples.size(); ++i) {
      if (samples.offsets[i] == samples.offsets[i + 1])
        notes_.add("curves without samples, whose numbers are left out");
    }
    notes_.add(
        "a table does not say that the straight lines are the real shape, so give fit --against polyline for these "
        "curves",
        std::ranges::count(samples.against, Against::polyline));
    if (samples.points.empty()) return;
    if (!layout_) write_header(layout);
    const CsvLayout settled = layout_.value_or(layout);
    if (layout == settled) return file_.write(text.numbered_from(first));
    if (layout.numbers != settled.numbers) {
      throw Error(fmt::format("{}: curve {} needs other columns than those before it; write .h5 or .json",
                              request_.path.string(), first));
    }
    if (layout.names && !settled.names) notes_.add("names left out, because the first curves had none", samples.size());
    if (!settled.closed) notes_.add("closed flags left out, because the first curves had none", samples.closed.size());
    file_.write(rows(samples, settled).numbered_from(first));
  }

  WriteRequest request_;
  char separator_;
  OutputFile file_;
  Notes notes_;
  std::optional<CsvLayout> layout_;
  std::uint64_t curves_ = 0;
};

}  // namespace

Format csv_format() {
  return {"CSV",
          {".csv", ".tsv"},
          [](const ReadRequest& request) { return read_table(TextReader(request.path), request); },
          [](const WriteRequest& request) { return std::make_unique<CsvSink>(request); }};
}

}  // namespace batten
