"""From what users have to the arrays that the engine takes."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import Error, OptionError

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]
Flags = NDArray[np.bool_]

_FLOAT = np.dtype(np.float64)


def floats(values: ArrayLike, name: str = "the points") -> Floats:
    """The same array, if it is of float64 already. Masked values become NaN."""
    if type(values) is np.ndarray and values.dtype is _FLOAT:
        return values
    try:
        array = np.asanyarray(values)
        if array.dtype.kind not in "biufO" or values is None:
            raise TypeError(f"found {'None' if values is None else array.dtype.name}")
        array = array.astype(np.float64, copy=False)
    except (TypeError, ValueError) as error:
        raise Error(f"{name} must be an array of real numbers: {error}") from None
    return np.asarray(array if type(array) is np.ndarray else np.ma.filled(array, np.nan))


def integers(values: ArrayLike, name: str) -> Indices:
    array = np.asarray(values)
    if array.dtype.kind not in "iu" and not np.array_equal(floats(array, name) % 1, np.zeros(array.shape)):
        raise Error(f"{name} must be whole numbers")
    return array.astype(np.int64, copy=False)


def shaped(values: ArrayLike, name: str, *shape: int | str) -> Floats:
    """An array of this shape, in which a word stands for any size."""
    array = floats(values, name)
    sizes_agree = all(isinstance(want, str) or want == size for want, size in zip(shape, array.shape, strict=False))
    if array.ndim != len(shape) or not sizes_agree:
        raise Error(f"{name} must have the shape [{', '.join(map(str, shape))}], not {list(array.shape)}")
    return array


def present(array: Any, *shape: int) -> Any:
    """An optional array from the engine, or None if it is absent."""
    return array.reshape(shape or -1) if array.size else None


def choice(word: str, name: str, words: Sequence[str]) -> int:
    """The number of an enumerator."""
    if word not in words:
        raise OptionError(f"{name} takes {'|'.join(words)}, not {word!r}")
    return words.index(word)


def offsets_of(counts: ArrayLike) -> Indices:
    return np.concatenate([[0], np.cumsum(counts, dtype=np.int64)])


def gather_runs(offsets: Indices, items: Indices) -> tuple[Indices, Indices]:
    """The rows of some items of a packed array, and the offsets of those items among those rows."""
    counts = offsets[items + 1] - offsets[items]
    packed = offsets_of(counts)
    return np.repeat(offsets[items] - packed[:-1], counts) + np.arange(packed[-1]), packed
