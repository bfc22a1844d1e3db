#include "batten/io.hpp"

#include "engine/core/batches.hpp"
#include "engine/pipeline/memory.hpp"
#include "engine/pipeline/pipeline.hpp"
#include "io/files/input.hpp"
#include "io/files/output.hpp"

namespace batten {

Contents read(const std::filesystem::path& path, std::optional<Kind> kind, const ReadOptions& options,
              const Warn& warn) {
  const Reading reading{kind ? std::vector{*kind} : all_kinds(), options, warn};
  const OpenedFile opened = open_inputs(list_files({path}, warn), reading);
  return {read_all(*opened.source), opened.units};
}

void write(const std::filesystem::path& path, const Batch& batch, const WriteOptions& options, const Warn& warn) {
  check_layout(batch);
  Output output(path, options, {}, warn);
  MemorySource source(std::shared_ptr<const Batch>(std::shared_ptr<void>(), &batch));
  run_pipeline({.inputs = {{&source, {}}},
                .work = [](std::span<Batch> inputs) { return std::move(inputs.front()); },
                .sink = &output});
  output.finish();
  output.commit();
}

}  // namespace batten
