#include "io/tables/columns.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "io/text/numbers.hpp"
#include "io/text/strings.hpp"

namespace batten {
namespace {

using Names = std::vector<ColumnName>;

int find_param(const Names& names) {
  return find_column(names, {"t", "param", "params", "parameter", "time", "timestamp"});
}

int find_radius(const Names& names) {
  const bool colours = find_column(names, {"g"}) >= 0;
  return colours ? find_column(names, {"radius", "radii"}) : find_column(names, {"radius", "radii", "r"});
}

int find_curve(const Names& names) { return find_column(names, {"curve", "curve_id", "curveid", "curve_index"}); }

bool contains_column(const std::vector<int>& columns, int column) {
  return std::find(columns.begin(), columns.end(), column) != columns.end();
}

class ColumnChooser {
 public:
  ColumnChooser(const TableHead& head, const ReadRequest& request)
      : head_(head), request_(request), file_(request.path.string()), width_(static_cast<int>(head.columns.size())) {}

  TableColumns choose() {
    if (!request_.options.curve_column.empty())
      columns_.curve = resolve(request_.options.curve_column, "--curve-column");
    if (!request_.options.columns.empty()) {
      follow_flag();
    } else {
      assign(head_.names);
    }
    if (columns_.curve < 0) guess_curve_column();
    if (columns_.points.empty()) take_unnamed_points();
    if (columns_.name < 0) columns_.name = columns_.curve;
    check();
    take_units();
    if (request_.options.columns.empty()) report_unused();
    return columns_;
  }

 private:
  std::string list(const std::vector<int>& columns) const {
    constexpr std::size_t most = 12;
    std::string text;
    for (std::size_t i = 0; i < std::min(columns.size(), most); ++i)
      text += (i > 0 ? ", " : "") + describe_column(head_, columns[i]);
    return columns.size() > most ? text + ", ..." : text;
  }

  /// The column that a name or a number from 1 stands for, or -1.
  int look_up(std::string_view reference) const {
    for (std::size_t i = 0; i < head_.names.size(); ++i) {
      if (!reference.empty() && head_.names[i].text == reference) return static_cast<int>(i);
    }
    if (const auto number = parse_integer(reference))
      return *number >= 1 && *number <= width_ ? static_cast<int>(*number) - 1 : -1;
    const std::string key = read_column_name(reference).key;
    return key.empty() ? -1 : find_column(head_.names, {key});
  }

  int resolve(std::string_view reference, std::string_view flag) const {
    if (const int column = look_up(reference); column >= 0) return column;
    std::vector<int> all(width_);
    for (int i = 0; i < width_; ++i) all[i] = i;
    throw Error(fmt::format("{}: {} names {}, but the columns, counted from 1, are {}", file_, flag, excerpt(reference),
                            list(all)));
  }

  /// Gives each column the meaning of its name. The coordinates stay open if no name tells them.
  void assign(const Names& names) {
    const auto numeric = [&](int column) {
      return column >= 0 && (head_.columns[column].numeric || !request_.options.columns.empty()) ? column : -1;
    };
    columns_.param = numeric(find_param(names));
    columns_.radius = numeric(find_radius(names));
    columns_.closed = find_column(names, {"closed"});
    columns_.pinned = find_column(names, {"pinned"});
    if (columns_.curve < 0) columns_.curve = find_curve(names);
    if (columns_.curve >= 0 && columns_.curve == find_curve(names)) columns_.name = find_column(names, {"name"});
    const auto candidates = coordinate_candidates(names);
    if (candidates.size() > 1) {
      throw Error(fmt::format("{}: the points could be columns {} or columns {}; choose with --columns", file_,
                              list(candidates[0]), list(candidates[1])));
    }
    if (!candidates.empty()) columns_.points = candidates[0];
    const int x = find_column(names, {"x"});
    if (x >= 0 && candidates.empty()) columns_.points = {x};
    assign_targets(names);
    // A lone x is a signal only if no other column could be its y.
    if (columns_.points.size() == 1 && request_.options.columns.empty() && !unused_numbers().empty()) {
      columns_.points = columns_.tangents = columns_.derivatives = {};
    }
    for (const int column : columns_.points) {
      const auto same = [&](const ColumnName& name) { return name.key == names[column].key; };
      if (std::count_if(names.begin(), names.end(), same) > 1) {
        throw Error(fmt::format("{}: several columns are named {}; choose by number with --columns", file_,
                                excerpt(names[column].text)));
      }
    }
  }

