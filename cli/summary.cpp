#include "cli/summary.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdio>

#include "engine/core/batches.hpp"
#include "engine/curves/segments.hpp"
#include "io/compare/deviation_page.hpp"
#include "kernels/isa.hpp"

namespace batten::cli {
namespace {

/// Samples come as curves too.
std::string items_word(Kind kind) { return kind_name(kind == Kind::samples ? Kind::curves : kind); }

std::string point_key(Kind kind) {
  std::string key = point_word(kind);
  std::replace(key.begin(), key.end(), ' ', '_');
  return key;
}

std::string segment_counts(const Summary& summary) {
  std::string text;
  for (std::string name : segment_measures) {
    const std::size_t count = summary.segments.contains(name) ? summary.segments.at(name) : 0;
    if (count == 1) name.pop_back();
    text += fmt::format("{}{} {}", text.empty() ? "" : ", ", grouped(count), name);
  }
  return text;
}

std::string job_text(const std::string& command, const Job& job, const JobResult& result) {
  const Summary& summary = result.summary;
  std::string text = fmt::format("{}: {}", command, counted_items(summary.items, summary.kind));
  if (summary.failed > 0) text += fmt::format(" ({} failed)", grouped(summary.failed));
  text += fmt::format(", {} {}", grouped(summary.points), point_word(summary.kind));
  if (!job.steps.empty())
    text += fmt::format(" from {} {}", grouped(result.input_points), point_word(result.input_kind));
  text += fmt::format(", in {:.2f} s on {} thread{}\n", result.seconds, result.threads, result.threads == 1 ? "" : "s");
  for (const std::string& note : result.notes) text += fmt::format("  {}\n", note);
  if (!summary.segments.empty()) text += "  " + segment_counts(summary) + "\n";
  for (const auto& [name, value] : summary.largest) {
    if (name == "covered") text += fmt::format("  covered: {:.4g} of the mesh\n", value);
    if (!counts_segments(name) && name != "covered" && name != "solid")
      text += fmt::format("  largest {}: {:.6g}\n", printable(name), value);
  }
  text += failure_lines(summary);
  if (result.comparison) text += comparison_text(*result.comparison);
  for (const std::filesystem::path& output : all_outputs(job))
    text += fmt::format("wrote {}\n", printable(output.string()));
  return text;
}

std::string job_json(const std::string& command, const Job& job, const JobResult& result) {
  JsonWriter json;
  add_summary(json.open_object().member("command", command), result.summary);
  const std::string input_key = point_key(result.input_kind);
  json.member(input_key == point_key(result.summary.kind) ? "input_" + input_key : input_key, result.input_points);
  json.member("seconds", result.seconds).member("threads", result.threads);
  json.member("isa", kernels::isa_name(kernels::active_isa())).key("notes").array(result.notes);
  if (!job.shard.empty()) json.member("shard", job.shard);
  if (result.comparison) add_comparison(json, *result.comparison);
  json.key("outputs").open_array();
  for (const std::filesystem::path& output : all_outputs(job)) json.value(output.string());
  return json.close_array().close_object().take();
}

}  // namespace

std::string counted_items(std::size_t count, Kind kind) {
  std::string word = items_word(kind);
  if (count == 1) word.resize(word.size() - (kind == Kind::meshes ? 2 : 1));
  return grouped(count) + " " + word;
}

std::string point_word(Kind kind) {
  if (kind == Kind::curves || kind == Kind::surfaces) return "control points";
  return kind == Kind::samples ? "samples" : (kind == Kind::grids ? "points" : "vertices");
}

std::string failure_lines(const Summary& summary, bool statuses) {
  std::string text;
  const std::string item = counted_items(1, summary.kind).substr(2);
  for (const Summary::Failed& failed : summary.first_failures) {
    text += fmt::format("  {} {}", item, failed.index);
    if (!failed.name.empty()) text += fmt::format(" ({})", printable(failed.name));
    if (statuses) text += fmt::format(": {}", to_string(failed.status));
    text += (failed.reason.empty() ? "" : ": " + printable(failed.reason)) + "\n";
  }
  if (summary.failed == summary.first_failures.size()) return text;
  text += fmt::format("  and {} more", grouped(summary.failed - summary.first_failures.size()));
  const char* separator = "; in all ";
  for (const auto& [status, count] : summary.failed_by_status) {
    if (statuses) text += fmt::format("{}{} {}", std::exchange(separator, ", "), grouped(count), to_string(status));
  }
  return text + "\n";
}

void add_summary(JsonWriter& json, const Summary& summary) {
  json.member("kind", kind_name(summary.kind)).member(items_word(summary.kind), summary.items);
  json.member("ok", summary.items - summary.failed).member("failed", summary.failed);
  json.member(point_key(summary.kind), summary.points).key("largest").object(summary.largest);
  if (!summary.segments.empty()) json.key("segments").object(summary.segments);
  json.key("failed_by_status").open_object();
  for (const auto& [status, count] : summary.failed_by_status) json.member(to_string(status), count);
  json.close_object().key("failures").open_array();
  for (const Summary::Failed& failed : summary.first_failures) {
    json.open_object().member("index", failed.index).member("name", failed.name);
    json.member("status", to_string(failed.status)).member("reason", failed.reason).close_object();
  }
  json.close_array();
}

std::string comparison_text(const Comparison& comparison) {
  std::string text = fmt::format("compare: {} the tolerance of {:.6g}\n",
                                 comparison.is_within() ? "all is within" : "some is outside", comparison.tol);
  const auto add = [&](const char* direction, const Deviation& deviation) {
    const auto [x, y, z] = deviation.farthest;
    text += fmt::format("  {}: largest {:.4g} at ({:.6g}, {:.6g}, {:.6g}), RMS {:.4g}, {} within\n", direction,
                        deviation.max, x, y, z, deviation.rms, io::compare::percent_within(deviation));
  };
  if (comparison.scan_to_model) add("scan to model", *comparison.scan_to_model);
  add("model to scan", comparison.model_to_scan);
  return text;
}

void add_comparison(JsonWriter& json, const Comparison& comparison) {
  const auto add = [&](const char* direction, const std::optional<Deviation>& deviation) {
    json.key(direction);
    if (!deviation) {
      json.option({});
      return;
    }
    json.open_object().member("max", deviation->max).member("rms", deviation->rms).member("within", deviation->within);
    json.key("farthest").array(deviation->farthest).close_object();
  };
  json.member("tol", comparison.tol);
  add("scan_to_model", comparison.scan_to_model);
  add("model_to_scan", comparison.model_to_scan);
}

Exit run_and_summarise(const std::string& command, Job& job, Console& console) {
  const JobResult result = run_job(job, console.hooks());
  const bool outside = result.comparison && !result.comparison->is_within();
  console.conclude(job_text(command, job, result), job_json(command, job, result),
                   failure_lines(result.summary) + (outside ? comparison_text(*result.comparison) : ""));
  return result.summary.failed > 0 || outside ? Exit::some_failed : Exit::done;
}

}  // namespace batten::cli
