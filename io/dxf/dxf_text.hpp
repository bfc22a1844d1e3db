// Names in DXF, where a value is one line.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace batten {

/// The application whose extended data hold an entity's name.
inline constexpr std::string_view dxf_application = "BATTEN";

/// `text` in UTF-8 with DXF's escapes, cut into values of at most 255 bytes.
std::vector<std::string> escape_dxf(std::string_view text);

/// A value as UTF-8, with the escapes ^J and \U+00E9 undone.
std::string unescape_dxf(std::string_view value);

}  // namespace batten
