// What a DXF file needs around its entities for AutoCAD to open it.
#pragma once

#include <cstdint>
#include <span>
#include <string>

#include "io/cad/resolution.hpp"

namespace batten {

/// The handle of the model space, which owns the entities, and the first one that is free for them.
inline constexpr const char* dxf_model_space = "1F";
inline constexpr std::uint64_t dxf_first_handle = 0x100;

/// All before the first entity. Its length depends on the unit and the layers alone, so that it can be written again at
/// the end. The layers take the handles from `next_handle` on. Their names need no escapes.
std::string dxf_opening(int unit_code, const BoxN& extents, std::uint64_t next_handle,
                        std::span<const std::string> layers);

/// All after the last entity.
std::string dxf_ending();

}  // namespace batten
