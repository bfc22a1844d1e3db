#include "io/dxf/dxf_reader.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "engine/core/batches.hpp"
#include "engine/core/failure.hpp"
#include "io/dxf/dxf_shapes.hpp"
#include "io/files/sources.hpp"
#include "io/files/units.hpp"

namespace batten {
namespace {

Kind kind_of_shape(const DxfShape& shape) { return shape.is_spline() ? Kind::curves : Kind::samples; }

class DxfSource : public Source {
 public:
  DxfSource(TextReader text, Kind kind, ReadRequest request)
      : request_(std::move(request)), kind_(kind), drawing_(std::move(text), notes_) {}

  Kind kind() const override { return kind_; }
  double progress() const override { return drawing_.records().text().progress(); }

  Decode next(std::size_t points) override {
    Batch batch = kind_ == Kind::curves ? Batch(CurveBatch{.dim = 3}) : Batch(SampleBatch{.dim = 3});
    std::vector<std::string>& names = names_of(batch);
    while (point_count(batch) + item_count(batch) < points) {
      const std::optional<DxfShape> shape = drawing_.next();
      if (!shape) {
        notes_.report(request_.path.string(), request_.warn);
        break;
      }
      if (kind_of_shape(*shape) != kind_) {
        notes_.add(shape->is_spline() ? "skipped splines, which --dataset curves reads"
                                      : "skipped polylines, which --dataset samples reads");
        continue;
      }
      shape->is_spline() ? add_spline(*shape, std::get<CurveBatch>(batch))
                         : add_polyline(*shape, std::get<SampleBatch>(batch));
      const DxfEntity& entity = shape->entity;
      names.push_back(!entity.name.empty() || entity.layer == "0" ? entity.name : entity.layer);
    }
    if (std::ranges::all_of(names, &std::string::empty)) names.clear();
    return already_decoded(std::move(batch));
  }

 private:
  void add_spline(const DxfShape& shape, CurveBatch& curves) {
    if (const int degree = shape.entity.integer(71); degree > max_degree) {
      fail(shape, fmt::format("the degree {} is above the limit of {}", degree, max_degree));
    }
    try {
      curves.push_back(dxf_spline(shape, notes_));
    } catch (const Failure& failure) {
      curves.push_failure(failure.status(),
                          fmt::format("the spline at line {}: {}", shape.entity.line, failure.what()));
    }
  }

  void add_polyline(const DxfShape& shape, SampleBatch& samples) {
    const std::vector<double> points = dxf_polyline(shape, notes_);
    if (points.size() / 3 > max_samples_per_curve)
      fail(shape, "the polyline has more samples than the limit of 20 million");
    const bool returns = points.size() > 9 && std::equal(points.begin(), points.begin() + 3, points.end() - 3);
    samples.points.insert(samples.points.end(), points.begin(), points.end());
    samples.offsets.push_back(samples.points.size() / 3);
    samples.against.push_back(Against::polyline);
    samples.closed.push_back(is_marked_closed(shape.entity) || returns ? 1 : 0);
  }

  [[noreturn]] void fail(const DxfShape& shape, std::string_view cause) const {
    fail_at_line(request_.path.string(), shape.entity.line, cause);
  }

  ReadRequest request_;
  Kind kind_;
  Notes notes_;
  DxfDrawing drawing_;
};

/// Reads on until it finds a shape of the kind that the caller likes best.
Kind choose_dxf_kind(DxfDrawing& drawing, Notes& notes, const ReadRequest& request) {
  const bool chosen = request.options.dataset == "curves" || request.options.dataset == "samples";
  const auto best =
      std::ranges::find_if(request.kinds, [](Kind kind) { return kind == Kind::curves || kind == Kind::samples; });
  std::vector<Kind> held;
  while (const std::optional<DxfShape> shape = drawing.next()) {
    const Kind kind = kind_of_shape(*shape);
    if (chosen && request.options.dataset != kind_name(kind)) continue;
    held = {kind};
    if (chosen || best == request.kinds.end() || kind == *best) break;
  }
  if (!held.empty()) return choose_kind(request, held);
  notes.report(request.path.string(), request.warn);
  throw Error(
      fmt::format("{}: holds no {}", request.path.string(), chosen ? request.options.dataset : "splines or polylines"));
}

}  // namespace

OpenedFile read_dxf(const ReadRequest& request) {
  Notes notes;
  DxfDrawing preview(TextReader(request.path), notes);
  const Kind kind = choose_dxf_kind(preview, notes, request);
  const auto unit = std::ranges::find(length_units, preview.records().unit_code(), &LengthUnit::dxf_code);
  return {std::make_unique<DxfSource>(TextReader(request.path), kind, request),
          std::string(unit != length_units.end() ? unit->name : "")};
}

}  // namespace batten
