#include "engine/curves/problem.hpp"

#include <algorithm>
#include <numeric>
#include <tuple>
#include <utility>

#include "engine/curves/quadrature.hpp"
#include "kernels/curves/pack.hpp"

namespace batten {
namespace {

auto shape_numbers(const SplineProblem& problem) {
  return std::tuple(problem.knots.size(), problem.degree, problem.width, problem.kind, problem.fixed, problem.period);
}

bool same_shape(const SplineProblem* a, const SplineProblem* b) {
  return shape_numbers(*a) == shape_numbers(*b) && a->conditions == b->conditions;
}

bool shape_before(const SplineProblem* a, const SplineProblem* b) {
  if (shape_numbers(*a) != shape_numbers(*b)) return shape_numbers(*a) < shape_numbers(*b);
  return std::lexicographical_compare(
      a->conditions.begin(), a->conditions.end(), b->conditions.begin(), b->conditions.end(),
      [](const auto& x, const auto& y) { return std::pair(x.span, x.order) < std::pair(y.span, y.order); });
}

/// One array of each problem. Spare lanes repeat the last.
template <class Number>
kernels::LaneArrays<Number> lane_arrays(ProblemLanes::Group group, std::vector<double> SplineProblem::*member) {
  kernels::LaneArrays<Number> arrays;
  for (std::size_t lane = 0; lane < kernels::max_double_lanes; ++lane) {
    std::vector<double>& array = group[std::min(lane, group.size() - 1)]->*member;
    arrays.set(lane, array.data(), array.size());
  }
  return arrays;
}

/// A ring folded flat, so that neighbours across the seam are still near each other and the system stays banded.
std::size_t folded_slot(std::size_t index, std::size_t period) {
  index %= period;
  return 2 * index < period ? 2 * index : 2 * (period - index) - 1;
}

}  // namespace

void SplineProblem::reset(int new_degree, int new_width) {
  degree = new_degree;
  width = new_width;
  kind = 0;
  fixed = period = 0;
  conditions.clear();
  for (std::vector<double>* array : {&knots, &sites, &values, &points}) array->clear();
}

double* SplineProblem::add_conditions(double site, int first_order, int count) {
  std::size_t span = conditions.empty() ? degree : conditions.back().span;
  while (span + 1 < this->count() && knots[span + 1] < site) ++span;
  for (int k = 0; k < count; ++k) {
    conditions.push_back({span, first_order + k});
    sites.push_back(site);
  }
  values.resize(conditions.size() * width);
  return values.data() + (conditions.size() - count) * width;
}

void ProblemLanes::for_each_group(std::span<SplineProblem*> problems, const std::function<void(Group)>& work) {
  if (!std::is_sorted(problems.begin(), problems.end(), shape_before)) {
    std::sort(problems.begin(), problems.end(), shape_before);
  }
  while (!problems.empty()) {
    shape_ = problems[0];
    isa_ = shape_->count() > longest_in_lanes ? kernels::Isa::scalar : kernels::active_isa();
    lane_count_ = kernels::double_lanes(isa_);
    std::size_t size = 1;
    while (size < std::min(lane_count_, problems.size()) && same_shape(shape_, problems[size])) ++size;
    pack(problems.first(size));
    work(problems.first(size));
    unpack(problems.first(size));
    problems = problems.subspan(size);
  }
}

void ProblemLanes::pack(Group group) {
  const SplineProblem& shape = *shape_;
  double* next = packed_.reserve(
      lane_count_ * (shape.knots.size() + shape.sites.size() + shape.values.size() + shape.count() * shape.width));
  const auto packed = [&](std::vector<double> SplineProblem::*member) {
    kernels::pack_lanes.on(isa_)(lane_arrays<const double>(group, member), next);
    return std::exchange(next, next + lane_count_ * (shape.*member).size());
  };
  lanes_ = {.degree = shape.degree,
            .width = shape.width,
            .count = shape.count(),
            .condition_count = shape.conditions.size(),
            .conditions = shape.conditions.data(),
            .knots = packed(&SplineProblem::knots),
            .sites = packed(&SplineProblem::sites),
            .values = packed(&SplineProblem::values),
            .points = packed(&SplineProblem::points)};
}

void ProblemLanes::unpack(Group group) const {
  for (SplineProblem* problem : group) problem->points.resize(lanes_.count * lanes_.width);
  kernels::unpack_lanes.on(isa_)(lanes_.points, lane_arrays<double>(group, &SplineProblem::points));
}

/// Returns the size of the system.
std::size_t ProblemLanes::assign_slots() {
  const SplineProblem& shape = *shape_;
  const std::size_t conditions = shape.conditions.size();
  point_slots_.resize(shape.count());
  condition_slots_.resize(conditions);
  if (shape.period > 0) {
    for (std::size_t j = 0; j < shape.count(); ++j) point_slots_[j] = folded_slot(j, shape.period);
    const std::size_t middle = shape.degree / 2;
    for (std::size_t i = 0; i < conditions; ++i) condition_slots_[i] = folded_slot(i + middle, shape.period);
    return shape.period;
  }
  const bool square = shape.fixed + conditions == shape.count();
  std::iota(condition_slots_.begin(), condition_slots_.end(), 0);
  std::size_t size = 0;
  std::size_t next = square ? conditions : 0;
  for (std::size_t j = shape.fixed; j < shape.count(); ++j) {
    point_slots_[j] = size++;
    const std::size_t last_span = j + shape.degree / 2;
    for (; next < conditions && shape.conditions[next].span <= last_span; ++next) condition_slots_[next] = size++;
  }
  return size;
}

/// Fills in where each row starts, and returns the length of the longest.
std::size_t ProblemLanes::find_band(std::size_t size, bool least_bending) {
  const SplineProblem& shape = *shape_;
  first_columns_.resize(size);
  std::iota(first_columns_.begin(), first_columns_.end(), 0);
  last_columns_ = first_columns_;
  const auto touch = [&](std::size_t row, std::size_t column) {
    first_columns_[row] = std::min(first_columns_[row], column);
    last_columns_[row] = std::max(last_columns_[row], column);
  };
  for (std::size_t i = 0; i < shape.conditions.size(); ++i) {
    const std::size_t span = shape.conditions[i].span;
    for (std::size_t j = std::max(span - shape.degree, shape.fixed); j <= span; ++j) {
      touch(condition_slots_[i], point_slots_[j]);
      if (least_bending) touch(point_slots_[j], condition_slots_[i]);
    }
  }
  for (std::size_t j = shape.fixed; least_bending && j < shape.count(); ++j) {
    touch(point_slots_[j], point_slots_[std::max(j, shape.fixed + shape.degree) - shape.degree]);
    touch(point_slots_[j], point_slots_[std::min(j + shape.degree, shape.count() - 1)]);
  }
  std::size_t band = 0;
  for (std::size_t row = 0; row < size; ++row) band = std::max(band, last_columns_[row] - first_columns_[row] + 1);
  return band;
}

void ProblemLanes::solve() {
  const std::size_t size = assign_slots();
  const bool least_bending = size > shape_->conditions.size();
  const std::size_t band = find_band(size, least_bending);
  const int node_count = least_bending ? shape_->degree - 1 : 0;
  kernels::solve_splines.on(isa_)(lanes_, {.size = size,
                                           .band = band,
                                           .fixed = shape_->fixed,
                                           .point_slots = point_slots_.data(),
                                           .condition_slots = condition_slots_.data(),
                                           .first_columns = first_columns_.data(),
                                           .node_count = node_count,
                                           .nodes = gauss_rule(std::max(node_count, 1)).data(),
                                           .work = work_.reserve(lane_count_ * size * (band + shape_->width))});
}

}  // namespace batten
