#include "io/files/file_chain.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <atomic>

#include "engine/core/batches.hpp"
#include "io/files/projected.hpp"
#include "io/files/sources.hpp"

namespace batten {
namespace {

/// A file up to this size is decoded in the serial stage, where it can be joined with its neighbours.
constexpr double small_file_bytes = 1 << 20;

struct ChainLink {
  std::filesystem::path path;
  Share share;
  double bytes = 0;  ///< Of that share.
};

/// The files that overlap a share of all their bytes, each with its own part.
std::vector<ChainLink> links_within(const Paths& files, Share share) {
  std::vector<double> starts{0};
  for (const std::filesystem::path& file : files) {
    std::error_code unknown;
    const std::uintmax_t size = file_size(file, unknown);
    starts.push_back(starts.back() + (unknown ? 1 : static_cast<double>(size) + 1));
  }
  std::vector<ChainLink> links;
  for (std::size_t i = 0; i < files.size(); ++i) {
    const double bytes = starts[i + 1] - starts[i];
    const auto local = [&](double at) { return std::clamp((at * starts.back() - starts[i]) / bytes, 0.0, 1.0); };
    const Share part{local(share.from), local(share.to)};
    if (part.from < part.to) links.push_back({files[i], part, bytes * (part.to - part.from)});
  }
  return links;
}

class FileChain : public Source {
 public:
  FileChain(std::vector<ChainLink> links, Reading reading, std::string units)
      : links_(std::move(links)), reading_(std::move(reading)), units_(std::move(units)) {
    for (const ChainLink& link : links_) total_bytes_ += link.bytes;
  }

  Kind kind() const override { return reading_.kinds.front(); }

  double progress() const override {
    if (index_ == links_.size()) return 1;
    return (done_bytes_ + (open_ ? open_->progress() * links_[index_].bytes : 0)) / total_bytes_;
  }

  Decode next(std::size_t points) override {
    std::optional<Batch> joined;
    for (std::size_t held = 0; held < points && (waiting_ || advance(points));) {
      if (links_[index_].bytes > small_file_bytes) {
        if (joined) break;
        return std::exchange(waiting_, {});
      }
      Batch batch = std::exchange(waiting_, {})();
      if (item_count(batch) == 0) continue;
      if (joined && !same_columns(*joined, batch)) {
        waiting_ = ready(std::move(batch));
        break;
      }
      held += point_count(batch) + item_count(batch);
      if (joined) {
        append(*joined, batch);
      } else {
        joined = std::move(batch);
      }
    }
    return joined ? ready(std::move(*joined)) : Decode();
  }

 private:
  /// Puts the next batch of any file in `waiting_`. False at the end.
  bool advance(std::size_t points) {
    for (; index_ < links_.size(); done_bytes_ += links_[index_++].bytes, open_.reset()) {
      const ChainLink& link = links_[index_];
      if (!open_) open(link);
      if (Decode decode = open_->next(points)) {
        waiting_ = [this, &link, keep = open_, decode = std::move(decode)] { return adopt(decode(), link.path); };
        return true;
      }
    }
    return false;
  }

  void open(const ChainLink& link) {
    OpenedFile opened = open_inputs({link.path}, reading_, link.share);
    if (!opened.units.empty() && !units_.empty() && opened.units != units_) {
      throw Error(fmt::format("{}: is in {}, but the first file is in {}", link.path.string(), opened.units, units_));
    }
    open_ = std::move(opened.source);
  }

  Batch adopt(Batch batch, const std::filesystem::path& path) {
    const int dim = dimension_of(batch);
    int settled = 0;
    if (point_count(batch) > 0 && !dim_.compare_exchange_strong(settled, dim) && settled != dim) {
      throw Error(fmt::format("{}: has {} dimensions, but another input has {}", path.string(), dim, settled));
    }
    if (reading_.name_by_file && names_of(batch).empty()) {
      names_of(batch).assign(item_count(batch), name_after(path));
    }
    return batch;
  }

  std::vector<ChainLink> links_;
  Reading reading_;
  std::string units_;
  std::size_t index_ = 0;
  std::shared_ptr<Source> open_;
  Decode waiting_;  ///< From the open file.
  double total_bytes_ = 0;
  double done_bytes_ = 0;
  std::atomic<int> dim_ = 0;
};

}  // namespace

OpenedFile open_file_chain(const Paths& files, const Reading& reading, Share share) {
  OpenedFile first = open_input(
      files.front(),
      {.kinds = reading.kinds, .options = reading.options, .among_others = true, .all_faces = reading.all_faces});
  Reading settled = reading;
  settled.among_others = true;
  if (!first.origin.empty() && reading.options.origin.empty()) {
    settled.options.origin = first.origin;
    if (reading.warn) reading.warn(describe_projection(describe_paths(files), first.origin));
  }
  settled.kinds = {first.source->kind()};
  first.source = std::make_unique<FileChain>(links_within(files, share), std::move(settled), first.units);
  return first;
}

}  // namespace batten
