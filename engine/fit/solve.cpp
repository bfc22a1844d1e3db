#include "engine/fit/solve.hpp"

#include <algorithm>
#include <span>
#include <tuple>

#include "engine/fit/lanes.hpp"
#include "engine/fit/last_resort.hpp"
#include "engine/fit/rows.hpp"
#include "engine/pipeline/parallel.hpp"

namespace batten::fitting {
namespace {

constexpr int most_attempts = 12;
/// A piece that refinement has grown past this many rows is given up, which bounds time and memory.
constexpr std::size_t most_rows = 20'000;

/// What the pieces in one vector must have in common.
struct SearchKind {
  Aim aim;
  int attempts;  ///< Up to `distinct_attempts`.
  bool in_floats;
  int dim;

  auto operator<=>(const SearchKind&) const = default;
};

struct Group {
  SearchKind kind;
  std::vector<Piece*> pieces;
};

std::vector<Group> form_groups(const std::vector<Task>& tasks, bool full_only) {
  std::vector<std::tuple<SearchKind, std::size_t, Piece*>> sorted;
  sorted.reserve(tasks.size());
  for (const auto& [piece, aim] : tasks) {
    sorted.emplace_back(
        SearchKind{aim, std::min(piece->attempts, distinct_attempts), fits_floats(*piece), piece->track->frame.dim},
        piece->rows.size(), piece);
  }
  std::ranges::sort(sorted, std::greater());

  std::vector<Group> groups;
  for (auto next = sorted.begin(); next != sorted.end();) {
    Group group{std::get<SearchKind>(*next)};
    const std::size_t lanes = group.kind.in_floats ? kernels::float_lanes() : kernels::double_lanes();
    group.pieces.reserve(lanes);
    for (; group.pieces.size() < lanes && next != sorted.end() && std::get<SearchKind>(*next) == group.kind; ++next) {
      group.pieces.push_back(std::get<Piece*>(*next));
    }
    if (!full_only || group.pieces.size() == lanes) groups.push_back(std::move(group));
  }
  return groups;
}

}  // namespace

void seed_piece(Piece& piece) {
  const int degree = piece.track->degree, fewest = fewest_spans(piece);
  fill_rows(piece.rows, fewest + degree + (piece.head.smooth || piece.tail.smooth ? degree - 1 : 0));
  piece.solved = false;
  piece.attempts = 0;
}

bool is_pending(const Piece& piece, Aim aim) {
  return !piece.solved && piece.attempts < (aim == Aim::polish ? 1 : most_attempts) && piece.rows.size() <= most_rows &&
         (piece.attempts == 0 || !polyline_is_better(piece));
}

void search_pieces(const std::vector<Task>& tasks, Effort effort, bool full_only) {
  const std::vector<Group> groups = form_groups(tasks, full_only);
  parallel_for(groups.size(), [&](std::size_t i) {
    const auto& [kind, pieces] = groups[i];
    search_lanes(pieces, schedule_for(*pieces[0]->track, effort, kind.aim, kind.attempts));
    for (Piece* piece : pieces) ++piece->attempts;
  });
}

}  // namespace batten::fitting
