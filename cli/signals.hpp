#pragma once

namespace batten::cli {

/// From now on, a signal that ends the process first removes its temporary files.
void handle_signals();

}  // namespace batten::cli
