#include <algorithm>

#include "engine/operations/operation.hpp"

namespace batten {

#define BATTEN_OPERATION(name) std::unique_ptr<Operation> make_##name##_operation();
#include "operations.inc"
#undef BATTEN_OPERATION

std::vector<std::string> operation_names() {
  std::vector<std::string> names;
#define BATTEN_OPERATION(name) names.emplace_back(#name);
#include "operations.inc"
#undef BATTEN_OPERATION
  std::sort(names.begin(), names.end());
  return names;
}

std::unique_ptr<Operation> make_operation([[maybe_unused]] std::string_view name) {
#define BATTEN_OPERATION(known) \
  if (name == #known) return make_##known##_operation();
#include "operations.inc"
#undef BATTEN_OPERATION
  return nullptr;
}

}  // namespace batten
