"""What every kind of batch can do: be indexed, compared and shown, and report on its items."""

import copy
import operator
from collections.abc import Iterator, Sequence
from typing import Any, ClassVar, TypeVar, overload

import numpy as np
from numpy.typing import NDArray

from ._arrays import Flags, Floats, Indices
from ._errors import Status
from ._item import Item, same_values
from ._samples import checked_names

Element = TypeVar("Element")
Same = TypeVar("Same", bound="Batch[Any]")


class Batch(Sequence[Element]):
    """A sequence of items with a report on each. Item i of a result belongs to item i of its input.

    An integer or a name picks one item. A slice, a list of indices or a mask picks a batch. Each of `measures` is also
    an attribute, such as `max_error`, with NaN where an item has none.
    """

    kind: ClassVar[str]
    status: NDArray[np.uint8]  #: The number of each item's batten.Status.
    reasons: dict[int, str]  #: Why items failed, by their index.
    measures: dict[str, Floats]
    names: list[str] | None
    units: str | None
    options: dict[str, Any]  #: Of the command that made the batch, with the defaults that it chose.
    notes: Sequence[str] = ()  #: What that command said of the result, such as a flag that would improve it.

    def __init__(self, count: int, names: Any, units: str | None) -> None:
        self.status, self.reasons, self.measures = np.zeros(count, np.uint8), {}, {}
        self.names, self.units, self.options = checked_names(names, count), units, {}

    @property
    def ok(self) -> Flags:
        """Whether each item is done, so that `batch[batch.ok]` leaves out those that failed."""
        return self.status == Status.ok

    def __len__(self) -> int:
        return len(self.status)

    @overload
    def __getitem__(self, index: int | np.integer[Any] | str) -> Element: ...
    @overload
    def __getitem__(self: Same, index: slice | list[int] | NDArray[Any]) -> Same: ...
    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, str):
            if index not in (self.names or ()):
                raise KeyError(index)
            return self._item((self.names or []).index(index))
        if isinstance(index, slice | list) or np.ndim(index) == 1:
            return self._taken(np.arange(len(self))[index])
        if not -len(self) <= operator.index(index) < len(self):
            raise IndexError(f"there is no item {index} among {len(self)}")
        return self._item(int(index) % len(self))

    def __iter__(self) -> Iterator[Element]:
        return map(self._item, range(len(self)))

    def __getattr__(self, name: str) -> Floats:
        if name not in vars(self).get("measures", ()):
            raise AttributeError(f"{type(self).__name__!r} object has no attribute or measure {name!r}")
        return self.measures[name]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self.measures]

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and same_values(self._fields(), other._fields())  # type: ignore[attr-defined]

    def __repr__(self) -> str:
        failed = np.count_nonzero(self.status)
        facts = [f"{len(self):,}" + (f" ({failed:,} failed)" if failed else ""), *self._facts()]
        if "command" in self.options:
            facts.append(f"from {self.options['command']}")
        return f"<batten.{type(self).__name__}: {', '.join(facts)}>"

    def _facts(self) -> list[str]:
        return []

    def _item(self, index: int) -> Element:
        raise NotImplementedError

    def _keep(self, items: Indices) -> None:
        """Replaces the geometry by that of some items."""
        raise NotImplementedError

    def _geometry(self) -> dict[str, Any]:
        raise NotImplementedError

    def _set_geometry(self, fields: dict[str, Any]) -> None:
        raise NotImplementedError

    def _taken(self: Same, items: Indices) -> Same:
        part = copy.copy(self)
        part._keep(items)
        part.status = self.status[items]
        part.reasons = {new: self.reasons[old] for new, old in enumerate(items.tolist()) if old in self.reasons}
        part.measures = {name: values[items] for name, values in self.measures.items()}
        part.names = self.names and [self.names[item] for item in items]
        return part

    def _labels(self, index: int) -> dict[str, Any]:
        name = self.names[index] if self.names else ""
        return {"name": name, "status": Status(self.status[index]), "reason": self.reasons.get(index, "")}

    def _adopt_labels(self, items: Sequence[Item]) -> None:
        self.status[:] = [item.status for item in items]
        self.reasons = {index: item.reason for index, item in enumerate(items) if item.reason}
        if self.names is None and any(item.name for item in items):
            self.names = [item.name for item in items]

    def _report(self) -> dict[str, Any]:
        return {"status": self.status, "reasons": self.reasons, "measures": self.measures}

    def _fields(self) -> dict[str, Any]:
        """The members of the engine's struct."""
        return self._geometry() | {"names": self.names, "report": self._report()}

    @classmethod
    def _from_fields(cls: type[Same], fields: dict[str, Any], count: int, units: str | None) -> Same:
        batch = cls.__new__(cls)
        Batch.__init__(batch, count, None, units)
        batch.names = fields["names"] or None
        if report := fields.get("report"):
            batch.reasons, batch.measures = report["reasons"], report["measures"]
            batch.status = report["status"] if len(report["status"]) else batch.status
        batch._set_geometry(fields)
        return batch
