// Airfoil coordinates. Selig's layout runs from the trailing edge round the nose and back. Lednicer's gives two counts,
// and then each side from the nose. MSES adds a line with its domain, and parts its elements by "999 999".
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <span>
#include <utility>

#include "io/files/sources.hpp"
#include "io/tables/table_head.hpp"
#include "io/tables/table_reader.hpp"
#include "io/text/numbers.hpp"
#include "io/text/strings.hpp"

namespace batten {
namespace {

struct AirfoilLine {
  std::size_t number = 0;
  std::string_view text;
  Cells cells;
  std::vector<double> values;  ///< Of the cells that are numbers.

  bool is_pair() const { return cells.size() == 2 && values.size() == 2; }
  double x() const { return values[0]; }
  double y() const { return values[1]; }
};

using AirfoilLines = std::span<const AirfoilLine>;

/// The lines that are neither empty nor comments.
std::vector<AirfoilLine> split_airfoil(std::string_view text, const Dialect& dialect) {
  std::vector<AirfoilLine> lines;
  for (std::size_t number = 1; !text.empty(); ++number) {
    AirfoilLine line{number, text.substr(0, text.find('\n'))};
    text.remove_prefix(std::min(line.text.size() + 1, text.size()));
    if (comment_of(line.text)) continue;
    if (split_row(line.text, dialect.separator, line.cells) == 0 && !line.text.empty()) line.cells = {line.text};
    for (const std::string_view cell : line.cells) {
      if (const auto value = cell_number(cell, dialect); value && std::isfinite(*value)) line.values.push_back(*value);
    }
    if (!line.cells.empty()) lines.push_back(std::move(line));
  }
  return lines;
}

/// Whether a line beside the coordinates is one of them with a fault, rather than a title or a note.
bool is_damaged_pair(const AirfoilLine& line) {
  const std::string_view first = unquoted(line.cells[0]);
  const bool numeral = first.find_first_not_of("0123456789+-.,()") > std::min<std::size_t>(first.size() - 1, 1);
  const bool ends_in_fraction = line.cells.size() == 2 && !line.values.empty() && std::abs(line.values[0]) < 1;
  return ends_in_fraction ||
         (numeral && (line.cells.size() <= 2 || (line.cells.size() == 3 && line.values.size() >= 2)));
}

/// Whether x runs along the chord once each way, about a shape that is longer than it is thick.
bool goes_round_once(AirfoilLines points) {
  if (points.size() < 5) return false;
  const auto [nose, tail] = std::ranges::minmax_element(points, {}, &AirfoilLine::x);
  const auto [low, high] = std::ranges::minmax_element(points, {}, &AirfoilLine::y);
  const double chord = tail->x() - nose->x();
  double travel = 0;
  for (std::size_t i = 1; i < points.size(); ++i) travel += std::abs(points[i].x() - points[i - 1].x());
  return travel > 1.6 * chord && travel < 2.5 * chord && high->y() - low->y() < 0.8 * chord &&
         std::abs(points.front().x() - points.back().x()) < 0.3 * chord;
}

/// Selig's order for the points after Lednicer's counts, and the number of them on the upper side.
/// The sides are parted where x falls back the most, because published counts are often wrong.
std::pair<std::vector<AirfoilLine>, std::size_t> join_sides(AirfoilLines points) {
  const auto fall = [&](std::size_t i) { return points[i - 1].x() - points[i].x(); };
  std::size_t upper = 1;
  for (std::size_t i = 2; i < points.size(); ++i) upper = fall(i) > fall(upper) ? i : upper;
  std::vector<AirfoilLine> outline(points.rend() - static_cast<std::ptrdiff_t>(upper), points.rend());
  const AirfoilLines lower = points.subspan(points[upper].values == points[0].values ? upper + 1 : upper);
  outline.insert(outline.end(), lower.begin(), lower.end());
  return {outline, upper};
}

class AirfoilReader {
 public:
  AirfoilReader(std::string_view text, const ReadRequest& request)
      : request_(request),
        file_(request.path.string()),
        dialect_(choose_dialect(text, request.options.decimal_mark).first) {
    if (dialect_.separator == '\t') dialect_.separator = ' ';
    const std::vector<AirfoilLine> lines = split_airfoil(text, dialect_);
    const auto pairs = static_cast<std::size_t>(std::ranges::count_if(lines, &AirfoilLine::is_pair));
    const auto wider = std::ranges::count_if(lines, [](const AirfoilLine& line) { return line.values.size() > 2; });
    if (pairs >= 5 && pairs > static_cast<std::size_t>(wider)) sort_lines(lines);
  }

