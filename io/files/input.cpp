#include "io/files/input.hpp"

#include <fmt/core.h>

#include "io/files/file_chain.hpp"
#include "io/files/registry.hpp"

namespace batten {

std::vector<Kind> all_kinds() { return {Kind::curves, Kind::surfaces, Kind::samples, Kind::grids, Kind::meshes}; }

OpenedFile open_input(const std::filesystem::path& file, const Reading& reading) {
  const Format* format = find_format(file, Access::read);
  if (format == nullptr) {
    throw Error(fmt::format("{}: cannot read a file with this extension; batten reads {}", file.string(),
                            known_extensions(Access::read)));
  }
  return format->read({.path = file,
                       .kinds = reading.kinds,
                       .options = reading.options,
                       .warn = reading.warn ? reading.warn : [](const std::string&) {},
                       .among_others = reading.among_others});
}

OpenedFile open_inputs(const Paths& files, const Reading& reading, Share share) {
  if (files.empty()) throw OptionError("no input is given");
  if (files.size() > 1) return open_file_chain(files, reading, share);
  OpenedFile opened = open_input(files.front(), reading);
  const auto reopen = [&] {
    return open_input(files.front(),
                      {.kinds = reading.kinds, .options = reading.options, .among_others = reading.among_others})
        .source;
  };
  const ItemRange range = locate_items(*opened.source, share, reopen);
  opened.source = restrict_to(std::move(opened.source), range);
  return opened;
}

}  // namespace batten
