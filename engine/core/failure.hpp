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
