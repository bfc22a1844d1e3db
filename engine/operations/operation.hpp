// A batch function with its options, in the one form that the command line, job files and Python all run.
// registry.cpp lists the operations.
#pragma once

#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "batten/batch.hpp"
#include "engine/operations/option.hpp"

namespace batten {

/// One input of an operation.
struct Input {
  std::string name;         ///< "IN" or "SECOND" for a positional argument; "targets" for the flag --targets.
  std::vector<Kind> kinds;  ///< What it takes. From a file that holds several kinds, the first of these is read.
  bool flag = false;
  bool optional = false;  ///< An absent input is left off the end of the inputs that `apply` gets.
};

/// How the inputs are cut into calls of Operation::apply.
enum class Feed {
  /// Any run of items, the same run of each input. The result has one item for each, whatever the cut.
  itemwise,
  /// One call with the whole of every input. The operation may run its own loops in parallel.
  whole,
};

struct Signature {
  std::string summary;  ///< One sentence for the help.
  std::vector<Input> inputs;
  Feed feed = Feed::itemwise;
};

class Operation {
 public:
  virtual ~Operation() = default;

  virtual Signature signature() const = 0;

  /// The options, tied to this object.
  virtual std::vector<Option> options() = 0;

  /// Throws OptionError if the options break a constraint. Otherwise fills in defaults that depend on other options,
  /// and returns what the user should be told about them.
  virtual std::vector<std::string> validate() = 0;

  /// About how many times larger than an input of this kind the result can be. Batches are cut that much smaller.
  virtual double growth(Kind /*input*/) const { return 1; }

  /// Does the work, and may be called from several threads at once. It may move from `inputs`.
  virtual Batch apply(std::span<Batch> inputs) const = 0;
};

/// The names of all operations, sorted.
std::vector<std::string> operation_names();

/// A new operation with default options, or null if there is none of that name.
std::unique_ptr<Operation> make_operation(std::string_view name);

}  // namespace batten
