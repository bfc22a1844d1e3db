#include "io/hdf5/sink.hpp"

#include <algorithm>
#include <limits>

#include "engine/core/batches.hpp"
#include "engine/curves/segments.hpp"
#include "io/hdf5/against.hpp"
#include "io/hdf5/attributes.hpp"
#include "io/hdf5/table_writer.hpp"

namespace batten::io::hdf5 {
namespace {

constexpr double absent_value = std::numeric_limits<double>::quiet_NaN();

Handle status_type() {
  Handle type(H5Tenum_create(H5T_NATIVE_UINT8));
  for (std::uint8_t code = 0; code <= static_cast<std::uint8_t>(Status::no_solution); ++code) {
    H5Tenum_insert(type, to_string(static_cast<Status>(code)), &code);
  }
  return type;
}

/// How many items and points of one group are written.
struct Written {
  std::size_t items = 0;
  std::size_t rows = 0;
};

class Hdf5Sink : public Sink {
 public:
  explicit Hdf5Sink(const WriteRequest& request) : name_(request.path.string()), table_(request) {
    Attributes attributes{{"format", std::string("batten")}, {"format_version", format_version}};
    if (!request.units.empty()) attributes.emplace_back("units", request.units);
    for (const auto& option : request.options) {
      if (option.first == "against") asked_against_ = option.second;
      if (option.first != "against" && option.first != "contract") attributes.push_back(option);
    }
    write_attributes(table_.file(), attributes, name_ + ": cannot write");
  }

  Write encode(const Batch& batch) override {
    const auto* curves = std::get_if<CurveBatch>(&batch);
    return
        [this, &batch,
         segments = curves != nullptr && !curves->segment_kinds.empty() ? segment_arrays(*curves) : SegmentArrays()] {
          const Lock lock;
          if (kind_.value_or(kind_of(batch)) != kind_of(batch))
            throw Error(name_ + ": one file holds one kind of data");
          kind_ = kind_of(batch);
          write_labels(batch);
          if (kind_ == Kind::curves) write_segments(std::get<CurveBatch>(batch), segments);
          std::visit([this](const auto& items) { this->write_items(items); }, batch);
        };
  }

  void finish() override {
    const Lock lock;
    for (const auto& [path, dim] : pointless_) {
      if (!table_.has(path)) table_.append(path, H5T_NATIVE_DOUBLE, nullptr, 0, {dim > 0 ? dim : 3});
    }
    if (kind_ == Kind::grids && main_.items == 0) table_.append("/points", H5T_NATIVE_DOUBLE, nullptr, 0, {2, 2, 3});
    write_measuring();
    table_.close();
  }

 private:
  /// What the batches say stands above the option that was given. That of an earlier fit says nothing of samples.
  void write_measuring() {
    const std::optional<std::string> said = against_.word();
    Attributes attributes{{"against", said                     ? OptionValue(*said)
                                      : kind_ == Kind::samples ? OptionValue()
                                                               : asked_against_}};
    if (contract_ > 1) attributes.emplace_back("contract", std::int64_t{contract_});
    write_attributes(table_.file(), attributes, name_ + ": cannot write");
  }

  /// Appends an optional column of `rows` rows after `before` others. Where it is absent, it holds `absent`.
  void write_optional(const std::string& path, const std::vector<double>& values, std::size_t before, std::size_t rows,
                      std::vector<double> absent, const Shape& each = {}) {
    if (!values.empty()) {
      optional_.try_emplace(path, std::move(absent), each);
      table_.pad(path, H5T_NATIVE_DOUBLE, optional_[path].first.data(), before, each);
      table_.append(path, H5T_NATIVE_DOUBLE, values.data(), rows, each);
    } else if (const auto known = optional_.find(path); known != optional_.end()) {
      table_.pad(path, H5T_NATIVE_DOUBLE, known->second.first.data(), before + rows, known->second.second);
    }
  }

  void write_points(const std::string& path, const std::vector<double>& points, int dim, Written& written) {
    if (points.empty()) {
      if (pointless_[path] == 0) pointless_[path] = dim;
      return;
    }
    table_.append(path, H5T_NATIVE_DOUBLE, points.data(), points.size() / dim, {static_cast<hsize_t>(dim)});
    written.rows += points.size() / dim;
  }

  void write_labels(const Batch& batch) {
    const Kind kind = kind_of(batch);
    const bool splines = kind == Kind::curves || kind == Kind::surfaces;
    const std::string names = splines ? "/" + std::string(kind_name(kind)) + "/names" : "/names";
    const std::size_t before = main_.items;
    const std::size_t count = item_count(batch);
    if (!names_of(batch).empty() || table_.has(names)) {
      const char* unnamed = "";
      table_.pad(names, text_type(), static_cast<const void*>(&unnamed), before);
      table_.append(names, names_of(batch));
      table_.pad(names, text_type(), static_cast<const void*>(&unnamed), before + count);
    }
    const Report& report = report_of(batch);
    if (splines || !report.status.empty() || table_.has("/report/status")) {
      const Handle type = status_type();
      const Status ok = Status::ok;
      table_.pad("/report/status", type, &ok, before);
      table_.append("/report/status", type, report.status.data(), report.status.size());
      table_.pad("/report/status", type, &ok, before + count);
    }
    write_measures(report, before, count);
    write_failures(report, before);
  }

