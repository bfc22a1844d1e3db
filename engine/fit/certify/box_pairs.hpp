// Finds the pairs of overlapping boxes in a chain of plane boxes, such as those round the spans of a curve.
//
// Neighbours in a chain lie near each other, so a tree over runs of them needs no sorting. A leaf holds a few boxes,
// which are compared without a branch. The time is about linear, unless many boxes really overlap.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>

#include <limits>

#include "engine/fit/pool.hpp"

namespace batten::engine::fit {

class BoxPairs {
 public:
  /// `count` boxes, which must all be set before a search.
  explicit BoxPairs(std::size_t count)
      : count_(count), leaves_((count + leaf_size - 1) / leaf_size), nodes_(2 * std::bit_ceil(leaves_.size())) {
    if (leaves_.empty()) return;
    for (auto& side : leaves_.back().sides) std::fill_n(side, leaf_size, std::numeric_limits<float>::infinity());
  }

  /// The box is kept in single precision, and rounded outward.
  void set(std::size_t i, double low_x, double low_y, double high_x, double high_y) {
    const double sides[] = {low_x, low_y, -high_x, -high_y};
    for (int k = 0; k < 4; ++k)
      leaves_[i / leaf_size].sides[k][i % leaf_size] = float(sides[k] - 0x1p-22 * std::abs(sides[k]));
  }

  /// Calls `visit(i, j)` on each pair of overlapping boxes with j > i + 1, until it returns true. Returns whether it
  /// did.
  template <class Visit>
  bool any(const Visit& visit) {
    if (count_ < 3) return false;
    const std::size_t first_leaf = nodes_.size() / 2;
    for (std::size_t node = nodes_.size(); node-- > 1;) {
      for (int k = 0; k < 4; ++k) {
        float least = std::numeric_limits<float>::infinity();
        if (node < first_leaf) {
          least = std::min(nodes_[2 * node].sides[k], nodes_[2 * node + 1].sides[k]);
        } else if (node - first_leaf < leaves_.size()) {
          for (const float side : leaves_[node - first_leaf].sides[k]) least = side < least ? side : least;
        }
        nodes_[node].sides[k] = least;
      }
    }
    return search(1, 1, visit);
  }

 private:
  static constexpr std::size_t leaf_size = 8;

  /// The sides are low x, low y, -high x and -high y, so that a union takes the least of each.
  struct Box {
    float sides[4];
  };
  struct Leaf {
    float sides[4][leaf_size];
  };

  static bool overlap(const Box& a, const Box& b) {
    return std::max(std::max(a.sides[0] + b.sides[2], a.sides[1] + b.sides[3]),
                    std::max(a.sides[2] + b.sides[0], a.sides[3] + b.sides[1])) <= 0;
  }

  /// The two nodes are on one level of the tree, and `a` is not after `b`.
  template <class Visit>
  bool search(std::size_t a, std::size_t b, const Visit& visit) const {
    if (!overlap(nodes_[a], nodes_[b])) return false;
    const std::size_t first_leaf = nodes_.size() / 2;
    if (a >= first_leaf) return search_leaves(a - first_leaf, b - first_leaf, visit);
    return search(2 * a, 2 * b, visit) || search(2 * a, 2 * b + 1, visit) ||
           (a != b && search(2 * a + 1, 2 * b, visit)) || search(2 * a + 1, 2 * b + 1, visit);
  }

  template <class Visit>
  bool search_leaves(std::size_t a, std::size_t b, const Visit& visit) const {
    const auto &first = leaves_[a].sides, &second = leaves_[b].sides;
    std::uint32_t rows[leaf_size] = {};  // Bit j of row i is set if box i of the first overlaps box j of the second.
    for (std::size_t j = 0; j < leaf_size; ++j) {
      for (std::size_t i = 0; i < leaf_size; ++i) {
        const std::uint32_t meets =
            std::uint32_t(first[0][i] <= -second[2][j]) & std::uint32_t(first[1][i] <= -second[3][j]) &
            std::uint32_t(first[2][i] <= -second[0][j]) & std::uint32_t(first[3][i] <= -second[1][j]);
        rows[i] |= -meets & (1U << j);
      }
    }
    std::uint64_t pairs = 0;
    for (std::size_t i = 0; i < leaf_size; ++i) pairs |= std::uint64_t{rows[i]} << (leaf_size * i);
    constexpr std::uint64_t beyond_neighbours = 0x000080C0E0F0F8FC, last_with_first = std::uint64_t{1} << 56;
    if (a == b) pairs &= beyond_neighbours;
    if (a + 1 == b) pairs &= ~last_with_first;
    for (; pairs != 0; pairs &= pairs - 1) {
      const std::size_t bit = std::countr_zero(pairs);
      if (visit(a * leaf_size + bit / leaf_size, b * leaf_size + bit % leaf_size)) return true;
    }
    return false;
  }

  std::size_t count_;
  PoolVector<Leaf> leaves_;
  PoolVector<Box>
      nodes_;  ///< A heap: the children of node i are 2i and 2i + 1, and the second half stand for the leaves.
};

}  // namespace batten::engine::fit
