"""One B-spline curve, with the toolkit's methods."""

from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Floats, choice, floats, present, shaped
from ._drawing import picture
from ._errors import Error
from ._item import Item

Side = Literal["right", "left"]
_SIDES = ("right", "left")


class ClosestPoint(NamedTuple):
    """The place on a curve that is nearest to a point."""

    t: float
    distance: float
    point: Floats


@dataclass(eq=False, repr=False, init=False)
class Curve(Item):
    """A B-spline curve: polynomial, rational with `weights`, or a disk B-spline with `radii`.

    `control_points` is [n, dim], and not multiplied by the weights. A periodic curve has unclamped knots and repeats
    its first `degree` control points, as in SciPy. Methods return new curves of the same shape and parameters, unless
    they say otherwise. A curve that failed is false, has a `status` and a `reason`, and its methods raise Error.
    """

    knots: Floats
    control_points: Floats
    degree: int
    weights: Floats | None
    radii: Floats | None
    closed: bool

    def __init__(
        self,
        knots: ArrayLike,
        control_points: ArrayLike,
        degree: int,
        *,
        weights: ArrayLike | None = None,
        radii: ArrayLike | None = None,
        closed: bool | None = None,
        name: str = "",
    ) -> None:
        """Raises Error unless the arrays make a curve. By default it is closed if it is periodic."""
        super().__init__(name=name)
        points = floats(control_points, "control_points")
        self.knots = shaped(knots, "knots", "n + degree + 1")
        self.control_points = shaped(points[:, None] if points.ndim == 1 else points, "control_points", "n", "dim")
        self.degree = degree
        self.weights = None if weights is None else shaped(weights, "weights", len(points))
        self.radii = None if radii is None else shaped(radii, "radii", len(points))
        self.closed = bool(closed)
        _core.curve.validate(self._fields())
        if closed is None:
            self.closed = self.is_periodic

    @classmethod
    def from_scipy(cls, spline: Any) -> "Curve":
        """From a scipy.interpolate.BSpline, or the tuple (t, c, k) of splprep or splrep."""
        knots, points, degree = getattr(spline, "tck", spline)
        points = np.transpose(points) if isinstance(points, list) else np.asarray(points)
        return cls(np.array(knots), points[: len(knots) - degree - 1].copy(), degree)

    def to_scipy(self, *, homogeneous: bool = False) -> Any:
        """The same curve as a scipy.interpolate.BSpline, without its radii.

        SciPy has no rational curves. With `homogeneous`, the spline gives (w x, w y, ..., w), to be divided by w.
        """
        from scipy.interpolate import BSpline

        self._sound()
        points = scipy_coefficients(self.control_points, self.weights, homogeneous)
        return BSpline(self.knots.copy(), points, self.degree, extrapolate="periodic" if self._wraps() else True)

    @property
    def dim(self) -> int:
        """The number of coordinates of a point."""
        return self.control_points.shape[1]

    @property
    def domain(self) -> tuple[float, float]:
        """The first and last parameter."""
        self._sound()
        return float(self.knots[self.degree]), float(self.knots[-self.degree - 1])

    @property
    def is_periodic(self) -> bool:
        """Whether the knot spacing and the control points wrap round."""
        return _core.curve.is_periodic(self._sound())

    def evaluate(self, t: ArrayLike, derivative: int = 0, *, side: Side = "right") -> Floats:
        """The points at the parameters `t`, or their derivatives of one order, as [..., dim].

        Outside the domain a closed periodic curve repeats, and the end spans of any other run on. `side` picks the
        limit at a knot where the derivative jumps.
        """
        return self._at(_core.curve.evaluate, t, derivative, side, self.dim)

    __call__ = evaluate

    def radius(self, t: ArrayLike, derivative: int = 0, *, side: Side = "right") -> Floats:
        """The radius of a disk curve at the parameters `t`, or its derivative."""
        return self._at(_core.curve.evaluate_radius, t, derivative, side, 1)[..., 0][()]

    def curvature(self, t: ArrayLike, *, side: Side = "right") -> Floats:
        """The unsigned curvature at the parameters `t`. It is NaN where the curve stands still."""
        return self._at(_core.curve.curvature, t, 0, side, 1)[..., 0][()]

    def length(self) -> float:
        """The arc length."""
        return _core.curve.length(self._sound())

    def strain_energy(self) -> float:
        """The integral of squared curvature over arc length."""
        return _core.curve.strain_energy(self._sound())

    def rotation_number(self) -> float:
        """The integral of unsigned curvature over arc length, in whole turns."""
        return _core.curve.rotation_number(self._sound())

    def closest_point(self, point: ArrayLike) -> ClosestPoint:
        """The place on the whole curve that is nearest to one point."""
        return ClosestPoint(**_core.curve.closest_point(self._sound(), shaped(point, "the point", self.dim)))

    def insert_knots(self, knots: ArrayLike) -> "Curve":
        """Adds one knot or several, in any order and with repeats."""
        return self._made(_core.curve.insert_knots(self._sound(), floats(knots, "knots")))

    def remove_knot(self, t: float, tol: float) -> "Curve | None":
        """Removes one copy of the inner knot `t`. None if that could move the curve by more than `tol`."""
        fields = _core.curve.remove_knot(self._sound(), t, tol)
        return None if fields is None else self._made(fields)

    def simplify(self, tol: float) -> "Curve":
        """Removes knots for as long as the curve provably moves by at most `tol`."""
        return self._made(_core.curve.simplify(self._sound(), tol))

    def clamp(self) -> "Curve":
        """Repeats both end knots degree + 1 times, so that the curve starts and ends on control points."""
        return self._made(_core.curve.clamp(self._sound()))

    def unclamp(self, knots: ArrayLike, end: Literal["end", "start"] = "end") -> "Curve":
        """Replaces the `degree` knots beyond one end of the domain with `knots`, in increasing order."""
        which = choice(end, "end", ("end", "start"))
        return self._made(_core.curve.unclamp(self._sound(), which, floats(knots, "knots")))

    def segment(self, start: float, end: float) -> "Curve":
        """The open, clamped part between two parameters."""
        return self._made(_core.curve.segment(self._sound(), {"start": start, "end": end}))

    def split(self, t: float) -> tuple["Curve", "Curve"]:
        """The parts before and after `t`."""
        before, after = _core.curve.split(self._sound(), t)
        return self._made(before), self._made(after)

    def join(self, second: "Curve", tol: float = 0) -> "Curve":
        """This curve and then `second`, whose start must lie within `tol` of this one's end and is moved onto it."""
        return self._made(_core.curve.join(self._sound(), second._sound(), tol))

    def reverse(self) -> "Curve":
        """The same shape run backwards over the same domain."""
        return self._made(_core.curve.reverse(self._sound()))

    def raise_degree(self, degree: int) -> "Curve":
        """The curve in a degree at least its own."""
        return self._made(_core.curve.raise_degree(self._sound(), degree))

    def to_bezier(self) -> "Curve":
        """The composite Bézier form: clamped, with every inner knot repeated `degree` times."""
        return self._made(_core.curve.to_bezier(self._sound()))

    def bezier_spans(self) -> list["Curve"]:
        """Each span as a Bézier curve of its own."""
        return [self._made(span) for span in _core.curve.bezier_spans(self._sound())]

    def move_control_point(self, index: int, offset: ArrayLike) -> "Curve":
        """Changes the shape by moving one control point, and its repeat too on a periodic curve."""
        fields, index = self._sound(), range(len(self.control_points))[index]
        return self._made(_core.curve.move_control_point(fields, index, shaped(offset, "the offset", self.dim)))

    def drag_point(self, t: float, target: ArrayLike) -> "Curve":
        """Changes the shape so that the point at `t` is `target`, by the smallest move of the control points."""
        return self._made(_core.curve.drag_point(self._sound(), t, shaped(target, "the target", self.dim)))

    def _wraps(self) -> bool:
        return self.closed and self.is_periodic

    def _at(self, function: Any, t: ArrayLike, order: int, side: str, width: int) -> Floats:
        params = floats(t, "t")
        start, end = self.domain
        outside = (params < start) | (params > end)
        if outside.any() and self._wraps():
            params = np.where(outside, start + (params - start) % (end - start), params)
        values = function(self._fields(), params, order, choice(side, "side", _SIDES))
        return values.reshape(*params.shape, order + 1, width)[..., order, :]

    def _fields(self) -> dict[str, Any]:
        return vars(self) | {"dim": self.dim}

    @classmethod
    def _from_fields(cls, fields: dict[str, Any], **labels: Any) -> "Curve":
        curve = cls.__new__(cls)
        Item.__init__(curve, **labels)
        curve.knots, curve.degree, curve.closed = fields["knots"], fields["degree"], fields["closed"]
        curve.control_points = fields["control_points"].reshape(-1, max(fields["dim"], 1))
        curve.weights, curve.radii = present(fields["weights"]), present(fields["radii"])
        return curve

    def _made(self, fields: dict[str, Any]) -> "Curve":
        return self._from_fields(fields, name=self.name)

    def _description(self) -> str:
        traits = {"closed": self.closed, "rational": self.weights is not None, "with radii": self.radii is not None}
        size = f"degree {self.degree} in {self.dim}D, {len(self.control_points):,} control points"
        return ", ".join([size, *(trait for trait, has in traits.items() if has)])

    def _outline(self) -> Floats:
        """Points along the curve, closer together where its knots are."""
        breaks = np.unique(self.knots[self.degree : -self.degree])
        count = min(max(8 * (len(breaks) - 1), 64), 600) + 1
        return self(np.interp(np.linspace(0, len(breaks) - 1, count), np.arange(len(breaks)), breaks))

    def _repr_svg_(self) -> str | None:
        polygon = [self.control_points] if self.dim > 1 else []
        return picture([self._outline()], polygon, polygon) if self else None


def scipy_coefficients(points: Floats, weights: Floats | None, homogeneous: bool) -> Floats:
    if homogeneous:
        factors = np.ones_like(points[..., :1]) if weights is None else weights[..., None]
        return np.concatenate([points * factors, factors], axis=-1)
    if weights is not None and np.ptp(weights) > 0:
        raise Error("SciPy has no rational splines; pass homogeneous=True, and divide by the last coordinate")
    return points.copy()
