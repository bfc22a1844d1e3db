"""From an argument of a function to an input of a job."""

import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._batch import Batch
from ._batches import KINDS, Curves, Grids, Meshes, Samples, Surfaces
from ._curve import Curve
from ._errors import OptionError
from ._foreign import foreign_request
from ._mesh import Mesh
from ._samples import LooseSamples, gather_samples
from ._surface import Surface

Path = str | os.PathLike[str]
Paths = Path | Sequence[Path]
#: Files or folders, a batch, one item or a list of items, arrays, data frames, or geometry.
Data = Paths | Batch[Any] | Curve | Surface | Mesh | ArrayLike | Iterable[Any] | Any


@dataclass
class Input:
    request: dict[str, Any] = field(default_factory=dict)
    samples: float = np.inf  #: How many it holds, if it is samples in memory.
    units: str | None = None
    options: dict[str, Any] = field(default_factory=dict)


def paths_in(data: Any) -> list[str] | None:
    """None if it is neither a path nor a list of them."""
    listed = data if isinstance(data, list | tuple) else [data]
    if listed and all(isinstance(each, str | bytes | os.PathLike) for each in listed):
        return [os.fsdecode(each) for each in listed]
    return None


def expect_paths(data: Any, name: str) -> list[str]:
    paths = paths_in(list(data) if isinstance(data, Iterator) else data)
    if paths is None:
        raise TypeError(f"{name} must be a path or a list of paths, not {type(data).__name__}")
    return paths


def make_input(data: Any, kinds: Sequence[str], arrays: dict[str, Any] | None = None) -> Input:
    """`kinds` says what plain arrays stand for. `arrays` are more columns of samples."""
    arrays = arrays or {}
    data = list(data) if isinstance(data, Iterator) else data
    paths = paths_in(data)
    if not paths and not arrays and list(kinds) != ["grids"] and (request := foreign_request(data)):
        return Input(request)
    batch = None if paths else _batch_of(data, kinds)
    if arrays and (paths or not isinstance(batch, Samples | None)):
        raise OptionError(f"{next(iter(arrays))} as an array goes only with samples in memory")
    if paths:
        return Input({"paths": paths})
    if batch is None:
        return _borrowed(gather_samples(data, **arrays), {})
    if isinstance(batch, Samples):
        made = _borrowed(batch._loose(**arrays), {"report": batch._report()} if _has_report(batch) else {})
    else:
        made = Input({"batch": (KINDS.index(batch.kind), batch._fields())})
    made.units, made.options = batch.units, batch.options
    return made


def _has_report(samples: Samples) -> bool:
    return bool(samples.measures) or not samples.ok.all()


def _borrowed(samples: LooseSamples, labels: dict[str, Any]) -> Input:
    return Input({"outline": samples.outline() | labels, "columns": samples.columns}, samples.offsets[-1])


def _is_tck(data: Any) -> bool:
    return isinstance(data, list | tuple) and len(data) == 3 and np.isscalar(data[2]) and not np.isscalar(data[0])


def _batch_type_of(item: Any) -> Any:
    if isinstance(item, Curve) or hasattr(item, "tck") or _is_tck(item):
        return Curves
    if isinstance(item, Surface) or type(item).__name__ == "NdBSpline":
        return Surfaces
    return Meshes if isinstance(item, Mesh) else None


def _is_mesh_pair(data: Any) -> bool:
    """Whether it is (vertices, triangles), which whole numbers tell from two rows of points."""
    is_pair = isinstance(data, tuple) and len(data) == 2 and all(isinstance(each, np.ndarray) for each in data)
    return is_pair and data[0].dtype.kind == "f" and data[1].dtype.kind in "iu" and data[1].shape[1:] == (3,)


def _batch_of(data: Any, kinds: Sequence[str]) -> Batch[Any] | None:
    """None if the data are to be taken as arrays of samples."""
    if isinstance(data, Batch):
        return data
    listed = isinstance(data, list | tuple)
    if batch_type := _batch_type_of(data):
        return batch_type([data])
    if listed and data and (batch_type := _batch_type_of(data[0])):
        return batch_type(data)
    if listed and not data and kinds[0] == "curves":
        return Curves([])
    if kinds[0] == "meshes":
        return Meshes([data if listed and len(data) == 2 and np.ndim(data[0]) == 2 else Mesh(data)])
    if "meshes" in kinds and _is_mesh_pair(data):
        return Meshes([data])
    if kinds[0] == "grids" and "meshes" in kinds and len(np.shape(data[0] if listed and data else data)) == 2 - listed:
        return Meshes([Mesh(data)])
    several_grids = np.ndim(data[0]) == 3 if listed and data else getattr(data, "ndim", 0) == 4
    if kinds[0] == "grids" or ("grids" in kinds and several_grids):
        return Grids(data if several_grids else [data])
    return None
