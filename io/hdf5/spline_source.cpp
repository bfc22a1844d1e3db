#include <fmt/core.h>

#include "engine/core/batches.hpp"
#include "engine/pipeline/ranged_source.hpp"
#include "io/hdf5/against.hpp"
#include "io/hdf5/labels.hpp"
#include "io/hdf5/offsets.hpp"
#include "io/hdf5/orientation.hpp"
#include "io/hdf5/sources.hpp"

namespace batten::io::hdf5 {
namespace {

Dataset open_written(const InputFile& file, const std::string& path) {
  Dataset dataset(file, path);
  dataset.expect_written();
  return dataset;
}

Dataset open_control_points(const InputFile& file, const std::string& group) {
  Dataset points = open_written(file, group + "/control_points");
  if (points.attributes().has("MATLAB_class") || file.request().options.transpose) orient_points(file, points);
  return points;
}

Dataset open_list(const InputFile& file, const std::string& path) {
  Dataset dataset = open_written(file, path);
  dataset.expect_vector();
  return dataset;
}

/// A dataset whose rows are cut into items by another.
struct Ragged {
  Dataset values;
  Offsets offsets;

  Ragged(const InputFile& file, Dataset dataset, const std::string& offsets_path, std::size_t items)
      : values(std::move(dataset)), offsets(Dataset(file, offsets_path), values.rows(), values.path(), items) {}

  /// Returns the first row.
  std::size_t read(ItemRange range, std::vector<double>& numbers, std::vector<std::size_t>& cuts) const {
    Offsets::Run run = offsets.read(range);
    numbers = values.defer(run.first_row, run.rows)();
    cuts = std::move(run.offsets);
    return run.first_row;
  }
};

/// The geometry in a group laid out as /curves is.
class CurveGroup {
 public:
  CurveGroup(const InputFile& file, const std::string& group)
      : degree_(open_list(file, group + "/degree")),
        knots_(file, open_list(file, group + "/knots"), group + "/knot_offsets", size()),
        points_(file, open_control_points(file, group), group + "/offsets", size()),
        weights_(find_vector(file, group + "/weights", points_.values.rows())),
        radii_(find_vector(file, group + "/radii", points_.values.rows())),
        closed_(find_vector(file, group + "/closed", size())) {
    const Dataset& points = points_.values;
    if (points.shape().size() > 2 || points.row_size() > max_dimensions) {
      points.fail(fmt::format("has the shape {}; the limit is [M, dim] with {} dimensions", describe(points.shape()),
                              max_dimensions));
    }
    if (file.has(group + "/param_offsets")) {
      params_.emplace(file, open_list(file, group + "/params"), group + "/param_offsets", size());
    }
  }

  std::size_t size() const { return degree_.rows(); }
  const Offsets& offsets() const { return points_.offsets; }

  CurveBatch read(ItemRange range) const {
    const std::size_t count = range.last - range.first;
    CurveBatch batch{.dim = static_cast<int>(points_.values.row_size())};
    for (const std::size_t degree : degree_.whole_numbers(range.first, count, max_degree)) {
      batch.degree.push_back(static_cast<int>(degree));
    }
    knots_.read(range, batch.knots, batch.knot_offsets);
    const std::size_t first_row = points_.read(range, batch.control_points, batch.offsets);
    batch.weights = defer_if_present(weights_, first_row, batch.offsets.back())();
    batch.radii = defer_if_present(radii_, first_row, batch.offsets.back())();
    if (closed_) batch.closed = closed_->flags(range.first, count);
    if (params_) params_->read(range, batch.params, batch.param_offsets);
    return batch;
  }

 private:
  Dataset degree_;
  Ragged knots_;
  Ragged points_;
  std::optional<Dataset> weights_;
  std::optional<Dataset> radii_;
  std::optional<Dataset> closed_;
  std::optional<Ragged> params_;
};

/// The segments of sketched curves.
class SegmentGroup {
 public:
  SegmentGroup(const InputFile& file, std::size_t curves)
      : kinds_(open_list(file, "/curves/segment_kinds")),
        params_(open_written(file, "/curves/segment_params")),
        offsets_(Dataset(file, "/curves/segment_offsets"), kinds_.rows(), kinds_.path(), curves) {
    params_.expect_shape({kinds_.rows(), 2});
  }

