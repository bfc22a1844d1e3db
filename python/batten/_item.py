"""What a single curve, surface or mesh knows of its place in a result."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ._errors import Error, Status


@dataclass(eq=False, repr=False, kw_only=True)
class Item:
    name: str = ""
    status: Status = Status.ok
    reason: str = ""

    def __bool__(self) -> bool:
        """False for the empty place of an item that failed."""
        return self.status == Status.ok

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and same_values(vars(self), vars(other))

    def __repr__(self) -> str:
        name = f" {self.name!r}" if self.name else ""
        return f"<batten.{type(self).__name__}{name}: {self._description() if self else self._failure()}>"

    def _description(self) -> str:
        raise NotImplementedError

    def _fields(self) -> dict[str, Any]:
        """The members of the engine's struct."""
        raise NotImplementedError

    def _failure(self) -> str:
        return f"failed with the status {self.status.name}" + (f": {self.reason}" if self.reason else "")

    def _sound(self) -> dict[str, Any]:
        if not self:
            raise Error(f"this {type(self).__name__.lower()} {self._failure()}")
        return self._fields()


def same_values(first: Any, second: Any) -> bool:
    """Equality through dicts, lists and arrays, in which NaN equals NaN."""
    if isinstance(first, dict) and isinstance(second, dict):
        return first.keys() == second.keys() and all(same_values(first[key], second[key]) for key in first)
    if isinstance(first, list) and isinstance(second, list):
        return len(first) == len(second) and all(map(same_values, first, second))
    if isinstance(first, np.ndarray) or isinstance(second, np.ndarray):
        return type(first) is type(second) and np.array_equal(first, second, equal_nan=True)
    return bool(first == second)
