#include "io/files/input.hpp"

#include <fmt/core.h>

#include "io/files/file_chain.hpp"
#include "io/files/joined.hpp"
#include "io/files/projected.hpp"
#include "io/files/registry.hpp"
#include "io/files/sources.hpp"

namespace batten {

std::vector<Kind> all_kinds() { return {Kind::curves, Kind::surfaces, Kind::samples, Kind::grids, Kind::meshes}; }

OpenedFile open_input(const std::filesystem::path& file, const Reading& reading) {
  const Format* format = find_format(file, Access::read);
  if (format == nullptr) throw Error(fmt::format("{}: {}", file.string(), advice_for(file)));
  return open_with(format->read, file, reading);
}

OpenedFile open_with(const std::function<OpenedFile(const ReadRequest&)>& reader, const std::filesystem::path& name,
                     const Reading& reading) {
  const ReadRequest request{.path = name,
                            .kinds = reading.kinds,
                            .options = reading.options,
                            .warn = reading.warn ? reading.warn : [](const std::string&) {},
                            .among_others = reading.among_others,
                            .all_faces = reading.all_faces};
  OpenedFile opened = reader(request);
  if (wants_metres(request.options)) project_to_metres(opened, request);
  if (joins_ends(request.options)) opened.source = joined_into_outlines(*opened.source, request);
  return opened;
}

OpenedFile open_inputs(const Paths& files, const Reading& reading, Share share) {
  if (files.empty()) throw OptionError("no input is given");
  if (files.size() > 1) return open_file_chain(files, reading, share);
  OpenedFile opened = open_input(files.front(), reading);
  const auto reopen = [&] {
    return open_input(files.front(), {.kinds = reading.kinds,
                                      .options = reading.options,
                                      .among_others = reading.among_others,
                                      .all_faces = reading.all_faces})
        .source;
  };
  const ItemRange range = locate_items(*opened.source, share, reopen);
  opened.source = restrict_to(std::move(opened.source), range);
  return opened;
}

}  // namespace batten
