"""What `compare` finds."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from ._arrays import Floats
from ._mesh import Mesh


class Deviation(NamedTuple):
    """The distances of one shape from another."""

    max: float
    rms: float
    within: float  #: The share that is within the tolerance.
    farthest: tuple[float, ...]  #: The point that has the distance `max`.


@dataclass(frozen=True, eq=False)
class Comparison:
    """How far a scan and a model are from each other. It is true if all is within the tolerance."""

    tol: float
    scan_to_model: Deviation | None  #: None if the model is curves.
    model_to_scan: Deviation
    map: Mesh  #: The scan, or points along the model if that is curves.
    distances: Floats  #: At each vertex of `map`. They are negative behind a surface.

    @property
    def max(self) -> float:
        """The larger of the two directions' largest distances."""
        return max(each.max for each in (self.scan_to_model, self.model_to_scan) if each)

    def __bool__(self) -> bool:
        return self.max <= self.tol

    def __repr__(self) -> str:
        return f"<batten.Comparison: up to {self.max:.3g} apart, {'within' if self else 'outside'} {self.tol:.3g}>"


def comparison_of(fields: dict[str, Any]) -> Comparison:
    there, back = fields["scan_to_model"], fields["model_to_scan"]
    mesh = Mesh._from_fields(fields["map"])
    return Comparison(fields["tol"], there and _deviation(there), _deviation(back), mesh, fields["distances"])


def _deviation(fields: dict[str, Any]) -> Deviation:
    return Deviation(fields["max"], fields["rms"], fields["within"], tuple(fields["farthest"]))
