"""Batches of samples, curves, surfaces, grids and meshes: what operations take and give."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arrays import Flags, Floats, Indices, gather_runs, offsets_of, present, shaped
from ._batch import Batch, Element
from ._curve import Curve
from ._drawing import picture, spread
from ._errors import Error
from ._foreign import is_foreign
from ._mesh import Mesh
from ._samples import ROW_COLUMNS, LooseSamples, against_codes, against_words, gather_samples
from ._segments import Segment, list_segments, measure_segments
from ._surface import Surface


def _rows_of(column: Any, rows: Indices) -> Any:
    return None if column is None else column[rows]


class Samples(Batch[Floats]):
    """Sampled curves. Item i is the [n, dim] array `points[offsets[i]:offsets[i + 1]]`.

    It is made of a list of [n, dim] arrays, one [C, n, dim] array, one [n, dim] array, or `points` with `offsets`;
    or of a data frame or geometry, as `read` takes them.
    `params`, `radii`, `tangents`, `derivatives` and `weights` have a row for each sample, or an array for each curve.
    They mean what the datasets of those names do in an HDF5 file, as does `pinned`. `against` is "polyline" where the
    straight lines between the samples are the real shape, as in the sections of a mesh: one word, or one per curve.
    """

    kind = "samples"
    points: Floats
    offsets: Indices
    closed: Flags | None
    params: Floats | None
    radii: Floats | None
    tangents: Floats | None
    derivatives: Floats | None
    weights: Floats | None
    pinned: Flags | None = None
    against: NDArray[np.str_] | None = None

    def __init__(
        self,
        points: ArrayLike | Iterable[ArrayLike],
        offsets: ArrayLike | None = None,
        *,
        closed: ArrayLike | None = None,
        names: Iterable[str] | None = None,
        params: ArrayLike | None = None,
        radii: ArrayLike | None = None,
        tangents: ArrayLike | None = None,
        derivatives: ArrayLike | None = None,
        weights: ArrayLike | None = None,
        units: str | None = None,
        pinned: ArrayLike | None = None,
        against: ArrayLike | None = None,
    ) -> None:
        columns = dict(zip(ROW_COLUMNS, (params, radii, tangents, derivatives, weights), strict=True))
        given = {"names": names, "closed": closed, "pinned": pinned, "against": against, **columns}
        if offsets is None and is_foreign(points):
            from ._commands import read  # It imports this module.

            found = read(points, "samples")
            loose = found._loose(**{name: values for name, values in given.items() if values is not None})
            units = units or found.units
        else:
            loose = gather_samples(points, offsets, **given)
        super().__init__(len(loose.offsets) - 1, loose.names, units)
        self.offsets, self.closed, self.pinned, self.against = loose.offsets, loose.closed, loose.pinned, loose.against
        parts = loose.columns["points"]
        self.points = parts[0] if len(parts) == 1 else np.concatenate([part.reshape(-1, loose.dim) for part in parts])
        for name in ROW_COLUMNS:
            setattr(self, name, loose.columns[name][0] if name in loose.columns else None)

    def _loose(self, **replaced: Any) -> LooseSamples:
        loose = gather_samples(**self._geometry() | {"names": self.names} | replaced)
        if len(loose.offsets) != len(self) + 1 or any(len(values) != len(self) for values in self.measures.values()):
            raise Error("the offsets, statuses and measures of these samples disagree in number")
        return loose

    def _item(self, index: int) -> Floats:
        return self.points[self.offsets[index] : self.offsets[index + 1]]

    def _keep(self, items: Indices) -> None:
        rows, self.offsets = gather_runs(self.offsets, items)
        self.closed, self.against = _rows_of(self.closed, items), _rows_of(self.against, items)
        for name in ("points", "pinned", *ROW_COLUMNS):
            setattr(self, name, _rows_of(getattr(self, name), rows))

    def _geometry(self) -> dict[str, Any]:
        return {
            name: getattr(self, name) for name in ("points", "offsets", "closed", "pinned", "against", *ROW_COLUMNS)
        }

    def _set_geometry(self, fields: dict[str, Any]) -> None:
        dim = max(fields["dim"], 1)
        self.points, self.offsets = fields["points"].reshape(-1, dim), fields["offsets"]
        self.closed, self.pinned = present(fields["closed"].view(bool)), present(fields["pinned"].view(bool))
        self.against = against_words(fields["against"])
        self.params, self.radii = present(fields["params"]), present(fields["radii"])
        self.tangents = present(fields["tangents"], -1, dim)
        self.derivatives = present(fields["derivatives"], -1, fields["derivative_count"], dim)
        self.weights = present(fields["weights"], -1, fields["weight_count"])

    def _facts(self) -> list[str]:
        return [f"{len(self.points):,} samples in {self.points.shape[1]}D"]

    def _repr_svg_(self) -> str | None:
        closed = np.zeros(len(self), bool) if self.closed is None else self.closed
        return picture(np.r_[self[i], self[i][: int(closed[i])]] for i in spread(len(self)))


_CURVE_ARRAYS = "degree knots knot_offsets control_points offsets weights radii closed params param_offsets".split()
_CURVE_ARRAYS += ["segment_offsets", "segment_kinds", "segment_params"]


class Curves(Batch[Curve]):
    """B-spline curves of one dimension, in the packed arrays of an HDF5 file. An item shares their memory.

    It is made of Curve objects, or of whatever Curve.from_scipy takes. After `keep_params=True`, curve i passes its
    samples at `params[param_offsets[i]:param_offsets[i + 1]]`. After `sketch`, it has the segments from
    `segment_offsets[i]` up to the next, which `segments(i)` lists.
    """

    kind = "curves"
    degree: NDArray[np.int32]
    knots: Floats
    knot_offsets: Indices
    control_points: Floats
    offsets: Indices
    weights: Floats | None
    radii: Floats | None
    closed: Flags
    params: Floats | None
    param_offsets: Indices | None
    against: NDArray[np.str_] | None = None  #: What `fit` measured each curve against.
    contract: int = 1  #: The version of the contract that `verify` holds them to. `fit` sets 2.
    segment_offsets: Indices | None = None
    segment_kinds: NDArray[np.uint8] | None = None  #: 0 for a line, 1 for an arc or a circle, and 2 for a spline.
    segment_params: Floats | None = None

    def __init__(self, curves: Iterable[Any], *, names: Iterable[str] | None = None, units: str | None = None) -> None:
        items = [curve if isinstance(curve, Curve) else Curve.from_scipy(curve) for curve in curves]
        super().__init__(len(items), names, units)
        self._adopt_labels(items)
        dims = sorted({curve.dim for curve in items if curve}) or [2]
        if len(dims) > 1:
            raise Error(f"a curve in {dims[1]} dimensions cannot join curves in {dims[0]}")
        self.degree = np.array([curve.degree for curve in items], np.int32)
        self.closed = np.array([curve.closed for curve in items], bool)
        self.knots = np.concatenate([[], *(curve.knots for curve in items)])
        self.knot_offsets = offsets_of([len(curve.knots) for curve in items])
        self.control_points = np.concatenate([[], *(c.control_points.ravel() for c in items)]).reshape(-1, dims[0])
        self.offsets = offsets_of([len(curve.control_points) for curve in items])
        self.weights = self._packed([curve.weights for curve in items], 1.0)
        self.radii = self._packed([curve.radii for curve in items], 0.0)
        self.params = self.param_offsets = None

    def to_scipy(self) -> list[Any]:
        """A scipy.interpolate.BSpline for each curve, and None for one that failed."""
        return [curve.to_scipy() if curve else None for curve in self]

    def segments(self, index: int | str) -> list[Segment]:
        """The lines, arcs and splines of one curve, by its number or name. There are none unless it is a sketch."""
        if isinstance(index, str):
            index = {name: i for i, name in reversed(list(enumerate(self.names or ())))}[index]
        return [] if self.segment_offsets is None else list_segments(self[[index]]._fields())

    @property
    def segment_ends(self) -> Floats:
        """The start and the end of every segment, as [S, 2, dim]. Each use measures them anew."""
        return measure_segments(self._fields())["ends"]

    @property
    def segment_centres(self) -> Floats:
        """The centre of every segment, as [S, dim], with NaN for those that are no arcs."""
        return measure_segments(self._fields())["centres"]

    @property
    def segment_radii(self) -> Floats:
        """The radius of every segment, with NaN for those that are no arcs."""
        return measure_segments(self._fields())["radii"]

    def _packed(self, columns: list[Floats | None], neutral: float) -> Floats | None:
        if all(column is None for column in columns):
            return None
        counts = np.diff(self.offsets)
        return np.concatenate([np.full(n, neutral) if c is None else c for c, n in zip(columns, counts, strict=True)])

    def _item(self, index: int) -> Curve:
        rows, nothing = slice(*self.offsets[index : index + 2]), self.knots[:0]
        fields = {
            "degree": int(self.degree[index]),
            "dim": self.control_points.shape[1],
            "knots": self.knots[slice(*self.knot_offsets[index : index + 2])],
            "control_points": self.control_points[rows],
            "weights": nothing if self.weights is None or (self.weights[rows] == 1).all() else self.weights[rows],
            "radii": nothing if self.radii is None else self.radii[rows],
            "closed": bool(self.closed[index]),
        }
        return Curve._from_fields(fields, **self._labels(index))

    def _keep(self, items: Indices) -> None:
        self.degree, self.closed, self.against = self.degree[items], self.closed[items], _rows_of(self.against, items)
        for offsets, columns in (
            ("offsets", ("control_points", "weights", "radii")),
            ("knot_offsets", ("knots",)),
            ("param_offsets", ("params",)),
            ("segment_offsets", ("segment_kinds", "segment_params")),
        ):
            if getattr(self, offsets) is not None:
                rows, packed = gather_runs(getattr(self, offsets), items)
                vars(self).update({name: _rows_of(getattr(self, name), rows) for name in columns} | {offsets: packed})

    def _geometry(self) -> dict[str, Any]:
        measuring = {"against": against_codes(self.against), "contract": self.contract}
        return {name: getattr(self, name) for name in _CURVE_ARRAYS} | {"dim": self.control_points.shape[1]} | measuring

    def _set_geometry(self, fields: dict[str, Any]) -> None:
        self.degree, self.closed = fields["degree"], fields["closed"].view(bool)
        self.knots, self.knot_offsets, self.offsets = fields["knots"], fields["knot_offsets"], fields["offsets"]
        self.control_points = fields["control_points"].reshape(-1, max(fields["dim"], 1))
        self.weights, self.radii = present(fields["weights"]), present(fields["radii"])
        self.against, self.contract = against_words(fields["against"]), fields["contract"]
        self.param_offsets = present(fields["param_offsets"])
        self.params = None if self.param_offsets is None else fields["params"]
        if len(fields["segment_offsets"]):
            self.segment_offsets, self.segment_kinds = fields["segment_offsets"], fields["segment_kinds"]
            self.segment_params = fields["segment_params"].reshape(-1, 2)

    def _facts(self) -> list[str]:
        return [f"{len(self.control_points):,} control points in {self.control_points.shape[1]}D"]

    def _repr_svg_(self) -> str | None:
        done = np.flatnonzero(self.ok)
        if len(done) == 1:
            return self[done[0]]._repr_svg_()
        return picture(self[done[i]]._outline() for i in spread(len(done)))


class _Listed(Batch[Element]):
    """A batch whose items are separate objects. The engine's member that holds them is named after the kind."""

    _items: list[Element]

    def __init__(self, items: Iterable[Any], *, names: Iterable[str] | None = None, units: str | None = None) -> None:
        self._items = [self._checked(item) for item in items]
        super().__init__(len(self._items), names, units)
        if self.kind != "grids":
            self._adopt_labels(self._items)  # type: ignore[arg-type]

    def _checked(self, item: Any) -> Element:
        raise NotImplementedError

    def _item(self, index: int) -> Element:
        return self._items[index]

    def _keep(self, items: Indices) -> None:
        self._items = [self._items[item] for item in items]

    def _geometry(self) -> dict[str, Any]:
        return {self.kind: [item._fields() for item in self._items]}  # type: ignore[attr-defined]


