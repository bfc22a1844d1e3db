"""Running a job of the engine: Ctrl-C, warnings, and its result."""

import threading
from collections.abc import Callable, Sequence
from concurrent.futures import Future, wait
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from . import _core
from ._arrays import Floats
from ._batch import Batch
from ._batches import BATCH_TYPES, KINDS
from ._comparison import Comparison, comparison_of
from ._errors import FailureWarning, OptionError, Status, warn
from ._inputs import Input, expect_paths

_SECONDS_TO_STOP = 1.0
#: Up to this many samples, these commands end sooner than anyone could press Ctrl-C, and a thread would slow them.
_FEW_SAMPLES, _QUICK_COMMANDS = 5000, ("fit", "interpolate", "hermite")


class Failure(NamedTuple):
    """An item that failed."""

    item: int
    name: str
    status: Status
    reason: str


@dataclass(frozen=True)
class Summary:
    """The totals of a result that went to files."""

    kind: str  #: "samples", "curves", "surfaces", "grids" or "meshes".
    count: int
    failed: int
    points: int  #: Samples, control points or vertices, as `kind` has them.
    failures: list[Failure]  #: The first ten.
    largest: dict[str, float]  #: Of each measure, such as "max_error".
    outputs: list[str]
    seconds: float
    notes: list[str]  #: The defaults that were chosen, and advice on the result.
    comparison: Comparison | None = None  #: Of a job that ends with `compare`.


def call_engine(call: Callable[[Any], Any], quick: bool = False) -> Any:
    """`call(control)`, with the engine's warnings raised as Python's."""
    control = _core.Control()
    result = call(control) if quick else _interruptibly(call, control)
    for warning in control.warnings():
        warn(warning)
    return result


def _interruptibly(call: Callable[[Any], Any], control: Any) -> Any:
    """Python handles signals only on its main thread, between its own steps. So that thread just waits."""
    if threading.current_thread() is not threading.main_thread():
        return call(control)
    outcome: Future[Any] = Future()

    def work() -> None:
        try:
            outcome.set_result(call(control))
        except BaseException as error:
            outcome.set_exception(error)

    try:
        threading.Thread(target=work, name="batten").start()
        while not outcome.done():
            wait([outcome], 0.1)
    except BaseException:
        # A step that cannot stop midway, such as one loft, ends on its own thread and writes nothing.
        control.cancel()
        wait([outcome], _SECONDS_TO_STOP)
        raise
    return outcome.result()


def plain_options(options: dict[str, Any]) -> dict[str, Any]:
    """The options as the engine takes them: None, bool, int, float, str or an array of numbers."""
    return {name: _plain(name, value) for name, value in options.items()}


def _plain(name: str, value: Any) -> Any:
    if type(value) in (float, str):
        return value
    if isinstance(value, np.generic | np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, int) and abs(value) >= 2**63:
        return float(value)
    if value is None or isinstance(value, bool | int | float | str):
        return value
    if name == "shard" and isinstance(value, tuple):
        return "/".join(map(str, value))
    try:
        return np.asarray(value, np.float64)
    except (TypeError, ValueError):
        raise OptionError(f"--{name.replace('_', '-')} cannot be {value!r}") from None


def job_request(inputs: Sequence[Input], output: Any, options: dict[str, Any]) -> dict[str, Any]:
    if options.get("units") is None and (units := next((each.units for each in inputs if each.units), None)):
        options = options | {"units": units}
    return {
        "inputs": [each.request for each in inputs],
        "outputs": None if output is None else expect_paths(output, "output"),
        "options": plain_options(options),
    }


def run_job(command: str, inputs: Sequence[Input], output: Any, options: dict[str, Any], **more: Any) -> dict[str, Any]:
    request = job_request(inputs, output, options) | more
    quick = bool(inputs) and _is_quick(command, inputs[0].samples)
    return call_engine(lambda control: control.run(command, request), quick)


def run_on_curve(command: str, points: Floats, options: dict[str, Any]) -> dict[str, Any]:
    """The same for the points of one curve, with no output."""
    count, dim = points.shape
    curve = {"outline": {"dim": dim, "offsets": np.array((0, count))}, "columns": {"points": (points,)}}
    request = {"inputs": (curve,), "options": plain_options(options)}
    return call_engine(lambda control: control.run(command, request), _is_quick(command, count))


def _is_quick(command: str, samples: float) -> bool:
    return command in _QUICK_COMMANDS and samples <= _FEW_SAMPLES


def failures_in(summary: dict[str, Any]) -> list[Failure]:
    return [Failure(f["index"], f["name"], Status(f["status"]), f["reason"]) for f in summary["first_failures"]]


def summary_of(result: dict[str, Any]) -> Summary:
    totals = result["summary"]
    counts = (totals["items"], totals["failed"], totals["points"])
    comparison = comparison_of(result["comparison"]) if result["comparison"] else None
    run = (result["outputs"], result["seconds"], result["notes"])
    return Summary(KINDS[totals["kind"]], *counts, failures_in(totals), totals["largest"], *run, comparison)


def batch_of(result: dict[str, Any]) -> Batch[Any]:
    kind, fields = result["batch"]
    batch = BATCH_TYPES[kind]._from_fields(fields, result["summary"]["items"], result["units"] or None)
    batch.options, batch.notes = result["options"], result["notes"]
    return batch


def warn_of_failures(command: str, summary: Summary) -> None:
    if not summary.failed:
        return
    items = "curves" if summary.kind == "samples" else summary.kind
    lines = [f"{command}: {summary.failed:,} of {summary.count:,} {items} failed"]
    for item, name, status, reason in summary.failures:
        lines.append(f"  {item}" + f" ({name})" * bool(name) + f": {status.name}" + f": {reason}" * bool(reason))
    warn("\n".join(lines), FailureWarning)


def outcome_of(command: str, result: dict[str, Any]) -> Any:
    """The summary of a job that wrote files, or else its batch."""
    if result["summary"]["failed"]:
        warn_of_failures(command, summary_of(result))
    if result["comparison"] and not (comparison := comparison_of(result["comparison"])):
        warn(f"compare: the scan and the model are up to {comparison.max:.3g} apart, outside {comparison.tol:.3g}")
    return summary_of(result) if result["outputs"] else batch_of(result)
