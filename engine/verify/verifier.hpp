#pragma once

#include <memory>

#include "batten/verify.hpp"
#include "engine/operations/operation.hpp"

namespace batten {

/// `verify` as an operation on samples and curves. It is not in the registry, since its result is not for writing:
/// the curves, with a failed status and a reason on just those that break the contract.
std::unique_ptr<Operation> make_verifier();

/// Judges a valid curve by clauses 1, 2 and 5 of the contract, which say nothing of its ends and knots.
Verdict verify_course(const SampleBatch& one_curve, const Curve& curve, double tol, Against against);

}  // namespace batten
