// What passes between batten and the module that reads STEP and IGES. The module links OpenCASCADE and nothing of
// batten's, so it uses these types as plain data.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "batten/splines.hpp"

namespace batten {

enum class CadFormat { step, iges };

struct CadCurve {
  Curve curve;
  std::string name;
  bool free = false;   ///< It is not the edge of a face.
  bool spline = true;  ///< The file has it as a spline, and not as a line or a conic.
};

struct CadSurface {
  Surface surface;  ///< With the face's boundary as its loops, whose pieces may not quite meet.
  std::string name;
};

/// The curves and the spline surfaces of a file, each in its place in the assembly, in millimetres.
struct CadContents {
  bool all_faces = false;        ///< Set by the caller: the faces that are no splines are to be turned into splines.
  std::string error;             ///< Why the file cannot be read, or empty.
  std::vector<CadCurve> curves;  ///< The splines come first.
  std::vector<CadSurface> surfaces;
  std::map<std::string, std::size_t> other_curves;  ///< How many there are of each kind that cannot be read.
  std::map<std::string, std::size_t> other_surfaces;
  std::size_t damaged = 0;  ///< The entities that could not be read.
  std::string unit;         ///< As the file names it.
};

/// The module's one export, "batten_read_cad". It returns false, and touches nothing, if `version` is not its own.
using ReadCad = bool(const char* version, const char* path, CadFormat format, CadContents* contents);

}  // namespace batten
