// Keeping a few items of a stream. An item is made only if it is kept.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

namespace batten::io::report {

/// Items at even steps through the stream: all of them, or between half of `capacity` and `capacity`.
template <class Item>
class Spread {
 public:
  explicit Spread(std::size_t capacity) : capacity_(capacity) {}

  template <class Make>
  void offer(const Make& make) {
    if (seen_++ % step_ != 0) return;
    items_.push_back(make());
    if (items_.size() > capacity_) halve();
  }

  void halve() {
    for (std::size_t i = 2; i < items_.size(); i += 2) items_[i / 2] = std::move(items_[i]);
    items_.resize((items_.size() + 1) / 2);
    step_ *= 2;
  }

  const std::vector<Item>& items() const { return items_; }
  std::size_t seen() const { return seen_; }

 private:
  std::vector<Item> items_;
  std::size_t capacity_;
  std::size_t seen_ = 0;
  std::size_t step_ = 1;
};

/// The items with the highest scores, from the highest. Of equals, the earlier wins. NaN is no score.
template <class Item>
class Highest {
 public:
  explicit Highest(std::size_t capacity) : capacity_(capacity) {}

  template <class Make>
  void offer(double score, const Make& make) {
    if (std::isnan(score) || (scores_.size() == capacity_ && score <= scores_.back())) return;
    const auto place = std::upper_bound(scores_.begin(), scores_.end(), score, std::greater()) - scores_.begin();
    scores_.insert(scores_.begin() + place, score);
    items_.insert(items_.begin() + place, make());
    if (items_.size() <= capacity_) return;
    scores_.pop_back();
    items_.pop_back();
  }

  const std::vector<Item>& items() const { return items_; }

 private:
  std::vector<Item> items_;
  std::vector<double> scores_;
  std::size_t capacity_;
};

}  // namespace batten::io::report
