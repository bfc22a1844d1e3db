// A coupling is a product of two shares along and two across, so it is the same for both diagonals of the rectangle
// that two control points span. That leaves 16 of the 49 neighbours to store.
#include "engine/loft/mesh/net_equations.hpp"

#include <algorithm>
#include <utility>

namespace batten::engine::loft {
namespace {

/// Adds matrices times vectors to vectors. A matrix has its parts `columns` apart, and a move `plane` apart.
void add_products(const double* __restrict matrices, std::size_t columns, const double* __restrict moves,
                  double* __restrict forces_x, double* __restrict forces_y, std::size_t plane, std::size_t count) {
  for (std::size_t i = 0; i < count; ++i) {
    forces_x[i] += matrices[i] * moves[i] + matrices[columns + i] * moves[plane + i];
    forces_y[i] += matrices[columns + i] * moves[i] + matrices[2 * columns + i] * moves[plane + i];
  }
}

}  // namespace

void RowEquations::add(std::size_t first, std::span<const double> shares, const Spring& spring) {
  for (std::size_t a = 0; a < shares.size(); ++a) {
    forces_[first + a][0] += shares[a] * spring.x;
    forces_[first + a][1] += shares[a] * spring.y;
    for (std::size_t b = a; b < shares.size(); ++b) {
      std::array<double, 3>& coupling = couplings_[4 * (first + a) + b - a];
      const double share = shares[a] * shares[b];
      coupling[0] += share * spring.xx, coupling[1] += share * spring.xy, coupling[2] += share * spring.yy;
    }
  }
}

NetEquations::NetEquations(std::size_t columns, std::size_t rows, bool closed)
    : columns_(columns), rows_(rows), closed_(closed), couplings_(place(rows, 0, 0)), forces_(2 * rows * columns) {}

void NetEquations::add(std::size_t first, std::span<const double> shares, const RowEquations& row) {
  for (std::size_t a = 0; a < shares.size(); ++a) {
    for (std::size_t i = 0; i < columns_; ++i) {
      for (std::size_t c = 0; c < 2; ++c)
        forces_[(c * rows_ + first + a) * columns_ + i] += shares[a] * row.forces_[i][c];
    }
    for (std::size_t b = a; b < shares.size(); ++b) {
      const double share = shares[a] * shares[b];
      for (std::size_t over = 0; over < 4; ++over) {
        double* couplings = &couplings_[place(first + a, b - a, over)];
        for (std::size_t i = 0; i < columns_; ++i) {
          for (std::size_t c = 0; c < 3; ++c) couplings[c * columns_ + i] += share * row.couplings_[4 * i + over][c];
        }
      }
    }
  }
}

void NetEquations::add(std::size_t column, std::span<const double> along, std::size_t row,
                       std::span<const double> across, const Spring& spring) {
  for (std::size_t j = 0; j < across.size(); ++j) {
    for (std::size_t i = 0; i < along.size(); ++i) {
      const double own = along[i] * across[j];
      forces_[(row + j) * columns_ + column + i] += own * spring.x;
      forces_[(rows_ + row + j) * columns_ + column + i] += own * spring.y;
      for (std::size_t up = 0; j + up < across.size(); ++up) {
        for (std::size_t over = 0; i + over < along.size(); ++over) {
          const double share = own * along[i + over] * across[j + up];
          double* coupling = &couplings_[place(row + j, up, over) + column + i];
          coupling[0] += share * spring.xx;
          coupling[columns_] += share * spring.xy;
          coupling[2 * columns_] += share * spring.yy;
        }
      }
    }
  }
}

/// Gives a repeated column, and the one that it repeats, the sum of both.
void NetEquations::gather_repeats(std::vector<double>& values) const {
  if (!closed_) return;
  for (std::size_t start = 0; start < values.size(); start += columns_) {
    for (std::size_t i = start; i < start + 3; ++i) values[i + columns_ - 3] = values[i] += values[i + columns_ - 3];
  }
}

void NetEquations::multiply(const std::vector<double>& moves, std::vector<double>& forces) const {
  const std::size_t plane = rows_ * columns_;
  std::fill(forces.begin(), forces.end(), 0);
  for (std::size_t row = 0; row < rows_; ++row) {
    for (std::size_t up = 0; up < 4 && row + up < rows_; ++up) {
      for (std::size_t over = 0; over < 4; ++over) {
        const double* matrices = &couplings_[place(row, up, over)];
        const auto couple = [&](std::size_t from, std::size_t to) {
          add_products(matrices, columns_, &moves[from], &forces[to], &forces[plane + to], plane, columns_ - over);
        };
        const std::size_t low = row * columns_, high = low + up * columns_;
        couple(low, high + over);
        if (up + over > 0) couple(high + over, low);
        if (up == 0 || over == 0) continue;
        couple(low + over, high);
        couple(high, low + over);
      }
    }
  }
  gather_repeats(forces);
}

std::vector<double> NetEquations::solve(int steps) const {
  const std::size_t plane = rows_ * columns_, distinct = closed_ ? columns_ - 3 : columns_;
  std::vector<double> diagonal;  // [rows, 3, columns]
  for (std::size_t row = 0; row < rows_; ++row)
    diagonal.insert(diagonal.end(), &couplings_[place(row, 0, 0)], &couplings_[place(row, 0, 1)]);
  gather_repeats(diagonal);
  const auto precondition = [&](const std::vector<double>& forces, std::vector<double>& moves) {
    for (std::size_t row = 0; row < rows_; ++row) {
      for (std::size_t i = 0, at = row * columns_; i < columns_; ++i, ++at) {
        const double* block = &diagonal[3 * row * columns_ + i];
        const double xx = block[0], xy = block[columns_], yy = block[2 * columns_], scale = 1 / (xx * yy - xy * xy);
        moves[at] = scale * (yy * forces[at] - xy * forces[plane + at]);
        moves[plane + at] = scale * (xx * forces[plane + at] - xy * forces[at]);
      }
    }
  };
  const auto product = [&](const std::vector<double>& a, const std::vector<double>& b) {
    double sum = 0;
    for (std::size_t start = 0; start < a.size(); start += columns_) {
      for (std::size_t i = start; i < start + distinct; ++i) sum += a[i] * b[i];
    }
    return sum;
  };
  std::vector<double> moves(2 * plane), left = forces_, direction(2 * plane), work(2 * plane);
  gather_repeats(left);
  precondition(left, direction);
  double size = product(left, direction);
  const double enough = 1e-4 * size;
  for (int step = 0; step < steps && size > enough; ++step) {
    multiply(direction, work);
    const double length = size / product(direction, work);
    for (std::size_t i = 0; i < moves.size(); ++i) moves[i] += length * direction[i], left[i] -= length * work[i];
    precondition(left, work);
    const double before = std::exchange(size, product(left, work));
    for (std::size_t i = 0; i < moves.size(); ++i) direction[i] = work[i] + size / before * direction[i];
  }
  return moves;
}

}  // namespace batten::engine::loft
