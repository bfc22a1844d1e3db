#include "io/cad/occt_module.hpp"

#include <dlfcn.h>
#include <fmt/core.h>

#include <cstdlib>

#ifndef BATTEN_MODULE_DIRS
#define BATTEN_MODULE_DIRS "../lib/batten"
#endif

namespace batten {
namespace {

/// The program, the library or the Python extension that holds this code.
std::filesystem::path own_binary() {
  static const char marker = 0;
  Dl_info info{};
  // For a program, the loader knows only argv[0].
  const std::string name = dladdr(&marker, &info) != 0 && info.dli_fname != nullptr ? info.dli_fname : "";
  const bool shared =
      name.ends_with(".so") || std::filesystem::path(name).filename().string().starts_with("libbatten.so");
  std::error_code ignored;
  return std::filesystem::canonical(shared ? name : "/proc/self/exe", ignored);
}

std::vector<std::filesystem::path> module_places() {
  if (const char* chosen = std::getenv("BATTEN_OCCT_MODULE"); chosen != nullptr && *chosen != 0) {
    return {std::filesystem::absolute(chosen)};
  }
  const std::filesystem::path home = own_binary().parent_path();
  std::vector<std::filesystem::path> places;
  for (const char* folder : {".", "batten", BATTEN_MODULE_DIRS}) {
    const std::filesystem::path place = (home / folder / "batten_occt.so").lexically_normal();
    if (place.is_absolute()) places.push_back(place);
  }
  return places;
}

}  // namespace

CadContents run_occt_module(const std::filesystem::path& path, CadFormat format, bool all_faces) {
  std::string tried;
  for (const std::filesystem::path& place : module_places()) {
    tried += (tried.empty() ? "" : ", ") + place.string();
    if (std::error_code ignored; !std::filesystem::exists(place, ignored)) continue;
    // The module stays loaded, because OpenCASCADE cannot be unloaded safely.
    void* module = dlopen(place.c_str(), RTLD_LAZY | RTLD_LOCAL);
    auto* read = module != nullptr ? reinterpret_cast<ReadCad*>(dlsym(module, "batten_read_cad")) : nullptr;
    if (read == nullptr)
      throw Error(fmt::format("{}: cannot load the module that reads it: {}", path.string(), dlerror()));
    CadContents contents{.all_faces = all_faces};
    if (read(BATTEN_VERSION, path.c_str(), format, &contents)) return contents;
    throw Error(fmt::format("{}: {} belongs to another version of batten", path.string(), place.string()));
  }
  throw Error(
      fmt::format("{}: reading STEP and IGES needs batten's OpenCASCADE module, which is not at {}. Install "
                  "OpenCASCADE (libocct-data-exchange-dev) and build batten again, or set BATTEN_OCCT_MODULE",
                  path.string(), tried));
}

}  // namespace batten
