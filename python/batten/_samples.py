"""The many ways to give sampled curves, brought to one form without copying the points."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ._arrays import Floats, Indices, floats, integers, offsets_of
from ._errors import Error

MOST_DIMENSIONS = 8
ROW_COLUMNS = ("params", "radii", "tangents", "derivatives", "weights")
SAMPLE_ARRAYS = ("offsets", "names", "closed", *ROW_COLUMNS, "pinned")
#: In the order of the engine's Against.
AGAINST = ("samples", "polyline", "params", "auto")
_AGAINST_ARRAY = np.array(AGAINST)


@dataclass
class LooseSamples:
    """Checked samples. Each column is a list of arrays whose rows follow one another."""

    dim: int
    offsets: Indices
    columns: dict[str, list[Floats]]
    closed: Any = None
    names: list[str] | None = None
    pinned: Any = None
    against: Any = None  #: A word for each curve.

    def outline(self) -> dict[str, Any]:
        """The members of the engine's struct, other than the columns."""
        counts = {
            count: self.columns[name][0].shape[1]
            for count, name in (("derivative_count", "derivatives"), ("weight_count", "weights"))
            if name in self.columns
        }
        labels = {"closed": self.closed, "names": self.names, "against": against_codes(self.against)}
        return {"dim": self.dim, "offsets": self.offsets, "pinned": self.pinned, **labels, **counts}


def is_one_curve(data: Any) -> bool:
    """True for an array that needs no conversion and no further check to be the points of a curve."""
    return (
        type(data) is np.ndarray and data.ndim == 2 and data.dtype.char == "d" and 0 < data.shape[1] <= MOST_DIMENSIONS
    )


def gather_samples(
    points: Any,
    offsets: Any = None,
    names: Any = None,
    closed: Any = None,
    pinned: Any = None,
    against: Any = None,
    **columns: Any,
) -> LooseSamples:
    """Raises Error unless all the arrays agree."""
    parts, cuts = _curves_of(points) if offsets is None else _packed_curves(points, offsets)
    dim, count = parts[0].shape[1], len(cuts) - 1
    if not 1 <= dim <= MOST_DIMENSIONS:
        hint = "; give a row for each sample, as np.column_stack([x, y]) does" if cuts[-1] < dim else ""
        raise Error(f"points have {dim} dimensions; the limit is 1 to {MOST_DIMENSIONS}{hint}")
    samples = LooseSamples(dim, cuts, {"points": parts}, names=checked_names(names, count))
    if closed is not None:
        samples.closed = floats(closed, "closed") != 0
        if samples.closed.shape not in ((), (count,)):
            raise Error(f"closed must have a value for each of the {count} curves")
        samples.closed = np.broadcast_to(samples.closed, count).copy()
    if pinned is not None:
        samples.pinned = _column("pinned", pinned, cuts, dim) != 0
    if against is not None:
        if np.shape(against) not in ((), (count,)):
            raise Error(f"against must be a word, or have one for each of the {count} curves")
        samples.against = against_words(against_codes(np.broadcast_to(against, count)))
    for name, values in columns.items():
        if values is not None:
            samples.columns[name] = [_column(name, values, cuts, dim)]
    return samples


def against_codes(words: Any) -> Any:
    """The engine's numbers for an array of words, or None for None."""
    if words is None:
        return None
    matches = np.asarray(words, str)[:, None] == _AGAINST_ARRAY
    if not matches.any(axis=1).all():
        raise Error('against takes the words "samples" and "polyline"')
    return matches.argmax(axis=1).astype(np.int32)


def against_words(codes: Any) -> Any:
    return _AGAINST_ARRAY.take(codes) if len(codes) else None


def checked_names(names: Any, count: int) -> list[str] | None:
    if names is None:
        return None
    listed = [names] if isinstance(names, str) else [n.decode() if isinstance(n, bytes) else str(n) for n in names]
    if len(listed) != count:
        raise Error(f"names has {len(listed)} values where {count} are needed")
    return listed


def _rows(points: Any) -> Floats:
    array = floats(points)
    if array.ndim not in (1, 2):
        raise Error(f"a curve's points must have the shape [n, dim], not {list(array.shape)}")
    return array[:, None] if array.ndim == 1 else array


def _is_list_of_curves(points: Any) -> bool:
    """False for the points of one curve."""
    return not points or np.ndim(points[0]) > 1 or len({np.size(each) for each in points}) > 1


def _curves_of(points: Any) -> tuple[list[Floats], Indices]:
    if not isinstance(points, str | bytes | dict) and hasattr(points, "__iter__"):
        if not hasattr(points, "__array__") or (getattr(points, "dtype", None) == "O" and points.ndim == 1):
            points = list(points)
    if isinstance(points, list) and _is_list_of_curves(points):
        return _listed_curves(points)
    array = floats(points)
    if array.ndim == 3:
        count, length, dim = array.shape
        return [array.reshape(count * length, dim)], np.arange(count + 1, dtype=np.int64) * length
    return [_rows(array)], np.array([0, len(array)], np.int64)


def _listed_curves(curves: list[Any]) -> tuple[list[Floats], Indices]:
    parts = [floats(curve) for curve in curves]
    dim = next((part.shape[-1] for part in parts if part.ndim == 2 and part.size), 2)
    for index, part in enumerate(parts):
        if part.shape[1:] != (dim,) and part.size:
            raise Error(f"curve {index} has the shape {list(part.shape)}, where [n, {dim}] is needed")
    return [np.empty((0, dim)), *parts], offsets_of([part.size // dim for part in parts])


def _packed_curves(points: Any, offsets: Any) -> tuple[list[Floats], Indices]:
    rows, cuts = _rows(points), integers(offsets, "offsets")
    if cuts.ndim != 1 or not len(cuts) or cuts[0] != 0:
        raise Error("offsets must be a flat array that starts at 0")
    if (drops := np.flatnonzero(cuts[1:] < cuts[:-1])).size:
        raise Error(f"offsets decreases after entry {drops[0]}")
    if cuts[-1] != len(rows):
        raise Error(f"offsets ends at {cuts[-1]}, but there are {len(rows)} rows")
    return [rows], cuts


def _column(name: str, values: Any, offsets: Indices, dim: int) -> Floats:
    """A row for each sample, from that or from an array for each curve."""
    counts, rows = np.diff(offsets), int(offsets[-1])
    if not isinstance(values, list | tuple):
        values = floats(values, name)
    if getattr(values, "ndim", 1) > 0 and len(values) == len(counts) > 0:
        if all(np.shape(each)[:1] == (count,) for each, count in zip(values, counts, strict=True)):
            values = np.concatenate([floats(each, name) for each in values])
    array = floats(values, name)
    given = list(array.shape)
    if (name, array.ndim) in (("derivatives", 2), ("weights", 1)):
        array = array[:, None]
    order = array.shape[1] if array.ndim > 1 else 1
    row = {"tangents": (dim,), "derivatives": (order, dim), "weights": (order,)}.get(name, ())
    if array.shape != (rows, *row):
        raise Error(f"{name} must have the shape {[rows, *row]}, or be an array for each curve; it is {given}")
    return array