  void assign_targets(const Names& names) {
    const std::size_t dim = columns_.points.size();
    if (dim == 0) return;
    for (const char* prefix : {"t", "tangent_"}) {
      auto tangents = axis_columns(names, prefix);
      if (tangents.size() == dim && tangents != columns_.points) columns_.tangents = std::move(tangents);
    }
    for (int order = 1;; ++order) {
      const auto derivative = axis_columns(names, fmt::format("d{}_", order));
      if (derivative.size() != dim || derivative == columns_.points) break;
      columns_.derivatives.insert(columns_.derivatives.end(), derivative.begin(), derivative.end());
    }
    for (int column = find_column(names, {"weight"}); column >= 0;) {
      columns_.weights.push_back(column);
      column = find_column(names, {fmt::format("d{}_weight", columns_.weights.size())});
    }
  }

  /// --columns has three forms: "x=2,y=3", a choice of columns, or a name for each column in turn.
  void follow_flag() {
    Cells items;
    split_row(request_.options.columns, request_.options.columns.find(',') != std::string::npos ? ',' : ' ', items);
    for (std::string_view& item : items) item = unquoted(item);
    const auto known = [&](std::string_view item) { return look_up(item) >= 0 || parse_integer(item); };
    if (!items.empty() && std::all_of(items.begin(), items.end(), known)) return select(items);
    Names names(width_);
    for (std::size_t i = 0; i < items.size(); ++i) {
      const std::size_t equals = items[i].find('=');
      const bool paired = equals != std::string_view::npos;
      if (!paired && i >= names.size())
        throw Error(fmt::format("{}: --columns lists {} columns, but the table has {}", file_, items.size(), width_));
      const int column = paired ? resolve(trim_spaces(items[i].substr(equals + 1)), "--columns") : static_cast<int>(i);
      names[column] = read_column_name(items[i].substr(0, equals));
    }
    assign(names);
    if (columns_.curve < 0) columns_.curve = find_column(names, {"id", "name"});
    // A word that means nothing to batten is a misspelt name, unless it labels a table that has no header.
    const bool labels =
        head_.names.empty() && !columns_.points.empty() && request_.options.columns.find('=') == std::string::npos;
    for (int i = 0; i < width_; ++i) {
      if (labels || is_used(i) || names[i].key.empty() || names[i].key == "skip" || look_up(names[i].text) == i)
        continue;
      for (const std::string_view item : items) {
        if (item.find('=') == std::string_view::npos) resolve(item, "--columns");
      }
      throw Error(fmt::format("{}: --columns gives the meaning {}, which is not one of x, y, z, t, radius and curve",
                              file_, excerpt(names[i].text)));
    }
    if (columns_.points.empty()) throw Error(fmt::format("{}: --columns must say which column is x", file_));
  }

  /// The chosen columns are the coordinates, in that order, but for those named as a parameter or a radius.
  void select(const Cells& items) {
    Names names(width_);
    for (const std::string_view item : items) {
      const int column = resolve(item, "--columns");
      if (contains_column(columns_.points, column))
        throw Error(fmt::format("{}: --columns names {} twice", file_, excerpt(item)));
      columns_.points.push_back(column);
      if (!parse_integer(item)) names[column] = head_.names[column];
    }
    if (columns_.curve < 0) columns_.curve = find_curve(names);
    std::erase(columns_.points, columns_.curve);
    const auto take = [&](int column) {
      return (columns_.points.size() > 2 || find_column(names, {"x"}) >= 0) && std::erase(columns_.points, column) > 0
                 ? column
                 : -1;
    };
    columns_.param = take(find_param(names));
    columns_.radius = take(find_radius(names));
    if (columns_.points.empty()) throw Error(fmt::format("{}: --columns chooses no coordinates", file_));
  }

  bool is_used(int column) const {
    const TableColumns& c = columns_;
    return contains_column(c.points, column) || contains_column(c.tangents, column) ||
           contains_column(c.derivatives, column) || contains_column(c.weights, column) ||
           contains_column({c.param, c.radius, c.curve, c.name, c.closed, c.pinned}, column);
  }

  std::vector<int> unused_numbers() const {
    std::vector<int> columns;
    for (int i = 0; i < width_; ++i) {
      if (head_.columns[i].numeric && !is_used(i)) columns.push_back(i);
    }
    return columns;
  }

  bool comes_in_runs(int column) const {
    return !head_.columns[column].empty && 2 * head_.columns[column].runs <= head_.rows;
  }

