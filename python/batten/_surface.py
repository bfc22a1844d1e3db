"""One B-spline surface, with the toolkit's methods."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Flags, Floats, choice, floats, present, shaped
from ._curve import Curve, scipy_coefficients
from ._drawing import picture
from ._errors import OptionError
from ._item import Item

Direction = Literal["u", "v"]
_DIRECTIONS = ("u", "v")
_RULES = ("odd", "handed")


@dataclass(eq=False, repr=False, init=False)
class Surface(Item):
    """A tensor-product B-spline surface in 3D, rational if it has `weights`.

    `control_points` is [nu, nv, 3], and not multiplied by the weights. `trims` holds loops of 2D curves in (u, v), as
    batten.trim makes them. Evaluation ignores them. Parameters broadcast like NumPy's arrays: a column of u with a row
    of v is a grid, which costs far less than as many scattered points.
    """

    knots_u: Floats
    knots_v: Floats
    control_points: Floats
    degree: tuple[int, int]
    weights: Floats | None
    trims: list[list[Curve]]
    trim_rule: str

    def __init__(
        self,
        knots_u: ArrayLike,
        knots_v: ArrayLike,
        control_points: ArrayLike,
        degree: tuple[int, int],
        *,
        weights: ArrayLike | None = None,
        name: str = "",
    ) -> None:
        """Raises Error unless the arrays make a surface."""
        super().__init__(name=name)
        self.knots_u, self.knots_v = shaped(knots_u, "knots_u", "k"), shaped(knots_v, "knots_v", "k")
        self.control_points = shaped(control_points, "control_points", "nu", "nv", 3)
        self.degree = (degree[0], degree[1])
        self.weights = None if weights is None else shaped(weights, "weights", *self.control_points.shape[:2])
        self.trims, self.trim_rule = [], "odd"
        _core.surface.validate(self._fields())

    @classmethod
    def from_scipy(cls, spline: Any) -> "Surface":
        """From a scipy.interpolate.NdBSpline of two parameters and three coordinates."""
        knots_u, knots_v = spline.t
        return cls(knots_u.copy(), knots_v.copy(), spline.c.copy(), (int(spline.k[0]), int(spline.k[1])))

    def to_scipy(self, *, homogeneous: bool = False) -> Any:
        """The whole, untrimmed surface as a scipy.interpolate.NdBSpline. `homogeneous` is as for Curve.to_scipy."""
        from scipy.interpolate import NdBSpline

        self._sound()
        points = scipy_coefficients(self.control_points, self.weights, homogeneous)
        return NdBSpline((self.knots_u.copy(), self.knots_v.copy()), points, self.degree)

    @property
    def domain(self) -> tuple[tuple[float, float], tuple[float, float]]:
        """The first and last u, and the first and last v."""
        self._sound()
        (p, q), u, v = self.degree, self.knots_u, self.knots_v
        return (float(u[p]), float(u[-p - 1])), (float(v[q]), float(v[-q - 1]))

    def evaluate(self, u: ArrayLike, v: ArrayLike, derivative: tuple[int, int] = (0, 0)) -> Floats:
        """The points at (u, v) as [..., 3], or their partial derivatives of these orders, up to 2 in all."""
        by_u, by_v = derivative
        if min(by_u, by_v) < 0 or by_u + by_v > 2:
            raise OptionError(f"derivative takes two orders from 0 that add up to at most 2, not {derivative}")
        values, shape = self._at(u, v, derivatives=by_u + by_v)
        return values["d" + "u" * by_u + "v" * by_v if by_u + by_v else "points"].reshape(*shape, 3)

    __call__ = evaluate

    def normal(self, u: ArrayLike, v: ArrayLike) -> Floats:
        """The unit normals at (u, v), as [..., 3]. At a pole, their limit from inside the surface."""
        values, shape = self._at(u, v, normals=True)
        return values["normals"].reshape(*shape, 3)

    def curvatures(self, u: ArrayLike, v: ArrayLike) -> tuple[Floats, Floats]:
        """The Gaussian and the mean curvature. The mean is positive where the surface bends toward its normal."""
        values, shape = self._at(u, v, curvatures=True)
        return values["gaussian"].reshape(shape)[()], values["mean"].reshape(shape)[()]

    def contains(self, u: ArrayLike, v: ArrayLike) -> Flags:
        """Whether (u, v) is in the part of the domain that the trimming loops leave."""
        pairs = np.stack(np.broadcast_arrays(floats(u, "u"), floats(v, "v")), axis=-1)
        return _core.surface.contains(self._sound(), pairs).view(bool).reshape(pairs.shape[:-1])[()]

    def area(self) -> float:
        """The area of the part that the trimming loops leave."""
        return _core.surface.area(self._sound())

    def iso_curve(self, fixed: Direction, at: float) -> Curve:
        """The curve along which the parameter `fixed` has the value `at`."""
        return Curve._from_fields(_core.surface.iso_curve(self._sound(), choice(fixed, "fixed", _DIRECTIONS), at))

    def insert_knots(self, direction: Direction, knots: ArrayLike) -> "Surface":
        """Adds one knot or several to one direction."""
        which = choice(direction, "direction", _DIRECTIONS)
        return self._made(_core.surface.insert_knots(self._sound(), which, floats(knots, "knots")))

    def clamp(self) -> "Surface":
        """Clamps both knot vectors, so that the edges of the net control the edges of the surface."""
        return self._made(_core.surface.clamp(self._sound()))

    def raise_degree(self, degree_u: int, degree_v: int) -> "Surface":
        """The surface in degrees at least its own."""
        return self._made(_core.surface.raise_degree(self._sound(), degree_u, degree_v))

    def simplify(self, tol: float) -> "Surface":
        """Removes knots for as long as the surface provably moves by at most `tol`."""
        return self._made(_core.surface.simplify(self._sound(), tol))

    def to_bezier(self) -> "Surface":
        """The composite Bézier form: clamped, with every inner knot repeated as often as its degree."""
        return self._made(_core.surface.to_bezier(self._sound()))

    def bezier_patches(self) -> list["Surface"]:
        """Each patch as an untrimmed Bézier surface of its own, row-major."""
        return [self._made(patch) for patch in _core.surface.bezier_patches(self._sound())]

    def _at(self, u: ArrayLike, v: ArrayLike, **query: Any) -> tuple[dict[str, Floats], tuple[int, ...]]:
        u, v = floats(u, "u"), floats(v, "v")
        if u.shape[1:] == (1,) and v.shape in ((v.size,), (1, v.size)):
            return _core.surface.evaluate_grid(self._sound(), u, v, query), (u.size, v.size)
        pairs = np.stack(np.broadcast_arrays(u, v), axis=-1)
        return _core.surface.evaluate(self._sound(), pairs, query), pairs.shape[:-1]

    def _fields(self) -> dict[str, Any]:
        (degree_u, degree_v), (nu, nv, _) = self.degree, self.control_points.shape
        trims = [[piece._sound() for piece in loop] for loop in self.trims]
        counts = {"degree_u": degree_u, "degree_v": degree_v, "nu": nu, "nv": nv}
        return vars(self) | counts | {"trims": trims, "trim_rule": choice(self.trim_rule, "trim_rule", _RULES)}

    @classmethod
    def _from_fields(cls, fields: dict[str, Any], **labels: Any) -> "Surface":
        surface = cls.__new__(cls)
        Item.__init__(surface, **labels)
        surface.knots_u, surface.knots_v = fields["knots_u"], fields["knots_v"]
        surface.control_points = fields["control_points"].reshape(fields["nu"], fields["nv"], 3)
        surface.degree = (fields["degree_u"], fields["degree_v"])
        surface.weights = present(fields["weights"], fields["nu"], fields["nv"])
        surface.trims = [[Curve._from_fields(piece) for piece in loop] for loop in fields["trims"]]
        surface.trim_rule = _RULES[fields["trim_rule"]]
        return surface

    def _made(self, fields: dict[str, Any]) -> "Surface":
        return self._from_fields(fields, name=self.name)

    def _description(self) -> str:
        (p, q), (nu, nv, _) = self.degree, self.control_points.shape
        traits = ", rational" * (self.weights is not None) + ", trimmed" * bool(self.trims)
        return f"degree {p} x {q}, {nu} x {nv} control points{traits}"

    def _wires(self) -> Iterable[Floats]:
        """Lines of constant u and of constant v where the surface is kept, and its trimming loops."""
        u, v = np.broadcast_arrays(np.linspace(*self.domain[0], 97)[:, None], np.linspace(*self.domain[1], 97))
        for at_u, at_v in ((u[::8], v[::8]), (u.T[::8], v.T[::8])):
            kept = self.contains(at_u, at_v) if self.trims else np.ones(at_u.shape, bool)
            for line, inside in zip(self(at_u, at_v), kept, strict=True):
                yield from np.split(line, np.flatnonzero(np.diff(inside)) + 1)[0 if inside[0] else 1 :: 2]
        for loop in self.trims:
            yield from (self(*piece._outline().T) for piece in loop)

    def _repr_svg_(self) -> str | None:
        return picture(self._wires()) if self else None
