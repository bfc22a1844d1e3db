"""The lines, arcs and splines of sketched curves."""

from typing import Any, Literal, NamedTuple

from . import _core
from ._arrays import Floats

SEGMENT_KINDS: tuple[Literal["line", "arc", "spline"], ...] = ("line", "arc", "spline")


class Segment(NamedTuple):
    """One part of a sketched curve, which covers the interval `params` of the curve's parameter.

    The last four are None, except for an arc. It runs anticlockwise round `normal` by `sweep` radians, which is 2 pi
    for a whole circle.
    """

    kind: Literal["line", "arc", "spline"]
    params: tuple[float, float]
    start: Floats
    end: Floats
    centre: Floats | None = None
    radius: float | None = None
    normal: Floats | None = None
    sweep: float | None = None


def measure_segments(fields: dict[str, Any]) -> dict[str, Floats]:
    """The arrays of all segments of a batch of curves, by their names."""
    arrays, dim = _core.curve.segment_arrays(fields), fields["dim"]
    shapes = {"ends": (2, dim), "centres": (dim,), "normals": (3,)}
    return {name: values.reshape(-1, *shapes.get(name, ())) for name, values in arrays.items()}


def list_segments(fields: dict[str, Any]) -> list[Segment]:
    arrays, segments = measure_segments(fields), []
    for k, (kind, (start, end)) in enumerate(zip(fields["segment_kinds"], fields["segment_params"], strict=True)):
        segment = Segment(SEGMENT_KINDS[kind], (float(start), float(end)), arrays["ends"][k, 0], arrays["ends"][k, 1])
        if segment.kind == "arc":
            segment = segment._replace(centre=arrays["centres"][k], radius=float(arrays["radii"][k]))
            segment = segment._replace(normal=arrays["normals"][k], sweep=float(arrays["sweeps"][k]))
        segments.append(segment)
    return segments