  /// An id or a name may belong to each point or to each curve: it belongs to curves if it comes in runs.
  void guess_curve_column() {
    if (head_.names.empty()) {
      const ColumnProfile& first = head_.columns[0];
      if (!first.numeric && !first.tag && !is_used(0) && comes_in_runs(0)) columns_.curve = 0;
    }
    for (const std::string stem :
         {"stroke", "track", "trajectory", "contour", "section", "path", "line", "name", "id", "idx"}) {
      const int column = find_column(head_.names, {stem + "_id", stem});
      if (columns_.curve < 0 && column >= 0 && !is_used(column) && comes_in_runs(column)) columns_.curve = column;
    }
    if (columns_.curve < 0) return;
    request_.warn(fmt::format("{}: column {} tells the curves apart; --curve-column chooses another", file_,
                              list({columns_.curve})));
  }

  /// Scanners put x, y and z first, and then an intensity, a colour or a normal.
  bool is_scanner_layout(const std::vector<int>& numbers) const {
    const std::string extension = lower_case(request_.path.extension().string());
    const bool numbered =
        head_.columns[numbers[0]].whole && !head_.columns[numbers[1]].whole && !head_.columns[numbers[3]].whole;
    return (extension == ".xyz" || extension == ".pts" || extension == ".asc") && !numbered &&
           contains_column({4, 6, 7, 9, 10}, static_cast<int>(numbers.size()));
  }

  void take_unnamed_points() {
    if (unused_numbers().size() < 2) columns_.param = columns_.radius = -1;
    std::vector<int> numbers = unused_numbers();
    if (numbers.size() > 3 && is_scanner_layout(numbers)) numbers.resize(3);
    if (numbers.empty()) throw Error(file_ + ": no column is left for the coordinates; choose them with --columns");
    if (numbers.size() > 3) {
      throw Error(fmt::format(
          "{}: it is ambiguous which of the {} {} are the coordinates; say so with --columns, such as --columns 2,3,4",
          file_, numbers.size(), head_.names.empty() ? "unnamed columns" : "columns " + list(numbers)));
    }
    columns_.points = numbers;
    const ColumnProfile& first = head_.columns[numbers[0]];
    if (numbers.size() == 3 && columns_.curve < 0 && first.whole && first.runs > 1 && comes_in_runs(numbers[0]) &&
        !head_.columns[numbers[1]].whole) {
      request_.warn(fmt::format("{}: took column {} for x; if it tells curves apart, add --curve-column {}", file_,
                                list({numbers[0]}), numbers[0] + 1));
    }
  }

  void check() const {
    if (columns_.points.size() > max_dimensions) {
      throw Error(fmt::format("{}: {} coordinates are more than the limit of {} dimensions", file_,
                              columns_.points.size(), max_dimensions));
    }
    if (columns_.curve < 0) return;
    const ColumnProfile& ids = head_.columns[columns_.curve];
    if (!comes_in_runs(columns_.curve) && 2 * ids.distinct <= ids.runs && ids.runs > 0) {
      throw Error(fmt::format("{}: the rows of different curves alternate; sort the table by column {}", file_,
                              list({columns_.curve})));
    }
  }

  void take_units() {
    if (head_.names.empty()) return;
    for (const int column : columns_.points) {
      const std::string& unit = head_.names[column].unit;
      if (!unit.empty() && !columns_.units.empty() && unit != columns_.units) {
        request_.warn(
            fmt::format("{}: the coordinates mix {} and {}, and are not converted", file_, columns_.units, unit));
        columns_.units.clear();
        return;
      }
      if (!unit.empty()) columns_.units = unit;
    }
  }

  void report_unused() const {
    std::vector<int> unused;
    const bool by_name = !coordinate_candidates(head_.names).empty();
    for (int i = 0; i < width_; ++i) {
      const ColumnProfile& column = head_.columns[i];
      if (!is_used(i) && !column.empty && !column.tag && (column.numeric || !by_name)) unused.push_back(i);
    }
    if (unused.empty()) return;
    request_.warn(fmt::format("{}: the points are columns {}; left out {}; --columns chooses others", file_,
                              list(columns_.points), list(unused)));
  }

  const TableHead& head_;
  const ReadRequest& request_;
  std::string file_;
  int width_;
  TableColumns columns_;
};

}  // namespace

TableColumns choose_columns(const TableHead& head, const ReadRequest& request) {
  return ColumnChooser(head, request).choose();
}

std::string describe_column(const TableHead& head, int column) {
  const bool named = !head.names.empty() && !head.names[column].text.empty();
  return named ? fmt::format("{} {}", column + 1, excerpt(head.names[column].text)) : std::to_string(column + 1);
}

}  // namespace batten
