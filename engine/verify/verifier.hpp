#pragma once

#include <memory>

#include "engine/operations/operation.hpp"

namespace batten {

/// `verify` as an operation on samples and curves. It is not in the registry, since its result is not for writing:
/// the curves, with a failed status and a reason on just those that break the contract.
std::unique_ptr<Operation> make_verifier();

}  // namespace batten
