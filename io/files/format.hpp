// A file format, as the rest of batten sees it. registry.cpp lists the formats.
#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "batten/io.hpp"
#include "engine/operations/option.hpp"
#include "engine/pipeline/stream.hpp"

namespace batten {

/// Named values that say how some data were made.
using Attributes = std::vector<std::pair<std::string, OptionValue>>;

struct ReadRequest {
  std::filesystem::path path;
  std::vector<Kind> kinds;  ///< What the caller takes, best first. A reader that has none of them throws Error.
  ReadOptions options;
  Warn warn;
  bool among_others = false;  ///< One of several files: if it is a single damaged curve, that curve alone should fail.
  bool all_faces = false;     ///< From a CAD file, planes, cylinders and the like come too, turned into splines.
};

struct OpenedFile {
  std::unique_ptr<Source> source;
  std::string units;           ///< A name from units.hpp if the file says; otherwise empty.
  Attributes options;          ///< WriteRequest::options, from a format that stores them.
  std::vector<double> origin;  ///< Of the local metres, if the samples were turned into those.
};

struct WriteRequest {
  std::filesystem::path path;    ///< The name that the user gave, for messages and headers.
  std::filesystem::path target;  ///< The temporary file to write. The caller syncs, renames or removes it.
  std::string units;             ///< As in OpenedFile.
  Attributes options;            ///< The options that made the data.
  Warn warn;
  bool text = false;  ///< --text: the text form of a format that also has a binary one.
  bool flat = false;  ///< See WriteOptions.
};

struct Format {
  std::string name;
  std::vector<std::string> extensions;                 ///< In lower case, with the dot.
  std::function<OpenedFile(const ReadRequest&)> read;  ///< Empty if batten cannot read it.
  /// Empty if batten cannot write it. The sink throws Error on a kind of batch that the format cannot hold.
  std::function<std::unique_ptr<Sink>(const WriteRequest&)> write;
  bool records_options = false;  ///< Whether it stores WriteRequest::options.
  bool lays_flat = false;        ///< Whether it follows WriteRequest::flat.
};

}  // namespace batten
