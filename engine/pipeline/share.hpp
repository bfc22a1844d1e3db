// Reading only a part of a source.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>

#include "engine/pipeline/stream.hpp"

namespace batten {

/// A part of all points, by where it starts and ends between 0 and 1. An item belongs to the share with its middle.
struct Share {
  double from = 0;
  double to = 1;
};

inline constexpr ItemRange all_items{0, SIZE_MAX};

/// The items of a share. If the source cannot locate them, a second one from `reopen` is read through to count.
ItemRange locate_items(Source& source, Share share, const std::function<std::unique_ptr<Source>()>& reopen);

/// The source cut down to some items. One that cannot skip is read up to their end.
std::unique_ptr<Source> restrict_to(std::unique_ptr<Source> source, ItemRange range);

}  // namespace batten
