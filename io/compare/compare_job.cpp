#include "io/compare/compare_job.hpp"

#include <fmt/core.h>

#include <chrono>
#include <deque>

#include "engine/core/batches.hpp"
#include "engine/meshes/meshes.hpp"
#include "engine/pipeline/memory.hpp"
#include "engine/pipeline/parallel.hpp"
#include "engine/pipeline/pipeline.hpp"
#include "engine/surface_fit/tolerance.hpp"
#include "io/compare/colours.hpp"
#include "io/compare/deviation_page.hpp"
#include "io/files/file_options.hpp"
#include "io/files/input.hpp"
#include "io/files/temporary_file.hpp"
#include "io/files/units.hpp"
#include "io/meshes/ply_format.hpp"
#include "io/text/output_file.hpp"
#include "io/text/strings.hpp"

namespace batten {
namespace {

bool is_ply(const std::filesystem::path& path) { return lower_case(path.extension().string()) == ".ply"; }

struct ComparedInput {
  Batch batch;
  std::string name;
  std::string units;
};

ComparedInput read_compared(const CompareJob& job, const JobInput& input, const std::vector<Kind>& kinds,
                            const char* role, const Warn& warn) {
  const Reading reading{.kinds = kinds, .options = job.read, .warn = warn, .all_faces = true};
  ComparedInput read{.name = fmt::format("the {}", role)};
  if (input.batch) {
    read.batch = *input.batch;
  } else if (input.open) {
    read.batch = read_all(*input.open());
  } else {
    const Paths files = list_files(input.paths, warn);
    for (const std::filesystem::path& output : job.outputs) expect_not_an_input(output, files);
    const OpenedFile opened = input.read ? open_with(input.read, input.name, reading) : open_inputs(files, reading);
    read.batch = read_all(*opened.source);
    read.units = opened.units;
    Paths names;
    for (const auto& path : input.paths) names.push_back(path.has_filename() ? path.filename() : path);
    if (!names.empty()) read.name = describe_paths(names);
  }
  if (std::find(kinds.begin(), kinds.end(), kind_of(read.batch)) == kinds.end()) {
    throw Error(fmt::format("compare takes {} as the {}, but is given {}", kind_names(kinds), role,
                            kind_name(kind_of(read.batch))));
  }
  return read;
}

Mesh one_mesh(MeshBatch& batch) {
  if (batch.size() == 1) return std::move(batch.meshes[0]);
  Mesh all;
  for (const Mesh& mesh : batch.meshes) {
    used_vertices(mesh);
    if (mesh.triangles.empty() != batch.meshes[0].triangles.empty())
      throw Error("the scan has both meshes and clouds: compare them one at a time");
    append_mesh(all, mesh);
  }
  return all;
}

void write_coloured_map(const Comparison& comparison, const WriteRequest& request) {
  std::vector<VertexDeviation> deviations;
  for (const double distance : comparison.distances)
    deviations.push_back({io::compare::colour_of(distance, comparison.tol), static_cast<float>(distance)});
  const std::unique_ptr<Sink> sink = coloured_ply_sink(request, deviations);
  const Batch batch = MeshBatch{{comparison.map}};
  sink->encode(batch)();
  sink->finish();
}

void compare_inputs(const CompareJob& job, const Warn& warn, std::deque<TemporaryFile>& files, CompareResult& result) {
  ComparedInput scan = read_compared(job, job.scan, {Kind::meshes}, "scan", warn);
  const ComparedInput model = read_compared(job, job.model, {Kind::surfaces, Kind::curves}, "model", warn);
  if (!scan.units.empty() && !model.units.empty() && scan.units != model.units) {
    warn(
        fmt::format("{} is in {}, and {} is in {}; nothing is scaled", scan.name, scan.units, model.name, model.units));
  }
  result.units = !job.write.units.empty() ? job.write.units : !scan.units.empty() ? scan.units : model.units;
  if (find_length_unit(result.units) == nullptr) result.units.clear();
  const std::string title = fmt::format("{} against {}", scan.name, model.name);
  engine::compare::Survey survey;
  try {
    const Mesh mesh = one_mesh(std::get<MeshBatch>(scan.batch));
    const auto* curves = std::get_if<CurveBatch>(&model.batch);
    survey = curves != nullptr ? engine::compare::survey(mesh, *curves, job.options)
                               : engine::compare::survey(mesh, std::get<SurfaceBatch>(model.batch), job.options);
  } catch (const Error& error) {
    throw Error(fmt::format("{}: {}", title, error.what()));
  }
  for (const std::string& warning : survey.comparison.warnings) warn(warning);
  for (std::size_t i = 0; i < job.outputs.size(); ++i) {
    const std::filesystem::path &path = job.outputs[i], &target = files[i].path();
    if (is_ply(path)) {
      write_coloured_map(survey.comparison,
                         {.path = path, .target = target, .units = result.units, .text = job.write.text});
    } else {
      OutputFile file(target, path.string());
      file.write(io::compare::deviation_page(survey, title, result.units));
      file.close();
    }
    files[i].sync();
  }
  result.comparison = std::move(survey.comparison);
}

}  // namespace

std::vector<Option> options_of(CompareOptions& options) {
  return {option("tol", options.tol, "The distance that counts as within"),
          option("rel-tol", options.rel_tol, "The same, as a share of the scan's diagonal (default 1e-3)")};
}

std::vector<Option> options_of(CompareJob& job) {
  std::vector<Option> options{option("threads", job.threads, "How many threads to use (default: one on each core)")};
  for (Option& each : options_of(job.read)) options.push_back(std::move(each));
  for (Option& each : options_of(job.write)) {
    if (each.name != "flat") options.push_back(std::move(each));
  }
  return options;
}

void validate(const CompareJob& job) {
  validate_threads(job.threads);
  engine::surface_fit::validate_tolerances(job.options.tol, job.options.rel_tol);
  for (const std::filesystem::path& output : job.outputs) {
    const std::string extension = lower_case(output.extension().string());
    if (is_ply(output) || extension == ".html" || extension == ".htm") continue;
    throw OptionError(fmt::format("{}: compare writes a page, .html, or a coloured mesh, .ply", output.string()));
  }
}

CompareResult run_comparison(const CompareJob& job, const JobHooks& hooks) {
  const auto start = std::chrono::steady_clock::now();
  validate(job);
  CompareResult result;
  if (!job.options.tol && !job.options.rel_tol)
    result.notes.emplace_back("no tolerance was given for the comparison, so it is --rel-tol 1e-3");
  std::deque<TemporaryFile> files;
  for (const std::filesystem::path& output : job.outputs) files.emplace_back(output);
  with_threads(job.threads, [&] {
    compare_inputs(
        job, hooks.warn ? hooks.warn : [](const std::string&) {}, files, result);
  });
  if (hooks.cancel != nullptr && *hooks.cancel) throw Cancelled();
  for (TemporaryFile& file : files) file.commit();
  result.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  return result;
}

}  // namespace batten
