// Four bytes of options, then samples of two bytes a coordinate. The oracle is verify.
#include <cmath>

#include "batten/sketch.hpp"
#include "batten/verify.hpp"
#include "tests/fuzz/harness.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace batten;
  if (size < 4 || size > 300) return 0;
  const SketchOptions options{.tol = std::exp2(data[0] / 16.0 - 8),
                              .against = Against(data[1] % 2),
                              .closed = Closed(data[2] % 3),
                              .splines = (data[3] & 1) != 0};
  SampleBatch samples{.dim = (data[3] & 2) != 0 ? 3 : 2};
  const double offset = (data[3] & 4) != 0 ? 5e6 : 0;
  const std::size_t row_bytes = 2 * samples.dim;
  for (const std::uint8_t* row = data + 4; row + row_bytes <= data + size; row += row_bytes) {
    for (const std::uint8_t* bytes = row; bytes < row + row_bytes; bytes += 2)
      samples.points.push_back(offset + bytes[0] + bytes[1] / 256.0);
    if ((data[3] & 8) != 0) samples.pinned.push_back(row[1] % 8 == 0 ? 1 : 0);
  }
  samples.offsets.push_back(samples.points.size() / samples.dim);

  const Verdict verdict = verify(samples, sketch(samples, options), {.tol = options.tol, .closed = options.closed})[0];
  fuzz::require(verdict.holds(), verdict.reason);
  return 0;
}