  /// Nothing, if the text is no airfoil.
  std::optional<SampleBatch> read() {
    if (points_.empty()) return std::nullopt;
    const bool is_named_so = extension_of(request_.path) == ".dat";
    if (!fault_.empty()) return is_named_so ? damaged() : std::nullopt;
    SampleBatch batch{.dim = 2};
    if (!add_lednicer(batch) && !((is_named_so || has_title_and_unit_chord()) && add_selig(batch))) return std::nullopt;
    if (count_ && std::cmp_not_equal(*count_, points_.size())) {
      request_.warn(fmt::format("{}: the count is {}, but {} points follow", file_, *count_, points_.size()));
    }
    if (notes_ > 0) request_.warn(fmt::format("{}, line {}: skipped the notes after the coordinates", file_, notes_));
    return batch;
  }

 private:
  /// Tells the titles, the points and the closing notes apart.
  void sort_lines(AirfoilLines lines) {
    std::size_t at = 0;
    for (; !lines[at].is_pair(); ++at) {
      const bool first_title = at == 0 && (lines[0].cells.size() == 1 || lines[0].text.find('.') > 2);
      const auto count =
          lines[at].cells.size() == 1 && lines[at + 1].is_pair() ? parse_integer(lines[at].cells[0]) : std::nullopt;
      if (count > 1 && !first_title) {
        count_ = count;
      } else if (is_damaged_pair(lines[at]) && !first_title) {
        note_fault(lines[at]);
      }
    }
    take_title(lines.first(at));
    auto pairs_left = std::ranges::count_if(lines, &AirfoilLine::is_pair);
    for (const AirfoilLine& line : lines.subspan(at)) {
      if (line.is_pair()) {
        points_.push_back(line);
        --pairs_left;
      } else if (!starts_notes(line, pairs_left)) {
        note_fault(line);
      } else {
        notes_ = line.number;
        return;
      }
    }
  }

  /// Notes may start with a date or a figure if they stand apart, and may hold a few lines of two numbers.
  bool starts_notes(const AirfoilLine& line, std::ptrdiff_t pairs_left) const {
    const bool apart = line.number > points_.back().number + 1 && (line.values.empty() || is_back_at_tail());
    return (apart || !is_damaged_pair(line)) && (pairs_left == 0 || (pairs_left < 5 && is_back_at_tail()));
  }

  bool is_back_at_tail() const {
    return points_.size() >= 5 &&
           points_.back().x() >= std::ranges::max(AirfoilLines(points_).subspan(1), {}, &AirfoilLine::x).x();
  }

  void take_title(AirfoilLines titles) {
    title_ = cell_text(name_after(request_.path));
    if (titles.empty() || titles[0].values.size() > 3) return;
    const Cells& cells = titles[0].cells;
    const bool header = cells.size() == 2 && read_column_name(unquoted(cells[0])).key.starts_with('x') &&
                        read_column_name(unquoted(cells[1])).key.find_first_of("yz") == 0;
    has_title_ = !header;
    if (!header) title_ = cell_text(cells.size() == 1 ? cells[0] : trim_spaces(titles[0].text));
  }

  /// This tells Selig's layout from any other flat outline.
  bool has_title_and_unit_chord() const {
    const auto [nose, tail] = std::ranges::minmax_element(points_, {}, &AirfoilLine::x);
    return has_title_ && std::abs(nose->x()) < 0.01 && std::abs(tail->x() - 1) < 0.01 && points_[0].x() > 0.9;
  }

