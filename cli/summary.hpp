// What the program says when it is done.
#pragma once

#include "cli/command.hpp"
#include "cli/console.hpp"
#include "io/text/json_writer.hpp"

namespace batten::cli {

/// Such as "1 curve" or "2,000 surfaces".
std::string counted_items(std::size_t count, Kind kind);

/// "samples", "control points", "points" or "vertices".
std::string point_word(Kind kind);

/// A line for each of the first failures, and one for the rest. With `statuses`, they name each one's status.
std::string failure_lines(const Summary& summary, bool statuses = true);

/// Adds the counts, the largest of each measure and the first failures to an open object.
void add_summary(JsonWriter& json, const Summary& summary);

/// The verdict, and a line for each direction.
std::string comparison_text(const Comparison& comparison);

/// The same as members of an open JSON object.
void add_comparison(JsonWriter& json, const Comparison& comparison);

/// Runs a job, and prints its summary as the console's options ask.
Exit run_and_summarise(const std::string& command, Job& job, Console& console);

}  // namespace batten::cli