  void read(ItemRange range, CurveBatch& batch) const {
    Offsets::Run run = offsets_.read(range);
    for (const std::size_t kind : kinds_.whole_numbers(run.first_row, run.rows, std::size_t(SegmentKind::spline)))
      batch.segment_kinds.push_back(SegmentKind(kind));
    batch.segment_params = params_.defer(run.first_row, run.rows)();
    batch.segment_offsets = std::move(run.offsets);
  }

 private:
  Dataset kinds_;
  Dataset params_;
  Offsets offsets_;
};

/// A report belongs to the one kind of spline in its file.
bool holds_one_kind(const InputFile& file) { return file.has("/curves") != file.has("/surfaces"); }

class CurveSource : public RangedSource {
 public:
  CurveSource(SharedFile file, CurveGroup curves)
      : RangedSource(curves.size()),
        file_(std::move(file)),
        curves_(std::move(curves)),
        labels_(*file_, "/curves/names", curves_.size(), holds_one_kind(*file_)),
        against_(*file_, "/curves/against", curves_.size()) {
    if (file_->has("/curves/segment_offsets")) segments_.emplace(*file_, curves_.size());
  }

  Kind kind() const override { return Kind::curves; }

 private:
  std::size_t points_before(std::size_t item) const override { return curves_.offsets().at(item); }
  void check(ItemRange range) override { curves_.offsets().check(range); }

  Decode read(ItemRange range) override {
    CurveBatch batch = curves_.read(range);
    batch.against = against_.read(range);
    batch.contract = against_.contract();
    if (segments_) segments_->read(range, batch);
    batch.names = labels_.names(range);
    batch.report = labels_.report(range);
    return ready(std::move(batch));
  }

  SharedFile file_;
  CurveGroup curves_;
  Labels labels_;
  AgainstReader against_;
  std::optional<SegmentGroup> segments_;
};

/// Surfaces have loops, and loops have pieces.
class TrimGroup {
 public:
  TrimGroup(const InputFile& file, std::size_t surfaces)
      : pieces_(file, "/surfaces/trims"),
        loop_pieces_(Dataset(file, "/surfaces/trims/piece_offsets"), pieces_.size(), "/surfaces/trims/degree"),
        surface_loops_(Dataset(file, "/surfaces/trims/loop_offsets"), loop_pieces_.items(), "the list of loops",
                       surfaces),
        rule_(find_vector(file, "/surfaces/trims/rule", surfaces)) {}

  void read(ItemRange range, std::vector<Surface>& surfaces) const {
    const Offsets::Run loops = surface_loops_.read(range);
    const Offsets::Run pieces = loop_pieces_.read({loops.first_row, loops.first_row + loops.rows});
    const CurveBatch curves = pieces_.read({pieces.first_row, pieces.first_row + pieces.rows});
    const auto rules = rule_ ? rule_->whole_numbers(range.first, surfaces.size(), 1) : std::vector<std::size_t>();
    for (std::size_t i = 0; i < surfaces.size(); ++i) {
      if (rule_) surfaces[i].trim_rule = static_cast<TrimRule>(rules[i]);
      for (std::size_t loop = loops.offsets[i]; loop < loops.offsets[i + 1]; ++loop) {
        TrimLoop& chain = surfaces[i].trims.emplace_back();
        for (std::size_t k = pieces.offsets[loop]; k < pieces.offsets[loop + 1]; ++k) chain.push_back(curves[k]);
      }
    }
  }

