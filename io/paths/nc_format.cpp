// The extension .nc is that of netCDF and of G-code. The first bytes tell them apart. batten writes G-code.
#include "io/files/registry.hpp"
#include "io/paths/gcode_format.hpp"
#include "io/paths/gcode_writer.hpp"
#include "io/text/text_reader.hpp"

namespace batten {
namespace {

OpenedFile read_nc(const ReadRequest& request) {
  const std::string start = leading_bytes(*open_input_stream(request.path), 4);
  if (start == "\x89HDF") return find_format("netcdf.h5", Access::read)->read(request);
  if (start.starts_with("CDF") && start.back() < ' ') {
    throw Error(request.path.string() + ": this is classic netCDF; convert it to netCDF-4, as with `nccopy -k nc4`");
  }
  return read_gcode(request);
}

}  // namespace

Format nc_format() { return {"netCDF-4 or G-code", {".nc"}, read_nc, write_gcode}; }

}  // namespace batten
