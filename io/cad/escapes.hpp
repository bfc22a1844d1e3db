// Names in files that hold only ASCII.
#pragma once

#include <string>
#include <string_view>

namespace batten {

/// `text` in printable ASCII, by the escapes of ISO 10303-21: a doubled backslash, and \X2\00E9\X0\ or \X4\...\X0\.
/// IGES has no escapes of its own, so batten uses these there too.
std::string escape_to_ascii(std::string_view text);

/// Undoes `escape_to_ascii`. Anything else stays as it is.
std::string unescape_ascii(std::string_view text);

/// `text` as a STEP string, with its quotes.
std::string step_string(std::string_view text);

}  // namespace batten
