#include "batten/trim.hpp"
#include "engine/operations/operation.hpp"

namespace batten {
namespace {

class TrimOperation : public Operation {
 public:
  Signature signature() const override {
    return {"Trim surfaces with closed loops of 2D curves in their parameter space.",
            {{"SURFACES", {Kind::surfaces}}, {"loops", {Kind::curves}, true}},
            Feed::whole};
  }

  std::vector<Option> options() override {
    return {choice("rule", options_.rule, {"odd", "handed"},
                   "Keep what an odd number of loops enclose, or what lies to the left of the loops.")};
  }

  std::vector<std::string> validate() override { return {}; }

  Batch apply(std::span<Batch> inputs) const override {
    return trim(std::get<SurfaceBatch>(inputs[0]), std::get<CurveBatch>(inputs[1]), options_);
  }

 private:
  TrimOptions options_;
};

}  // namespace

std::unique_ptr<Operation> make_trim_operation() { return std::make_unique<TrimOperation>(); }

}  // namespace batten
