#include "io/jobs/summary.hpp"

#include <algorithm>
#include <cmath>

#include "engine/core/batches.hpp"
#include "engine/curves/segments.hpp"
#include "io/text/strings.hpp"

namespace batten {

void Summary::add(const Batch& batch) {
  constexpr std::size_t failures_named = 10;
  const Report& report = report_of(batch);
  const std::vector<std::string>& names = names_of(batch);
  for (std::size_t i = 0; i < report.status.size(); ++i) {
    if (report.status[i] == Status::ok) {
      empty += point_count(batch, i) == 0 ? 1 : 0;
      continue;
    }
    ++failed_by_status[report.status[i]];
    if (++failed > failures_named) continue;
    const auto reason = report.reasons.find(i);
    first_failures.push_back({items + i, names.empty() ? "" : names[i], report.status[i],
                              reason != report.reasons.end() ? reason->second : ""});
  }
  for (const auto& [name, values] : report.measures) {
    if (counts_segments(name)) {
      for (const double value : values) segments[name] += value >= 0 && value < 1e15 ? std::size_t(value) : 0;
    }
    double most = NAN;
    for (const double value : values) most = std::fmax(most, value);
    if (std::isnan(most)) continue;
    double& known = largest.try_emplace(name, most).first->second;
    known = std::max(known, most);
  }
  add_messages(messages, report);
  kind = kind_of(batch);
  items += item_count(batch);
  points += point_count(batch);
}

std::vector<std::string> Summary::spell(const std::map<std::string, std::size_t>& counted) const {
  std::vector<std::string> lines;
  for (const auto& [message, count] : counted) {
    const bool is_whole = count == 0 || items == 1;
    lines.push_back(is_whole ? message
                             : grouped(count) + (kind == Kind::surfaces ? " surface" : " curve") +
                                   (count == 1 ? ": " : "s: ") + message);
  }
  return lines;
}

}  // namespace batten
