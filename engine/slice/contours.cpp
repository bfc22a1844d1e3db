#include "engine/slice/contours.hpp"

#include <algorithm>
#include <limits>
#include <numeric>

#include "engine/slice/neighbours.hpp"

namespace batten::engine::slice {
namespace {

constexpr std::uint32_t nobody = std::numeric_limits<std::uint32_t>::max();

/// An undirected graph whose edges are used up by walking them.
class WalkedGraph {
 public:
  WalkedGraph(std::size_t nodes, const std::vector<Segment>& segments)
      : segments_(segments), offsets_(nodes + 1), edges_(2 * segments.size()), walked_(segments.size()) {
    for (const auto& segment : segments) {
      for (const auto node : segment) ++offsets_[node + 1];
    }
    std::partial_sum(offsets_.begin(), offsets_.end(), offsets_.begin());
    cursors_ = offsets_;
    for (std::uint32_t edge = 0; edge < segments.size(); ++edge) {
      for (const auto node : segments[edge]) edges_[cursors_[node]++] = edge;
    }
    cursors_ = offsets_;
    use_up_repeats();
  }

  std::uint32_t degree(std::uint32_t node) const { return offsets_[node + 1] - offsets_[node]; }

  /// Walks an unused edge of `node`, and returns where it leads, or `nobody`.
  std::uint32_t leave(std::uint32_t node) {
    while (cursors_[node] < offsets_[node + 1]) {
      const auto edge = edges_[cursors_[node]++];
      if (walked_[edge] != 0) continue;
      walked_[edge] = 1;
      return across(edge, node);
    }
    return nobody;
  }

 private:
  std::uint32_t across(std::uint32_t edge, std::uint32_t node) const {
    return segments_[edge][segments_[edge][0] == node ? 1 : 0];
  }

  void use_up_repeats() {
    std::vector<std::uint32_t> seen_from(offsets_.size(), nobody);
    for (std::uint32_t node = 0; node + 1 < offsets_.size(); ++node) {
      for (auto i = offsets_[node]; i < offsets_[node + 1]; ++i) {
        const auto other = across(edges_[i], node);
        if (other == node || seen_from[other] == node) walked_[edges_[i]] = 1;
        seen_from[other] = node;
      }
    }
  }

