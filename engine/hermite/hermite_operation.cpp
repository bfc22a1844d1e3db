#include "engine/hermite/hermite.hpp"
#include "engine/operations/operation.hpp"

namespace batten {
namespace {

class HermiteOperation : public Operation {
 public:
  Signature signature() const override {
    return {"Turn points with first derivatives into cubic B-splines of the same shape.", {{"IN", {Kind::samples}}}};
  }

  std::vector<Option> options() override {
    return {option("tol", options_.tol, "How far removing knots may move a curve. 0 allows rounding only.")};
  }

  std::vector<std::string> validate() override {
    engine::hermite::validate(options_);
    return {};
  }

  Batch apply(std::span<Batch> inputs) const override {
    return engine::hermite::hermite_batch(std::get<SampleBatch>(inputs[0]), options_);
  }

 private:
  HermiteOptions options_;
};

}  // namespace

std::unique_ptr<Operation> make_hermite_operation() { return std::make_unique<HermiteOperation>(); }

}  // namespace batten
