// batten's own JSON: one object with a list of samples, curves or surfaces.
#include <fmt/core.h>

#include "engine/core/batches.hpp"
#include "io/json/json_encode.hpp"
#include "io/json/json_reader.hpp"
#include "io/text/output_file.hpp"

namespace batten {
namespace {

class JsonSink : public Sink {
 public:
  explicit JsonSink(const WriteRequest& request) : request_(request), file_(request.target, request.path.string()) {}

  Write encode(const Batch& batch) override {
    const Kind kind = kind_of(batch);
    if (kind == Kind::grids || kind == Kind::meshes) {
      throw Error(fmt::format("{}: batten cannot write {} as JSON", request_.path.string(), kind_name(kind)));
    }
    return [this, kind, items = encode_json_items(batch)] {
      if (file_.size() == 0) file_.write(json_opening(request_, kind));
      if (!items.empty()) file_.write(std::string_view(items).substr(std::exchange(first_, false) ? 1 : 0));
    };
  }

  void finish() override {
    if (file_.size() == 0) file_.write(json_opening(request_, Kind::curves));
    file_.write("\n]}\n");
    file_.close();
  }

 private:
  WriteRequest request_;
  OutputFile file_;
  bool first_ = true;
};

}  // namespace

Format json_format() {
  return {
      "JSON", {".json"}, read_json, [](const WriteRequest& request) { return std::make_unique<JsonSink>(request); }};
}

}  // namespace batten