  void write_measures(const Report& report, std::size_t before, std::size_t count) {
    for (const auto& [name, values] : report.measures) {
      measures_.insert("/report/" + name);
      table_.pad("/report/" + name, H5T_NATIVE_DOUBLE, &absent_value, before);
      table_.append("/report/" + name, values);
    }
    for (const std::string& path : measures_) table_.pad(path, H5T_NATIVE_DOUBLE, &absent_value, before + count);
  }

  void write_failures(const Report& report, std::size_t before) {
    if (report.reasons.empty()) return;
    std::vector<std::size_t> items;
    std::vector<std::string> reasons;
    for (const auto& [index, reason] : report.reasons) {
      items.push_back(before + index);
      reasons.push_back(reason);
    }
    table_.append("/failures/index", items);
    table_.append("/failures/reason", reasons);
  }

  void write_items(const SampleBatch& samples) {
    const std::size_t before = main_.rows;
    const std::size_t rows = samples.offsets.back();
    const hsize_t dim = samples.dim;
    const hsize_t orders = samples.derivative_count;
    const hsize_t weights = samples.weight_count;
    std::vector<double> unit_weight(std::max<hsize_t>(weights, 1), 0);
    unit_weight[0] = 1;
    write_points("/points", samples.points, samples.dim, main_);
    table_.append_offsets("/offsets", samples.offsets, main_.items);
    table_.append("/closed", closed_flags(samples));
    write_optional("/params", samples.params, before, rows, {absent_value});
    write_optional("/radii", samples.radii, before, rows, {0});
    write_optional("/tangents", samples.tangents, before, rows, std::vector<double>(dim, absent_value), {dim});
    write_optional("/derivatives", samples.derivatives, before, rows, std::vector<double>(orders * dim, absent_value),
                   {orders, dim});
    write_optional("/weights", samples.weights, before, rows, unit_weight, weights > 1 ? Shape{weights} : Shape{});
    if (!samples.pinned.empty() || table_.has("/pinned")) {
      const std::uint8_t is_free = 0;
      table_.pad("/pinned", H5T_NATIVE_UINT8, &is_free, before);
      table_.append("/pinned", samples.pinned);
      table_.pad("/pinned", H5T_NATIVE_UINT8, &is_free, before + rows);
    }
    against_.append(table_, "/against", samples.against, samples.size());
    main_.items += samples.size();
  }

  void write_curves(const std::string& group, const CurveBatch& curves, Written& written) {
    const std::size_t before = written.rows;
    table_.append(group + "/degree", curves.degree);
    table_.append(group + "/knots", curves.knots);
    table_.append_offsets(group + "/knot_offsets", curves.knot_offsets, written.items);
    write_points(group + "/control_points", curves.control_points, curves.dim, written);
    table_.append_offsets(group + "/offsets", curves.offsets, written.items);
    write_optional(group + "/weights", curves.weights, before, curves.offsets.back(), {1});
    write_optional(group + "/radii", curves.radii, before, curves.offsets.back(), {0});
    table_.append(group + "/closed", curves.closed);
    if (!curves.param_offsets.empty()) {
      table_.append(group + "/params", curves.params);
      table_.append_offsets(group + "/param_offsets", curves.param_offsets, written.items);
    }
    written.items += curves.size();
    const std::uint8_t open = 0;
    table_.pad(group + "/closed", H5T_NATIVE_UINT8, &open, written.items);
    if (table_.has(group + "/params")) table_.append_offsets(group + "/param_offsets", {0}, written.items);
  }

  void write_items(const CurveBatch& curves) {
    if (curves.size() > 0 || main_.items == 0)
      contract_ = std::min(main_.items > 0 ? contract_ : curves.contract, curves.contract);
    against_.append(table_, "/curves/against", curves.against, curves.size());
    write_curves("/curves", curves, main_);
  }

  /// The ends, centres and radii are for other programs. batten measures them on the curves again.
  void write_segments(const CurveBatch& curves, const SegmentArrays& arrays) {
    if (curves.segment_offsets.empty()) {
      if (table_.has("/curves/segment_offsets"))
        table_.append_offsets("/curves/segment_offsets", {0}, main_.items + curves.size());
      return;
    }
    const std::size_t count = curves.segment_kinds.size();
    table_.append_offsets("/curves/segment_offsets", curves.segment_offsets, main_.items);
    table_.append("/curves/segment_kinds", H5T_NATIVE_UINT8, curves.segment_kinds.data(), count);
    table_.append("/curves/segment_params", H5T_NATIVE_DOUBLE, curves.segment_params.data(), count, {2});
    if (count == 0) return;

    const hsize_t dim = curves.dim;
    table_.append("/curves/segment_ends", H5T_NATIVE_DOUBLE, arrays.ends.data(), count, {2, dim});
    table_.append("/curves/segment_centres", H5T_NATIVE_DOUBLE, arrays.centres.data(), count, {dim});
    table_.append("/curves/segment_normals", H5T_NATIVE_DOUBLE, arrays.normals.data(), count, {3});
    table_.append("/curves/segment_radii", arrays.radii);
    table_.append("/curves/segment_sweeps", arrays.sweeps);
  }

