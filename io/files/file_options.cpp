#include "io/files/file_options.hpp"

#include "io/files/units.hpp"

namespace batten {

namespace {

Option auto_yes_no(std::string name, std::optional<bool>& member, const char* help) {
  return {std::move(name),
          help,
          Option::Type::text,
          {"auto", "yes", "no"},
          [&member](const OptionValue& value) {
            const auto& word = std::get<std::string>(value);
            member = word == "auto" ? std::nullopt : std::optional(word == "yes");
          },
          [&member] {
            return OptionValue(std::string(!member ? "auto" : *member ? "yes" : "no"));
          }};
}

}  // namespace

std::vector<Option> options_of(ReadOptions& options) {
  return {
      option("dataset", options.dataset,
             "Where an HDF5 or .npz file keeps its points; for a drawing: curves, surfaces or samples"),
      option("columns", options.columns, "What the columns of a table mean, such as x,y,z"),
      option("curve-column", options.curve_column, "The column of a table that tells curves apart"),
      option("allow-external", options.allow_external, "Let an HDF5 file refer to other files"),
      choice("decimal-mark", options.decimal_mark, {"auto", "point", "comma"},
             "The decimal mark of a table; the other mark then groups thousands"),
      auto_yes_no("header", options.header, "Whether a table's first row of numbers holds the names of its columns"),
      auto_yes_no("comment-breaks", options.comment_breaks,
                  "Whether a comment between a table's rows starts a new curve"),
      auto_yes_no("transpose", options.transpose,
                  "Whether an array's axes are in reverse order, as from MATLAB or Julia"),
      option("join", options.join, "Join curves whose ends meet into outlines"),
      option("join-gap", options.join_gap,
             "Join ends up to this far apart (default: a millionth of the drawing's size)"),
      option("to-metres", options.to_metres, "Turn longitude and latitude into local metres"),
      option("origin", options.origin, "The longitude and latitude that become 0,0 (default: the first sample)")};
}

std::vector<Option> options_of(WriteOptions& options) {
  Option units =
      option("units", options.units, "The unit of length to record (default: the input's); nothing is scaled");
  units.choices = known_units();
  return {units, option("text", options.text, "Write STL or PLY as text"),
          option("flat", options.flat, "Lay each curve flat in DXF or SVG, with a layer for each plane")};
}

}  // namespace batten
