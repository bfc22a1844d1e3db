#pragma once

#include <cstddef>
#include <map>
#include <vector>

namespace batten::io::report {

/// The values above `lower`, up to and including `upper`.
struct Bin {
  double lower = 0;
  double upper = 0;
  std::size_t count = 0;
};

struct Histogram {
  std::vector<Bin> bins;  ///< The first also holds all that lies below it.
  bool logarithmic = false;
};

/// Counts values in bounded memory, each rounded up to three digits. Bins end on such numbers, so their counts are
/// exact. Values that are negative or not finite are left out.
class Tally {
 public:
  void add(double value);

  std::size_t size() const { return size_; }
  double largest() const { return largest_; }

  /// The value that `share` of all do not exceed, to three digits.
  double quantile(double share) const;

  /// A few dozen bins. With `whole`, they end on whole numbers.
  Histogram histogram(bool whole) const;

 private:
  std::map<double, std::size_t> counts_;
  std::size_t size_ = 0;
  double largest_ = 0;
};

}  // namespace batten::io::report