 private:
  CurveGroup pieces_;
  Offsets loop_pieces_;
  Offsets surface_loops_;
  std::optional<Dataset> rule_;
};

class SurfaceSource : public RangedSource {
 public:
  SurfaceSource(SharedFile file, Dataset degree)
      : RangedSource(degree.rows()),
        file_(std::move(file)),
        degree_(std::move(degree)),
        shape_(*file_, "/surfaces/shape"),
        knots_u_(*file_, open_list(*file_, "/surfaces/knots_u"), "/surfaces/knots_u_offsets", degree_.rows()),
        knots_v_(*file_, open_list(*file_, "/surfaces/knots_v"), "/surfaces/knots_v_offsets", degree_.rows()),
        points_(*file_, open_control_points(*file_, "/surfaces"), "/surfaces/offsets", degree_.rows()),
        weights_(find_vector(*file_, "/surfaces/weights", points_.values.rows())),
        labels_(*file_, "/surfaces/names", degree_.rows(), holds_one_kind(*file_)) {
    degree_.expect_shape({degree_.rows(), 2});
    shape_.expect_shape({degree_.rows(), 2});
    points_.values.expect_shape({points_.values.rows(), 3});
    if (file_->has("/surfaces/trims")) trims_.emplace(*file_, degree_.rows());
  }

  Kind kind() const override { return Kind::surfaces; }

 private:
  std::size_t points_before(std::size_t item) const override { return points_.offsets.at(item); }
  void check(ItemRange range) override { points_.offsets.check(range); }

  /// Reads a ragged dataset into one member of each surface.
  static void deal(const Dataset& values, const Offsets::Run& run, std::vector<Surface>& surfaces,
                   std::vector<double> Surface::*member) {
    const std::vector<double> all = values.defer(run.first_row, run.rows)();
    const std::size_t width = values.row_size();
    for (std::size_t i = 0; i < surfaces.size(); ++i) {
      (surfaces[i].*member).assign(all.data() + run.offsets[i] * width, all.data() + run.offsets[i + 1] * width);
    }
  }

  Decode read(ItemRange range) override {
    const std::size_t count = range.last - range.first;
    SurfaceBatch batch{std::vector<Surface>(count), labels_.names(range), labels_.report(range)};
    const Offsets::Run nets = points_.offsets.read(range);
    deal(knots_u_.values, knots_u_.offsets.read(range), batch.surfaces, &Surface::knots_u);
    deal(knots_v_.values, knots_v_.offsets.read(range), batch.surfaces, &Surface::knots_v);
    deal(points_.values, nets, batch.surfaces, &Surface::control_points);
    if (weights_) deal(*weights_, nets, batch.surfaces, &Surface::weights);
    const std::vector<std::size_t> degrees = degree_.whole_numbers(range.first, count, max_degree);
    const std::vector<std::size_t> shapes = shape_.whole_numbers(range.first, count, max_samples_per_curve);
    for (std::size_t i = 0; i < count; ++i) {
      Surface& surface = batch.surfaces[i];
      surface.degree_u = static_cast<int>(degrees[2 * i]);
      surface.degree_v = static_cast<int>(degrees[2 * i + 1]);
      surface.nu = shapes[2 * i];
      surface.nv = shapes[2 * i + 1];
      if (3 * surface.nu * surface.nv != surface.control_points.size()) {
        shape_.fail(fmt::format("gives surface {} a net of {} by {}, but it has {} control points", range.first + i,
                                surface.nu, surface.nv, surface.control_points.size() / 3));
      }
      if (surface.weights == std::vector<double>(surface.weights.size(), 1)) surface.weights.clear();
    }
    if (trims_) trims_->read(range, batch.surfaces);
    return ready(std::move(batch));
  }

  SharedFile file_;
  Dataset degree_;
  Dataset shape_;
  Ragged knots_u_;
  Ragged knots_v_;
  Ragged points_;
  std::optional<Dataset> weights_;
  std::optional<TrimGroup> trims_;
  Labels labels_;
};

}  // namespace

std::unique_ptr<Source> open_curves(const SharedFile& file) {
  return std::make_unique<CurveSource>(file, CurveGroup(*file, "/curves"));
}

std::unique_ptr<Source> open_surfaces(const SharedFile& file) {
  return std::make_unique<SurfaceSource>(file, open_written(*file, "/surfaces/degree"));
}

}  // namespace batten::io::hdf5