  /// One member of every surface, joined, with its offsets in rows of `width` values.
  std::vector<double> gather(const SurfaceBatch& batch, std::vector<double> Surface::*member, std::size_t width,
                             const std::string& offsets_path) {
    std::vector<double> all;
    std::vector<std::size_t> offsets{0};
    for (const Surface& surface : batch.surfaces) {
      all.insert(all.end(), (surface.*member).begin(), (surface.*member).end());
      offsets.push_back(all.size() / width);
    }
    table_.append_offsets(offsets_path, offsets, main_.items);
    return all;
  }

  void write_items(const SurfaceBatch& batch) {
    std::vector<int> degrees;
    std::vector<std::size_t> shapes;
    std::vector<double> weights;
    std::size_t rows = 0;
    for (const Surface& surface : batch.surfaces) {
      degrees.insert(degrees.end(), {surface.degree_u, surface.degree_v});
      shapes.insert(shapes.end(), {surface.nu, surface.nv});
      if (!surface.weights.empty()) weights.resize(rows, 1);
      weights.insert(weights.end(), surface.weights.begin(), surface.weights.end());
      rows += surface.nu * surface.nv;
    }
    if (!weights.empty()) weights.resize(rows, 1);
    table_.append("/surfaces/degree", native_type<int>(), degrees.data(), batch.size(), {2});
    table_.append("/surfaces/shape", native_type<std::size_t>(), shapes.data(), batch.size(), {2});
    table_.append("/surfaces/knots_u", gather(batch, &Surface::knots_u, 1, "/surfaces/knots_u_offsets"));
    table_.append("/surfaces/knots_v", gather(batch, &Surface::knots_v, 1, "/surfaces/knots_v_offsets"));
    write_optional("/surfaces/weights", weights, main_.rows, rows, {1});
    write_points("/surfaces/control_points", gather(batch, &Surface::control_points, 3, "/surfaces/offsets"), 3, main_);
    write_trims(batch);
    main_.items += batch.size();
  }

  void write_trims(const SurfaceBatch& batch) {
    CurveBatch pieces{.dim = 2};
    std::vector<std::size_t> piece_offsets{0};
    std::vector<std::size_t> loop_offsets{0};
    std::vector<TrimRule> rules;
    for (const Surface& surface : batch.surfaces) {
      for (const TrimLoop& loop : surface.trims) {
        for (const Curve& piece : loop) pieces.push_back(piece);
        piece_offsets.push_back(pieces.size());
      }
      loop_offsets.push_back(piece_offsets.size() - 1);
      rules.push_back(surface.trims.empty() ? TrimRule::odd : surface.trim_rule);
    }
    if (loops_ + loop_offsets.back() == 0) return;
    const TrimRule odd = TrimRule::odd;
    table_.pad("/surfaces/trims/rule", native_type<TrimRule>(), &odd, main_.items);
    table_.append("/surfaces/trims/rule", rules);
    table_.append_offsets("/surfaces/trims/loop_offsets", loop_offsets, main_.items);
    table_.append_offsets("/surfaces/trims/piece_offsets", piece_offsets, loops_);
    write_curves("/surfaces/trims", pieces, pieces_);
    loops_ += loop_offsets.back();
  }

  void write_items(const GridBatch& batch) {
    for (const Grid& grid : batch.grids) {
      table_.append("/points", H5T_NATIVE_DOUBLE, grid.points.data(), 1, {grid.nu, grid.nv, 3});
    }
    main_.items += batch.size();
  }

  void write_items(const MeshBatch& /*batch*/) const {
    throw Error(name_ + ": HDF5 files hold no meshes; write .stl, .obj or .ply");
  }

  std::string name_;
  TableWriter table_;
  std::optional<Kind> kind_;
  Written main_;
  Written pieces_;
  OptionValue asked_against_;
  AgainstWriter against_;
  int contract_ = 1;
  std::size_t loops_ = 0;
  std::map<std::string, std::pair<std::vector<double>, Shape>> optional_;  ///< The absent row of each, and its shape.
  std::set<std::string> measures_;
  std::map<std::string, hsize_t> pointless_;  ///< The dimension that batches without points claim, which may be wrong.
};

}  // namespace

std::unique_ptr<Sink> open_sink(const WriteRequest& request) {
  const Lock lock;
  return std::make_unique<Hdf5Sink>(request);
}

}  // namespace batten::io::hdf5
