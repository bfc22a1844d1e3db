#include "io/dxf/dxf_frame.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <vector>

#include "io/dxf/dxf_text.hpp"
#include "io/text/strings.hpp"

namespace batten {
namespace {

constexpr char space_in_value = '~';

/// Groups given as "code=value code=value", as the lines of a file.
std::string dxf_groups(std::string_view groups) {
  std::string out;
  for (std::string_view word; !(word = take_word(groups)).empty();) {
    const std::size_t equals = word.find('=');
    out += fmt::format("{:>3}\n{}\n", word.substr(0, equals), word.substr(equals + 1));
  }
  std::ranges::replace(out, space_in_value, ' ');
  return out;
}

/// A number of fixed width.
std::string dxf_figure(double value) { return fmt::format("{:+024.16E}", std::isfinite(value) ? value : 0); }

std::string dxf_header(int unit_code, const BoxN& extents, std::uint64_t next_handle) {
  const auto point = [](const VecN& p) {
    return fmt::format("10={} 20={} 30={}", dxf_figure(p[0]), dxf_figure(p[1]), dxf_figure(p[2]));
  };
  return fmt::format(
      "0=SECTION 2=HEADER 9=$ACADVER 1=AC1021 9=$DWGCODEPAGE 3=ANSI_1252 9=$EXTMIN {} 9=$EXTMAX {} "
      "9=$HANDSEED 5={:016X} 9=$MEASUREMENT 70={} 9=$INSUNITS 70={} 0=ENDSEC 0=SECTION 2=CLASSES 0=ENDSEC ",
      point(extents.low), point(extents.high), next_handle, unit_code == 1 || unit_code == 2 ? 0 : 1, unit_code);
}

struct DxfRecord {
  std::string handle;
  std::string groups;
};

std::string dxf_table(std::string_view name, int handle, std::string_view record_class,
                      const std::vector<DxfRecord>& records) {
  const bool styles = name == "DIMSTYLE";
  std::string out = fmt::format("0=TABLE 2={} 5={:X} 330=0 100=AcDbSymbolTable 70={} {}", name, handle, records.size(),
                                styles ? "100=AcDbDimStyleTable " : "");
  for (const DxfRecord& record : records) {
    out += fmt::format("0={} {}={} 330={:X} 100=AcDbSymbolTableRecord 100=AcDb{}TableRecord {} ", name,
                       styles ? 105 : 5, record.handle, handle, record_class, record.groups);
  }
  return out + "0=ENDTAB ";
}

/// The view with which the drawing opens.
std::string dxf_view(const BoxN& extents) {
  const double size = std::max(extents.width(0), extents.width(1));
  return fmt::format(
      "2=*Active 70=0 10=0.0 20=0.0 11=1.0 21=1.0 12={} 22={} 16=0.0 26=0.0 36=1.0 17=0.0 27=0.0 37=0.0 40={} "
      "41=1.5 42=50.0 71=0 72=1000",
      dxf_figure(extents.low[0] + extents.width(0) / 2), dxf_figure(extents.low[1] + extents.width(1) / 2),
      dxf_figure(size > 0 ? 1.1 * size : 1));
}

std::string dxf_layers(std::span<const std::string> names, std::uint64_t next_handle) {
  constexpr const char* look = " 70=0 62=7 6=Continuous 370=-3 390=F";
  std::vector<DxfRecord> records{{"10", std::string("2=0") + look}};
  for (std::string name : names) {
    std::ranges::replace(name, ' ', space_in_value);
    records.push_back({fmt::format("{:X}", next_handle++), "2=" + name + look});
  }
  return dxf_table("LAYER", 2, "Layer", records);
}

std::string dxf_tables(const BoxN& extents, const std::string& layers) {
  const std::string solid = " 70=0 3= 72=65 73=0 40=0.0";
  return "0=SECTION 2=TABLES " + dxf_table("VPORT", 8, "Viewport", {{"29", dxf_view(extents)}}) +
         dxf_table("LTYPE", 5, "Linetype",
                   {{"14", "2=ByBlock" + solid}, {"15", "2=ByLayer" + solid}, {"16", "2=Continuous" + solid}}) +
         layers +
         dxf_table("STYLE", 3, "TextStyle", {{"11", "2=Standard 70=0 40=0.0 41=1.0 50=0.0 71=0 42=2.5 3=txt 4="}}) +
         dxf_table("VIEW", 6, "View", {}) + dxf_table("UCS", 7, "UCS", {}) +
         dxf_table("APPID", 9, "RegApp", {{"12", "2=ACAD 70=0"}, {"13", fmt::format("2={} 70=0", dxf_application)}}) +
         dxf_table("DIMSTYLE", 10, "DimStyle", {{"27", "2=Standard 70=0"}}) +
         dxf_table("BLOCK_RECORD", 1, "Block", {{dxf_model_space, "2=*Model_Space"}, {"1B", "2=*Paper_Space"}}) +
         "0=ENDSEC ";
}

std::string dxf_block(std::string_view name, std::string_view record, int handle) {
  return fmt::format(
      "0=BLOCK 5={2:X} 330={1} 100=AcDbEntity 8=0 100=AcDbBlockBegin 2={0} 70=0 10=0.0 20=0.0 30=0.0 3={0} 1= "
      "0=ENDBLK 5={3:X} 330={1} 100=AcDbEntity 8=0 100=AcDbBlockEnd ",
      name, record, handle, handle + 1);
}

}  // namespace

std::string dxf_opening(int unit_code, const BoxN& extents, std::uint64_t next_handle,
                        std::span<const std::string> layers) {
  return dxf_groups(dxf_header(unit_code, extents, next_handle + layers.size()) +
                    dxf_tables(extents, dxf_layers(layers, next_handle)) + "0=SECTION 2=BLOCKS " +
                    dxf_block("*Model_Space", dxf_model_space, 0x20) + dxf_block("*Paper_Space", "1B", 0x1C) +
                    "0=ENDSEC 0=SECTION 2=ENTITIES");
}

std::string dxf_ending() {
  return dxf_groups(
      "0=ENDSEC 0=SECTION 2=OBJECTS "
      "0=DICTIONARY 5=C 330=0 100=AcDbDictionary 281=1 3=ACAD_GROUP 350=D 3=ACAD_PLOTSTYLENAME 350=E "
      "0=DICTIONARY 5=D 330=C 100=AcDbDictionary 281=1 "
      "0=ACDBDICTIONARYWDFLT 5=E 330=C 100=AcDbDictionary 281=1 3=Normal 350=F 100=AcDbDictionaryWithDefault 340=F "
      "0=ACDBPLACEHOLDER 5=F 330=E 0=ENDSEC 0=EOF");
}

}  // namespace batten
