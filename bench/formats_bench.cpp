// Reading tables beside strtod, and writing STEP beside OpenCASCADE. All on one thread, from and to files.
#include <benchmark/benchmark.h>
#include <fmt/core.h>
#include <unistd.h>
#include <BRepBuilderAPI_MakeEdge.hxx>
#include <BRep_Builder.hxx>
#include <Geom_BSplineCurve.hxx>
#include <Message.hxx>
#include <STEPControl_Writer.hxx>
#include <TopoDS_Compound.hxx>
#include <TopoDS_Edge.hxx>

#include <fstream>
#include <random>

#include "engine/core/batches.hpp"
#include "io/files/input.hpp"
#include "io/files/registry.hpp"

namespace batten {
namespace {

struct ScratchFile {
  explicit ScratchFile(const char* extension)
      : path(std::filesystem::temp_directory_path() / fmt::format("batten-bench-{}{}", getpid(), extension)) {}
  ScratchFile(const ScratchFile&) = delete;
  ScratchFile& operator=(const ScratchFile&) = delete;
  ~ScratchFile() { unlink(path.c_str()); }

  void count_bytes(benchmark::State& state) const {
    const auto megabytes = static_cast<double>(file_size(path)) / 1e6;
    state.counters["MB"] = benchmark::Counter(megabytes, benchmark::Counter::kIsIterationInvariantRate);
  }

  std::filesystem::path path;
};

/// 2,000 curves of 200 points. `row` formats the curve's number, x, y and z, and `gap` follows each curve.
void write_table(const ScratchFile& file, const char* header, const char* row, const char* gap) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> noise(-1, 1);
  std::string text = header;
  for (int curve = 0; curve < 2000; ++curve) {
    for (int i = 0; i < 200; ++i) {
      text += fmt::format(fmt::runtime(row), curve, 100 * std::cos(0.03 * i) + noise(random),
                          100 * std::sin(0.03 * i) + noise(random), 0.1 * curve + noise(random));
    }
    text += gap;
  }
  std::ofstream(file.path, std::ios::binary) << text;
}

void read_table(benchmark::State& state, const char* header, const char* row, const char* gap) {
  const ScratchFile file(".csv");
  write_table(file, header, row, gap);
  while (state.KeepRunning()) {
    const OpenedFile opened = open_input(file.path, {.kinds = {Kind::samples}});
    std::size_t points = 0;
    while (const Source::Decode decode = opened.source->next(32'768)) points += point_count(decode());
    if (points != 400'000) state.SkipWithError("points were lost");
  }
  file.count_bytes(state);
}

void read_table_with_strtod(benchmark::State& state) {
  const ScratchFile file(".csv");
  write_table(file, "", "{0},{1:.6f},{2:.6f},{3:.6f}\n", "");
  while (state.KeepRunning()) {
    std::ifstream stream(file.path);
    std::vector<double> values;
    for (std::string line; std::getline(stream, line);) {
      for (char* at = line.data(); at < line.data() + line.size(); ++at) values.push_back(std::strtod(at, &at));
    }
    benchmark::DoNotOptimize(values.data());
  }
  file.count_bytes(state);
}

constexpr int curve_count = 1000;
constexpr int spans = 29;

/// Cubics of 32 control points.
CurveBatch random_cubics() {
  std::mt19937 random(2);
  std::uniform_real_distribution<double> value(1, 100);
  CurveBatch batch;
  for (int i = 0; i < curve_count; ++i) {
    Curve curve{.degree = 3, .dim = 3, .knots = {0, 0, 0, 0}};
    for (int k = 0; k < spans; ++k) curve.knots.push_back(curve.knots.back() + value(random));
    curve.knots.resize(curve.knots.size() + 3, double{curve.knots.back()});
    for (int k = 0; k < 3 * (spans + 3); ++k) curve.control_points.push_back(value(random));
    batch.push_back(curve);
  }
  return batch;
}

void write_curves(benchmark::State& state, const char* extension) {
  const ScratchFile file(extension);
  const Batch curves = random_cubics();
  while (state.KeepRunning()) {
    const auto sink = find_format(file.path, Access::write)->write({file.path, file.path, "mm"});
    sink->encode(curves)();
    sink->finish();
  }
  state.SetItemsProcessed(state.iterations() * curve_count);
  file.count_bytes(state);
}

TopoDS_Edge edge_of(const Curve& curve) {
  TColgp_Array1OfPnt poles(0, spans + 2);
  for (int i = 0; i <= poles.Upper(); ++i) {
    poles(i) = {curve.control_points[3 * i], curve.control_points[3 * i + 1], curve.control_points[3 * i + 2]};
  }
  TColStd_Array1OfInteger repeats(0, spans);
  repeats.Init(1);
  repeats(0) = repeats(spans) = 4;
  const Handle(Geom_Curve) spline =
      new Geom_BSplineCurve(poles, TColStd_Array1OfReal(curve.knots[3], 0, spans), repeats, 3);
  return BRepBuilderAPI_MakeEdge(spline);
}

/// The edges are built before the clock starts.
void write_step_with_opencascade(benchmark::State& state) {
  Message::DefaultMessenger()->ChangePrinters().Clear();
  const ScratchFile file(".step");
  const CurveBatch curves = random_cubics();
  TopoDS_Compound edges;
  const BRep_Builder builder;
  builder.MakeCompound(edges);
  for (std::size_t i = 0; i < curves.size(); ++i) builder.Add(edges, edge_of(curves[i]));
  while (state.KeepRunning()) {
    STEPControl_Writer writer;
    writer.Transfer(edges, STEPControl_GeometricCurveSet);
    if (writer.Write(file.path.c_str()) != IFSelect_RetDone) state.SkipWithError("OpenCASCADE failed");
  }
  state.SetItemsProcessed(state.iterations() * curve_count);
  file.count_bytes(state);
}

constexpr benchmark::TimeUnit ms = benchmark::kMillisecond;
BENCHMARK_CAPTURE(read_table, ids_and_6_decimals, "curve,x,y,z\n", "{0},{1:.6f},{2:.6f},{3:.6f}\n", "")->Unit(ms);
BENCHMARK_CAPTURE(read_table, spaces_and_17_digits, "", "{1} {2} {3}\n", "\n")->Unit(ms);
BENCHMARK_CAPTURE(read_table, crlf_and_3_decimals, "x;y;z\r\n", "{1:.3f};{2:.3f};{3:.3f}\r\n", "\r\n")->Unit(ms);
BENCHMARK_CAPTURE(read_table, numpy_savetxt, "", "{1:.18e} {2:.18e} {3:.18e}\n", "")->Unit(ms);
BENCHMARK(read_table_with_strtod)->Unit(ms);
BENCHMARK_CAPTURE(write_curves, step, ".step")->Unit(ms);
BENCHMARK_CAPTURE(write_curves, iges, ".iges")->Unit(ms);
BENCHMARK_CAPTURE(write_curves, dxf, ".dxf")->Unit(ms);
BENCHMARK(write_step_with_opencascade)->Unit(ms);

}  // namespace
}  // namespace batten
