#include "io/hdf5/labels.hpp"

#include "engine/pipeline/ranged_source.hpp"

namespace batten::io::hdf5 {

Labels::Labels(const InputFile& file, const std::string& names, std::size_t items, bool with_report)
    : names_(find_labels(file, names, items, Dataset::Holds::text)) {
  if (with_report && file.has_group("/report")) open_report(file, items);
}

void Labels::open_report(const InputFile& file, std::size_t items) {
  const Lock lock;
  status_ = find_vector(file, "/report/status", items);
  for (const std::string& name : file.list("/report")) {
    const Handle object = file.open("/report/" + name);
    if (name == "status" || H5Iget_type(object) != H5I_DATASET) continue;
    if (H5Tget_class(Handle(H5Dget_type(object))) != H5T_FLOAT) continue;
    Dataset measure(file, "/report/" + name);
    if (measure.shape() == Shape{items}) measures_.emplace_back(name, std::move(measure));
  }
  failed_ = Dataset::find(file, "/failures/index");
  if (!failed_) return;
  failed_->expect_vector();
  if (failed_->rows() > items) failed_->fail("lists more failures than there are curves");
  reasons_ = find_vector(file, "/failures/reason", failed_->rows(), Dataset::Holds::text);
}

std::vector<std::string> Labels::names(ItemRange range) const {
  return names_ ? names_->texts(range.first, range.last - range.first) : std::vector<std::string>();
}

Report Labels::report(ItemRange range) const {
  const std::size_t count = range.last - range.first;
  Report report;
  if (status_) {
    for (const std::size_t code : status_->whole_numbers(range.first, count, UINT8_MAX)) {
      report.status.push_back(static_cast<Status>(code));
    }
  }
  for (const auto& [name, measure] : measures_) report.measures[name] = measure.reals(range.first, count);
  if (!failed_ || !reasons_) return report;
  const Dataset& failed = *failed_;
  const auto first_failure_from = [&](std::size_t row, std::size_t item) {
    return first_index_where(row, failed.rows(), [&](std::size_t i) { return failed.whole_numbers(i, 1)[0] >= item; });
  };
  const std::size_t first = first_failure_from(0, range.first);
  const std::size_t failures = first_failure_from(first, range.last) - first;
  const std::vector<std::size_t> items = failed.whole_numbers(first, failures);
  std::vector<std::string> reasons = reasons_->texts(first, failures);
  for (std::size_t i = 0; i < failures; ++i) {
    if (items[i] < range.first || items[i] >= range.last) failed.fail("is not in ascending order");
    report.reasons[items[i] - range.first] = std::move(reasons[i]);
  }
  return report;
}

}  // namespace batten::io::hdf5
