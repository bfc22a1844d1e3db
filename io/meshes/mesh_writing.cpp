#include "io/meshes/mesh_writing.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace batten {

MeshSink::MeshSink(const WriteRequest& request, const char* format)
    : request_(request), file_(request.target, request.path.string()), format_(format) {
  if (!request_.warn) request_.warn = [](const std::string&) {};
}

Sink::Write MeshSink::encode(const Batch& batch) {
  const auto* held = std::get_if<MeshBatch>(&batch);
  if (held == nullptr) {
    const bool surfaces = kind_of(batch) == Kind::surfaces;
    throw Error(fmt::format("{}: {} holds meshes. {}", request_.path.string(), format_,
                            surfaces ? "Turn surfaces into meshes with `batten eval`"
                                     : "Write this result to another format, such as .h5"));
  }
  return [this, held] {
    for (std::size_t i = 0; i < held->size(); ++i) {
      if (!held->meshes[i].vertices.empty()) write_mesh(held->meshes[i], one_line_name(held->names, i));
    }
  };
}

void MeshSink::drain(std::string& bytes, OutputFile& file, bool now) {
  if (!now && bytes.size() < 65'536) return;
  file.write(bytes);
  bytes.clear();
}

void MeshSink::check_limit(std::uint64_t count, std::uint64_t limit, const char* what) const {
  if (count > limit)
    throw Error(fmt::format("{}: {} holds at most {} {}", request_.path.string(), format_, limit, what));
}

std::string one_line_name(const std::vector<std::string>& names, std::size_t i) {
  std::string name = i < names.size() ? names[i] : "";
  const auto acts = [](char c) { return static_cast<unsigned char>(c) < ' ' || c == '\\'; };
  std::replace_if(name.begin(), name.end(), acts, '_');
  return name;
}

}  // namespace batten
