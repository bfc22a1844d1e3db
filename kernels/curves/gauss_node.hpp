#pragma once

namespace batten::kernels {

/// A node of a quadrature rule on [0, 1].
struct GaussNode {
  double at;
  double weight;
};

/// All lanes share it.
struct QuadratureRule {
  int count;
  const GaussNode* nodes;
};

}  // namespace batten::kernels