class Surfaces(_Listed[Surface]):
    """B-spline surfaces. It is made of Surface objects, or of SciPy's NdBSpline."""

    kind = "surfaces"

    def _checked(self, item: Any) -> Surface:
        return item if isinstance(item, Surface) else Surface.from_scipy(item)

    def _set_geometry(self, fields: dict[str, Any]) -> None:
        self._items = [Surface._from_fields(each, **self._labels(i)) for i, each in enumerate(fields[self.kind])]

    def _repr_svg_(self) -> str | None:
        return picture(wire for i in spread(len(self), 12) if self[i] for wire in self[i]._wires())


class Meshes(_Listed[Mesh]):
    """Triangle meshes or point clouds. It is made of Mesh objects, and draws the first."""

    kind = "meshes"

    def _checked(self, item: Any) -> Mesh:
        return item if isinstance(item, Mesh) else Mesh(*item)

    def _set_geometry(self, fields: dict[str, Any]) -> None:
        self._items = [Mesh._from_fields(each, **self._labels(i)) for i, each in enumerate(fields[self.kind])]

    def _repr_svg_(self) -> str | None:
        return self[0]._repr_svg_() if self else None


class Grids(_Listed[Floats]):
    """Grids of points, each an array [nu, nv, 3]. It draws the first."""

    kind = "grids"

    def _checked(self, item: Any) -> Floats:
        return shaped(item, "a grid", "nu", "nv", 3)

    def _geometry(self) -> dict[str, Any]:
        return {self.kind: [{"nu": len(grid), "nv": grid.shape[1], "points": grid} for grid in self._items]}

    def _set_geometry(self, fields: dict[str, Any]) -> None:
        self._items = [grid["points"].reshape(grid["nu"], grid["nv"], 3) for grid in fields[self.kind]]

    def _repr_svg_(self) -> str | None:
        grids = (self[0], self[0].swapaxes(0, 1)) if self else ()
        return picture(grid[i] for grid in grids for i in spread(len(grid), 25))


#: In the order of the engine's Kind.
BATCH_TYPES: tuple[type[Batch[Any]], ...] = (Samples, Curves, Surfaces, Grids, Meshes)
KINDS = tuple(batch_type.kind for batch_type in BATCH_TYPES)
