#include "engine/clean/clean.hpp"
#include "engine/clean/noise_option.hpp"
#include "engine/operations/operation.hpp"

namespace batten {
namespace {

class CleanOperation final : public Operation {
 public:
  Signature signature() const override {
    return {"Drop the outliers of noisy samples, and move the rest onto the shape that they measure.",
            {{"IN", {Kind::samples}}}};
  }

  std::vector<Option> options() override {
    return {
        engine::clean::noise_option(options_.noise,
                                    "The standard deviation in each coordinate. auto estimates it for each curve"),
        option("corners", options_.corners, "Keep a sharp corner where the shape turns by more than this many degrees"),
        choice("closed", options_.closed, {"auto", "yes", "no"}, "Which curves are closed"),
    };
  }

  std::vector<std::string> validate() override {
    engine::clean::validate(options_);
    return {};
  }

  Batch apply(std::span<Batch> inputs) const override {
    return engine::clean::clean_batch(std::get<SampleBatch>(inputs[0]), options_);
  }

 private:
  CleanOptions options_;
};

}  // namespace

std::unique_ptr<Operation> make_clean_operation() { return std::make_unique<CleanOperation>(); }

}  // namespace batten
