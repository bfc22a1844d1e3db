"""Batch B-spline fitting with a guaranteed tolerance.

Every command of the batten program is a function of the same name, and its flags are keyword arguments::

    result = batten.fit(curves, rel_tol=1e-3)    # a list of [n, dim] arrays
    result[0].to_scipy()
    batten.write("part.step", result)

    batten.fit("scans.h5", "splines.h5", tol=0.01)    # from file to file, in bounded memory
"""

from ._batch import Batch
from ._batches import Curves, Grids, Meshes, Samples, Surfaces
from ._commands import Verdicts, compare, info, merge, read, report, run, write
from ._comparison import Comparison, Deviation
from ._core import version as __version__
from ._curve import ClosestPoint, Curve
from ._errors import BattenWarning, Error, FailureWarning, OptionError, Status
from ._jobs import Failure, Summary
from ._mesh import Mesh
from ._operations import (
    blend,
    clean,
    convert,
    eval,
    extend,
    fit,
    hermite,
    interpolate,
    loft,
    sketch,
    slice,
    surface,
    trim,
    verify,
)
from ._segments import Segment
from ._surface import Surface

__all__ = [
    "Batch",
    "BattenWarning",
    "ClosestPoint",
    "Comparison",
    "Curve",
    "Curves",
    "Deviation",
    "Error",
    "Failure",
    "FailureWarning",
    "Grids",
    "Mesh",
    "Meshes",
    "OptionError",
    "Samples",
    "Segment",
    "Status",
    "Summary",
    "Surface",
    "Surfaces",
    "Verdicts",
    "__version__",
    "blend",
    "clean",
    "compare",
    "convert",
    "eval",
    "extend",
    "fit",
    "hermite",
    "info",
    "interpolate",
    "loft",
    "merge",
    "read",
    "report",
    "run",
    "sketch",
    "slice",
    "surface",
    "trim",
    "verify",
    "write",
]

# Pickles and tracebacks name the public place of each class, which stays when the private modules change.
for _name in __all__:
    if isinstance(globals()[_name], type):
        globals()[_name].__module__ = __name__