  const std::vector<Segment>& segments_;
  std::vector<std::uint32_t> offsets_;
  std::vector<std::uint32_t> cursors_;
  std::vector<std::uint32_t> edges_;
  std::vector<std::uint8_t> walked_;
};

/// Walks depth first, and cuts a loop off the path whenever it meets itself. Returns the segments that the walk had
/// to back out of, which hold no loop.
std::vector<Segment> trace_loops(const std::vector<Vec3>& nodes, const std::vector<Segment>& segments,
                                 Section& section) {
  WalkedGraph graph(nodes.size(), segments);
  std::vector<Segment> left;
  std::vector<std::uint32_t> path;
  std::vector<std::uint32_t> place(nodes.size(), nobody);
  for (std::uint32_t start = 0; start < nodes.size(); ++start) {
    path.push_back(start);
    place[start] = 0;
    while (!path.empty()) {
      const auto here = path.back();
      const auto next = graph.leave(here);
      if (next == nobody) {
        place[here] = nobody;
        path.pop_back();
        if (!path.empty()) left.push_back({path.back(), here});
      } else if (place[next] == nobody) {
        place[next] = static_cast<std::uint32_t>(path.size());
        path.push_back(next);
      } else {
        Contour loop{{}, true};
        loop.points.reserve(path.size() - place[next]);
        for (std::size_t i = place[next]; i < path.size(); ++i) loop.points.push_back(nodes[path[i]]);
        for (; path.back() != next; path.pop_back()) place[path.back()] = nobody;
        section.push_back(std::move(loop));
      }
    }
  }
  return left;
}

/// Covers a forest with the fewest paths: each runs between two nodes of odd degree.
void trace_paths(const std::vector<Vec3>& nodes, const std::vector<Segment>& forest, Section& section) {
  WalkedGraph graph(nodes.size(), forest);
  std::vector<std::uint8_t> ended(nodes.size());
  for (std::uint32_t start = 0; start < nodes.size(); ++start) {
    if (graph.degree(start) % 2 == 0 || ended[start] != 0) continue;
    Contour path;
    auto last = start;
    for (auto node = start; node != nobody; node = graph.leave(node)) {
      path.points.push_back(nodes[node]);
      last = node;
    }
    ended[last] = 1;
    section.push_back(std::move(path));
  }
}

/// Enters a fragment at the end `start`, and follows the links until they stop or come round.
Contour follow_links(const Section& fragments, const std::vector<std::uint32_t>& partner, std::uint32_t start,
                     double same, std::vector<std::uint8_t>& taken) {
  Contour contour;
  auto& points = contour.points;
  auto end = start;
  for (; end != nobody && taken[end / 2] == 0; end = partner[end ^ 1U]) {
    taken[end / 2] = 1;
    const auto& fragment = fragments[end / 2].points;
    if (!points.empty() && norm(points.back() - (end % 2 == 0 ? fragment.front() : fragment.back())) <= same)
      points.pop_back();
    if (end % 2 == 0) {
      points.insert(points.end(), fragment.begin(), fragment.end());
    } else {
      points.insert(points.end(), fragment.rbegin(), fragment.rend());
    }
  }
  contour.closed = end != nobody;
  if (contour.closed && norm(points.back() - points.front()) <= same) points.pop_back();
  return contour;
}

}  // namespace

double Contour::length() const {
  double sum = closed && !points.empty() ? norm(points.back() - points.front()) : 0;
  for (std::size_t i = 1; i < points.size(); ++i) sum += norm(points[i] - points[i - 1]);
  return sum;
}

Section trace_segments(const std::vector<Vec3>& nodes, const std::vector<Segment>& segments) {
  Section section;
  const auto forest = trace_loops(nodes, segments, section);
  if (!forest.empty()) trace_paths(nodes, forest, section);
  return section;
}

Section link_fragments(const Section& fragments, std::vector<Link> links, double same) {
  std::sort(links.begin(), links.end());
  std::vector<std::uint32_t> partner(2 * fragments.size(), nobody);
  for (const Link& link : links) {
    if (partner[link.from] != nobody || partner[link.to] != nobody) continue;
    partner[link.from] = link.to;
    partner[link.to] = link.from;
  }
  Section section;
  std::vector<std::uint8_t> taken(fragments.size());
  for (const bool loops : {false, true}) {
    for (std::uint32_t end = 0; end < partner.size(); ++end) {
      if (taken[end / 2] != 0 || (!loops && partner[end] != nobody)) continue;
      section.push_back(follow_links(fragments, partner, end, same, taken));
    }
  }
  return section;
}

void join_loose_ends(Section& section, double gap, double same) {
  const auto first_open = std::stable_partition(section.begin(), section.end(), [](auto& c) { return c.closed; });
  if (first_open == section.end()) return;
  const Section fragments(std::make_move_iterator(first_open), std::make_move_iterator(section.end()));
  section.erase(first_open, section.end());

  std::vector<Vec3> ends;
  for (const Contour& fragment : fragments) ends.insert(ends.end(), {fragment.points.front(), fragment.points.back()});
  const Neighbours neighbours(ends);
  Nearest nearest;
  std::vector<Link> links;
  for (std::uint32_t end = 0; end < ends.size(); ++end) {
    neighbours.find(ends[end], 8, nearest);
    for (const auto other : nearest.indices) {
      const double distance = norm(ends[other] - ends[end]);
      if (other == end || distance > gap) continue;
      // A fragment closes on itself only if it goes round something; a short straight one would just double back.
      if (other == (end ^ 1U) && fragments[end / 2].length() <= 2 * distance) continue;
      links.push_back({distance, end, other});
    }
  }
  for (Contour& contour : link_fragments(fragments, std::move(links), same)) section.push_back(std::move(contour));
}

}  // namespace batten::engine::slice
