// Eight bytes of options, then samples of three bytes a coordinate. The oracle is verify, with every clause of the
// contract, pins, and samples that share a parameter.
#include <cmath>

#include "batten/verify.hpp"
#include "tests/fuzz/harness.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace batten;
  if (size < 8 || size > 400) return 0;
  FitOptions options{.tol = std::exp2(data[0] / 10.0 - 8),
                     .effort = data[1] == 255 ? Effort::best : Effort(data[1] % 2),
                     .degree = data[2] < 128 ? 3 : 1 + data[2] % 7,
                     .against = Against(data[3] % 3),
                     .closed = Closed(data[4] % 3)};
  if (data[5] < 90) options.corners = 2 * data[5];
  SampleBatch samples;
  samples.dim = 1 + data[6] % 4;
  const double offset = (data[7] & 1) != 0 ? 5e6 : 0;
  const std::size_t row_bytes = 3 * samples.dim;
  for (const std::uint8_t* row = data + 8; row + row_bytes <= data + size; row += row_bytes) {
    for (const std::uint8_t* bytes = row; bytes < row + row_bytes; bytes += 3) {
      samples.points.push_back(offset + bytes[0] * 16.0 + bytes[1] / 16.0 + bytes[2] / 4096.0);
      if ((data[7] & 2) != 0) samples.tangents.push_back(bytes[2] - 127.5);
    }
    samples.params.push_back((samples.params.empty() ? 0 : samples.params.back()) +
                             ((data[7] & 8) != 0 ? row[2] % 4 : 1 + row[2]));
    if ((data[7] & 16) != 0) samples.pinned.push_back(row[1] % 4 == 0 ? 1 : 0);
    if ((data[7] & 4) != 0) samples.radii.push_back(row[1]);
  }
  samples.offsets.push_back(samples.params.size());

  const VerifyOptions contract{options.tol, {}, options.against, options.corners, options.closed};
  const Verdict verdict = verify(samples, fit(samples, options), contract)[0];
  fuzz::require(verdict.holds(), verdict.reason);
  return 0;
}
