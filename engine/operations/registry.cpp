// The table of operations. Each is also a command, a job step and a Python function.
#include <algorithm>

#include "engine/operations/operation.hpp"

namespace batten {

std::unique_ptr<Operation> make_blend_operation();
std::unique_ptr<Operation> make_clean_operation();
std::unique_ptr<Operation> make_convert_operation();
std::unique_ptr<Operation> make_eval_operation();
std::unique_ptr<Operation> make_extend_operation();
std::unique_ptr<Operation> make_fit_operation();
std::unique_ptr<Operation> make_hermite_operation();
std::unique_ptr<Operation> make_interpolate_operation();
std::unique_ptr<Operation> make_loft_operation();
std::unique_ptr<Operation> make_sketch_operation();
std::unique_ptr<Operation> make_slice_operation();
std::unique_ptr<Operation> make_surface_operation();
std::unique_ptr<Operation> make_trim_operation();

namespace {

struct NamedOperation {
  std::string_view name;
  std::unique_ptr<Operation> (*make)();
};

// clang-format off
constexpr NamedOperation all_operations[] = {
    {"blend", make_blend_operation},
    {"clean", make_clean_operation},
    {"convert", make_convert_operation},
    {"eval", make_eval_operation},
    {"extend", make_extend_operation},
    {"fit", make_fit_operation},
    {"hermite", make_hermite_operation},
    {"interpolate", make_interpolate_operation},
    {"loft", make_loft_operation},
    {"sketch", make_sketch_operation},
    {"slice", make_slice_operation},
    {"surface", make_surface_operation},
    {"trim", make_trim_operation},
};
// clang-format on

}  // namespace

std::vector<std::string> operation_names() {
  std::vector<std::string> names;
  for (const NamedOperation& operation : all_operations) names.emplace_back(operation.name);
  std::sort(names.begin(), names.end());
  return names;
}

std::unique_ptr<Operation> make_operation(std::string_view name) {
  for (const NamedOperation& operation : all_operations) {
    if (operation.name == name) return operation.make();
  }
  return nullptr;
}

}  // namespace batten
