// The units of length, as each format spells them.
#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

namespace batten {

struct LengthUnit {
  std::string_view name;  ///< As in OpenedFile.
  double millimetres;
  std::string_view step;  ///< The SI prefix, or the name of a unit that is converted from millimetres.
  int iges_flag;
  std::string_view iges_name;
  int dxf_code;
};

inline constexpr std::array<LengthUnit, 7> length_units{{{"mm", 1, ".MILLI.", 2, "MM", 4},
                                                         {"cm", 10, ".CENTI.", 10, "CM", 5},
                                                         {"m", 1e3, "$", 6, "M", 6},
                                                         {"um", 1e-3, ".MICRO.", 9, "UM", 13},
                                                         {"km", 1e6, ".KILO.", 7, "KM", 7},
                                                         {"in", 25.4, "INCH", 1, "INCH", 1},
                                                         {"ft", 304.8, "FOOT", 4, "FT", 2}}};

/// The unit of this name, or null.
inline const LengthUnit* find_length_unit(std::string_view name) {
  for (const LengthUnit& unit : length_units) {
    if (unit.name == name) return &unit;
  }
  return nullptr;
}

/// Their names.
inline std::vector<std::string> known_units() {
  std::vector<std::string> names;
  for (const LengthUnit& unit : length_units) names.emplace_back(unit.name);
  return names;
}

}  // namespace batten
