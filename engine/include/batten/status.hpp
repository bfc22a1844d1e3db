// How things go wrong: a status for one curve, an exception for a whole call.
#pragma once

#include <cstdint>
#include <map>
#include <stdexcept>
#include <string>
#include <vector>

#pragma GCC visibility push(default)
namespace batten {

/// The outcome for one curve or surface. The numbers are stored in files.
enum class Status : std::uint8_t {
  ok = 0,
  too_few_points = 1,
  not_finite = 2,
  tolerance_unreachable = 3,
  unstable = 4,
  invalid_curve = 5,
  no_solution = 6,
};

/// The enumerator's name, such as "not_finite".
const char* to_string(Status status);

/// What an operation says about each item of its result. Entry i of every array belongs to item i.
struct Report {
  std::vector<Status> status;
  /// Why an item failed, in words, keyed by its index. A failed item need not have an entry.
  std::map<std::size_t, std::string> reasons;
  /// Named figures such as "max_error", each with a value for every item: NaN where it has none.
  std::map<std::string, std::vector<double>> measures;
  /// Advice on the result, such as a flag that would improve it. Each message comes with the number of items that it
  /// is about, or with 0 if it is about the call as a whole. Files do not store them.
  std::map<std::string, std::size_t> notes;
  /// The same for input that was ignored or left out.
  std::map<std::string, std::size_t> warnings;
};

/// The call as a whole failed. The message is one line that names the file, the place and the cause.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// An option is out of range, or contradicts another.
class OptionError : public Error {
 public:
  using Error::Error;
};

}  // namespace batten
#pragma GCC visibility pop
