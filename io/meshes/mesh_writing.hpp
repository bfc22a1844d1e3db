// What the writers of mesh files share.
#pragma once

#include <string>

#include "io/files/format.hpp"
#include "io/text/output_file.hpp"

namespace batten {

/// Writes meshes one at a time. Their vertices are numbered through the file, so nothing is formatted ahead.
class MeshSink : public Sink {
 public:
  MeshSink(const WriteRequest& request, const char* format);

  Write encode(const Batch& batch) override;

 protected:
  /// `name` is one line of text, and may be empty.
  virtual void write_mesh(const Mesh& mesh, const std::string& name) = 0;

  /// Moves `bytes` to `file` once enough have gathered, or in any case if `now`.
  static void drain(std::string& bytes, OutputFile& file, bool now = false);

  /// Throws Error if the file would hold more than `limit` of something.
  void check_limit(std::uint64_t count, std::uint64_t limit, const char* what) const;

  WriteRequest request_;
  OutputFile file_;

 private:
  const char* format_;
};

/// Name i as one line with nothing in it that a mesh format would act on, or "" if there are no names.
std::string one_line_name(const std::vector<std::string>& names, std::size_t i);

}  // namespace batten
