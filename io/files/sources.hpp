// What most readers need to open a source.
#pragma once

#include <memory>
#include <vector>

#include "io/files/format.hpp"

namespace batten {

/// Whether the caller takes this kind.
bool takes_kind(const ReadRequest& request, Kind kind);

/// The kind that the caller likes best among those that the file could give. Throws Error if there is none.
Kind choose_kind(const ReadRequest& request, const std::vector<Kind>& held);

/// Serves a batch that was read whole.
std::unique_ptr<Source> memory_source(Batch batch);

/// A batch that was parsed in the serial stage, as the result of Source::next. Empty if the batch is.
Source::Decode already_decoded(Batch batch);

}  // namespace batten
