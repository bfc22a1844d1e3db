#include <fmt/core.h>

#include <cstdio>

#include "cli/summary.hpp"
#include "engine/operations/configure.hpp"
#include "io/files/file_options.hpp"
#include "io/jobs/info.hpp"

namespace batten::cli {
namespace {

std::string info_row(const std::string& label, const std::string& value) {
  return value.empty() ? "" : fmt::format("  {:<17} {}\n", printable(label), printable(value));
}

template <class Values, class Spell>
std::string comma_list(const Values& values, const Spell& spell) {
  std::string text;
  for (const auto& value : values) text += (text.empty() ? "" : ", ") + spell(value);
  return text;
}

std::string kind_text(const KindInfo& info) {
  const Summary& summary = info.summary;
  const auto number = [](double value) { return fmt::format("{:.9g}", value); };
  std::string text = fmt::format("{} in {}D with {} {}\n", counted_items(summary.items, summary.kind), info.dim,
                                 grouped(summary.points), point_word(summary.kind));
  if (summary.items > 1) text += info_row("in each", grouped(info.fewest_points) + " to " + grouped(info.most_points));
  if (summary.kind == Kind::meshes) text += info_row("triangles", grouped(info.triangles));
  text += info_row("degree", comma_list(info.degrees, number));
  if (info.closed > 0) text += info_row("closed", grouped(info.closed));
  text += info_row("with", comma_list(info.extras, [](const std::string& name) { return name; }));
  text += info_row("box from", comma_list(info.lower, number)) + info_row("box to", comma_list(info.upper, number));
  for (const auto& [name, value] : summary.largest) text += info_row("largest " + name, fmt::format("{:.6g}", value));
  if (summary.failed > 0) text += info_row("failed", grouped(summary.failed)) + failure_lines(summary);
  return text;
}

std::string info_text(const std::string& name, const FileInfo& info) {
  std::string text = printable(name) + ": " + (info.files > 1 ? grouped(info.files) + " files" : info.format) + "\n";
  text += info_row("units", info.units);
  for (const auto& [key, value] : info.options) text += info_row(key, to_text(value));
  for (const KindInfo& kind : info.kinds) text += kind_text(kind);
  return text;
}

void add_kind(JsonWriter& json, const KindInfo& info) {
  add_summary(json, info.summary);
  json.member("dim", info.dim).member("closed", info.closed);
  if (info.summary.kind == Kind::meshes) json.member("triangles", info.triangles);
  json.member("fewest_points", info.fewest_points).member("most_points", info.most_points);
  json.key("degrees").array(info.degrees).key("lower").array(info.lower).key("upper").array(info.upper);
  json.key("with").array(info.extras);
}

std::string info_json(const FileInfo& info) {
  JsonWriter json;
  add_kind(json.open_object(), info.kinds.front());
  if (info.kinds.size() > 1) {
    add_kind(json.key("also").open_object(), info.kinds.back());
    json.close_object();
  }
  json.member("format", info.format).member("files", info.files).member("units", info.units);
  json.key("options").open_object();
  for (const auto& [name, value] : info.options) json.key(name).option(value);
  return json.close_object().close_object().take();
}

class InfoCommand : public Command {
 public:
  Usage usage() override {
    return {
        "Say what a file holds.", {{"FILE", "A file or folder", &file_}}, {}, console_.with_options(options_of(read_))};
  }

  Exit run() override {
    const FileInfo info = inspect(file_.front(), read_, console_.warn());
    if (console_.json) {
      std::puts(info_json(info).c_str());
    } else if (!console_.quiet) {
      std::fputs(info_text(file_.front().string(), info).c_str(), stdout);
    }
    return Exit::done;
  }

 private:
  Paths file_;
  ReadOptions read_;
  Console console_;
};

}  // namespace

std::unique_ptr<Command> make_info_command() { return std::make_unique<InfoCommand>(); }

}  // namespace batten::cli
