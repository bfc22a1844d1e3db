#pragma once

#include <string>

#include "batten/status.hpp"

namespace batten {

/// One curve or surface has no result. A batch function catches this and records it, so that the rest go on.
class Failure : public Error {
 public:
  Failure(Status status, const std::string& reason) : Error(reason), status_(status) {}
  Status status() const { return status_; }

 private:
  Status status_;
};

/// Throws the failure that item `index` already has, if any.
inline void pass_on_failure(const Report& report, std::size_t index) {
  if (index >= report.status.size() || report.status[index] == Status::ok) return;
  const auto reason = report.reasons.find(index);
  throw Failure(report.status[index], reason != report.reasons.end() ? reason->second : std::string());
}

/// Appends what `make` returns to a batch of curves or surfaces, or else the Failure that it throws.
template <class ResultBatch, class Make>
void push_or_fail(ResultBatch& batch, const Make& make) {
  try {
    batch.push_back(make());
  } catch (const Failure& failure) {
    batch.push_failure(failure.status(), failure.what());
  }
}

}  // namespace batten