  void note_fault(const AirfoilLine& line) {
    if (!fault_.empty()) return;
    fault_ =
        fmt::format("{}, line {}: {} is not a pair of numbers", file_, line.number, excerpt(trim_spaces(line.text)));
    faulty_text_ = line.values.empty() && !is_damaged_pair(line);
  }

  /// Among other files, a damaged airfoil keeps its place as a curve that cannot be used.
  std::optional<SampleBatch> damaged() const {
    if (faulty_text_ && !request_.among_others) return std::nullopt;  // A table may repeat its header.
    if (!request_.among_others) throw Error(fault_);
    request_.warn(fault_);
    const std::vector<double> unknown(8, std::numeric_limits<double>::quiet_NaN());
    return SampleBatch{.dim = 2, .points = unknown, .offsets = {0, 4}, .closed = {0}, .names = {title_}};
  }

  bool add_lednicer(SampleBatch& batch) const {
    const AirfoilLine& counts = points_[0];
    const auto is_count = [](double value) { return value >= 2 && value == std::floor(value); };
    if (!is_count(counts.x()) || !is_count(counts.y()) || points_.size() < 6) return false;
    const auto [outline, upper] = join_sides(AirfoilLines(points_).subspan(1));
    if (!goes_round_once(outline)) return false;
    const std::size_t lower = points_.size() - 1 - upper;
    if (counts.x() != static_cast<double>(upper) || counts.y() != static_cast<double>(lower)) {
      request_.warn(fmt::format("{}, line {}: the counts are {} and {}, but the sides have {} and {} points", file_,
                                counts.number, counts.x(), counts.y(), upper, lower));
    }
    add_outline(outline, batch);
    return true;
  }

  bool add_selig(SampleBatch& batch) const {
    for (auto first = points_.begin(); first != points_.end();) {
      const auto last = std::find_if(first, points_.end(), [](const auto& p) { return p.x() == 999 && p.y() == 999; });
      if (!goes_round_once({first, last})) return false;
      add_outline({first, last}, batch);
      first = last == points_.end() ? last : last + 1;
    }
    return true;
  }

  void add_outline(AirfoilLines points, SampleBatch& batch) const {
    for (const AirfoilLine& point : points) batch.points.insert(batch.points.end(), {point.x(), point.y()});
    batch.offsets.push_back(batch.points.size() / 2);
    batch.closed.push_back(0);
    batch.names.push_back(title_);
  }

  const ReadRequest& request_;
  std::string file_;
  Dialect dialect_;
  std::string title_;
  bool has_title_ = false;
  std::optional<std::int64_t> count_;  ///< From a line of its own, as in some copies of Selig's layout.
  std::vector<AirfoilLine> points_;
  std::string fault_;  ///< The message about the first damaged line.
  bool faulty_text_ = false;
  std::size_t notes_ = 0;  ///< The line where the closing notes begin, or 0.
};

/// An airfoil as an open curve. Other text is read as a table.
OpenedFile read_airfoil(const ReadRequest& request) {
  TextReader text(request.path);
  constexpr std::size_t largest_airfoil = std::size_t{1} << 20, largest_in_text_file = std::size_t{32} << 10;
  const std::size_t largest = extension_of(request.path) == ".dat" ? largest_airfoil : largest_in_text_file;
  const std::string_view whole = text.peek_lines(largest);
  const bool plain =
      request.options.columns.empty() && request.options.curve_column.empty() && takes_kind(request, Kind::samples);
  if (plain && whole.size() < largest) {
    if (auto airfoil = AirfoilReader(whole, request).read()) return {memory_source(std::move(*airfoil))};
  }
  return read_table(std::move(text), request);
}

}  // namespace

Format airfoil_format() { return {"airfoil", {".dat", ".txt"}, read_airfoil, {}}; }

}  // namespace batten
