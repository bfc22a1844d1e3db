// Opening files as one stream of batches.
#pragma once

#include "engine/pipeline/share.hpp"
#include "io/files/format.hpp"
#include "io/files/listing.hpp"

namespace batten {

/// Every kind, in the order in which a file of unknown contents is searched.
std::vector<Kind> all_kinds();

/// What to read from each file, and how.
struct Reading {
  std::vector<Kind> kinds;  ///< Best first.
  ReadOptions options;
  Warn warn;                  ///< Optional.
  bool name_by_file = true;   ///< Among several files, items without a name take their file's.
  bool among_others = false;  ///< As in ReadRequest.
  bool all_faces = false;     ///< As in ReadRequest.
};

/// Opens one file by its extension.
OpenedFile open_input(const std::filesystem::path& file, const Reading& reading);

/// Opens something with the given reader, and applies the options that hold for every format.
OpenedFile open_with(const std::function<OpenedFile(const ReadRequest&)>& reader, const std::filesystem::path& name,
                     const Reading& reading);

/// Opens files, as `list_files` gives them, to be read one after another. The first settles the kind, the units and the
/// options. With a share, only that part is read: cut by bytes among the files, and by points within one.
OpenedFile open_inputs(const Paths& files, const Reading& reading, Share share = {});

}  // namespace batten
