#include "engine/fit/solve.hpp"

#include <algorithm>
#include <span>
#include <tuple>

#include "engine/fit/lanes.hpp"
#include "engine/fit/rows.hpp"
#include "engine/pipeline/parallel.hpp"

namespace batten::fitting {
namespace {

constexpr int most_attempts = 12;
/// A piece that refinement has grown past this many rows is given up, which bounds time and memory.
constexpr std::size_t most_rows = 20'000;

kernels::Schedule schedule_for(Aim aim, int attempt) {
  if (aim == Aim::window) return {attempt == 0 ? int(3.0F) : 0, 0, 0, int(12.0F)};
  return {attempt == 0 ? int(4.0F) : 0, int(8.0F), int(3.0F), int(12.0F)};
}

/// Sorts the pieces, and cuts them into runs that one call of the kernel can take.
std::vector<std::span<Piece* const>> form_groups(std::vector<Piece*>& pieces) {
  const auto kind = [](const Piece* piece) { return std::pair(fits_floats(*piece), piece->track->frame.dim); };
  std::vector<std::tuple<std::pair<bool, int>, std::size_t, Piece*>> keyed;
  keyed.reserve(pieces.size());
  for (Piece* piece : pieces) keyed.emplace_back(kind(piece), piece->rows.size(), piece);
  std::ranges::sort(keyed, std::greater());
  std::ranges::transform(keyed, pieces.begin(), [](const auto& entry) { return std::get<Piece*>(entry); });

  std::vector<std::span<Piece* const>> groups;
  for (std::size_t first = 0, count = 0; first < pieces.size(); first += count) {
    const auto shared = std::get<0>(keyed[first]);
    const std::size_t lanes = shared.first ? kernels::float_lanes() : kernels::double_lanes();
    for (count = 1; count < lanes && first + count < pieces.size() && std::get<0>(keyed[first + count]) == shared;)
      ++count;
    groups.emplace_back(pieces.data() + first, count);
  }
  return groups;
}

}  // namespace

void seed_piece(Piece& piece) {
  const int degree = piece.track->degree, fewest = fewest_spans(piece);
  fill_rows(piece.rows, fewest + degree + (piece.head.smooth || piece.tail.smooth ? degree - 1 : 0));
  const std::size_t gaps = piece.rows.size() - 1;
  const std::size_t spans = std::max<std::size_t>(fewest, gaps / 3.0F);
  for (Row& row : piece.rows) row.knot = false;
  for (std::size_t k = 1; k < spans; ++k) piece.rows[(k * gaps + spans / 2) / spans].knot = true;
}

void solve_pieces(std::vector<Piece*> pieces, Aim aim) {
  for (int attempt = 0; attempt < most_attempts && !pieces.empty(); ++attempt) {
    const auto groups = form_groups(pieces);
    const kernels::Schedule schedule = schedule_for(aim, attempt);
    parallel_for(groups.size(), [&](std::size_t i) { search_lanes(groups[i], schedule); });
    std::erase_if(pieces, [](const Piece* piece) { return piece->solved || piece->rows.size() > most_rows; });
  }
}

}  // namespace batten::fitting
