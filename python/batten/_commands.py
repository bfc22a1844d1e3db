"""Reading and writing, and the commands that are not operations on batches."""

import os
from dataclasses import dataclass
from typing import Any, Literal, overload

import numpy as np

from ._arrays import Flags, Floats, choice
from ._batches import KINDS, Curves, Grids, Meshes, Samples, Surfaces
from ._comparison import Comparison, comparison_of
from ._foreign import foreign_request
from ._inputs import Data, Input, Path, Paths, expect_paths, make_input
from ._jobs import (
    Summary,
    batch_of,
    call_engine,
    failures_in,
    job_request,
    outcome_of,
    plain_options,
    run_job,
    summary_of,
)

_SEARCH_ORDER = ("curves", "surfaces", "samples", "grids", "meshes")


@overload
def read(path: Data, kind: Literal["samples"], **options: Any) -> Samples: ...
@overload
def read(path: Data, kind: Literal["curves"], **options: Any) -> Curves: ...
@overload
def read(path: Data, kind: Literal["surfaces"], **options: Any) -> Surfaces: ...
@overload
def read(path: Data, kind: Literal["grids"], **options: Any) -> Grids: ...
@overload
def read(path: Data, kind: Literal["meshes"], **options: Any) -> Meshes: ...
@overload
def read(path: Data, kind: None = None, **options: Any) -> Any: ...
def read(path: Data, kind: str | None = None, **options: Any) -> Any:
    """Reads a file, a folder or a list of them, in any format that the program reads.

    It also reads a data frame as it would a table, and an object with `__geo_interface__` as it would GeoJSON.
    Without `kind`, it takes the first that the file holds of curves, surfaces, samples, grids and meshes. The options
    are those that say how to read, such as `dataset`, `columns` and `join`, and `units`, `threads` and `shard`.
    """
    kinds = [choice(each, "kind", KINDS) for each in (_SEARCH_ORDER if kind is None else [kind])]
    source = Input(foreign_request(path) or {"paths": expect_paths(path, "path")})
    return batch_of(run_job("read", [source], None, options, kinds=kinds))


def write(path: Paths, data: Data, *, units: str | None = None, text: bool = False, flat: bool = False) -> Summary:
    """Writes a batch, one item or a list of items, or arrays of samples, in the format of the path's extension.

    `units` labels the coordinates, and scales nothing. `text` asks for the text form of STL or PLY, and `flat` lays
    each curve flat in DXF or SVG. If this raises an exception, what was at the path before is untouched.
    """
    paths, source = expect_paths(path, "path"), make_input(data, _SEARCH_ORDER)
    recorded = plain_options(source.options)
    return summary_of(
        run_job("write", [source], paths, {"units": units, "text": text, "flat": flat}, attributes=recorded)
    )


def merge(parts: Paths, output: Paths | None = None, *, units: str | None = None, threads: int = 0) -> Any:
    """Joins the outputs of the shards of one run, given in any order or as a folder.

    It returns a Summary, or the batch if there is no `output`. A missing, doubled or foreign part raises Error.
    """
    inputs = [Input({"paths": expect_paths(parts, "parts")})]
    return outcome_of("merge", run_job("merge", inputs, output, {"units": units, "threads": threads}))


def run(job: Path, input: Data = None, output: Paths | None = None, **options: Any) -> Any:
    """Runs the chain of commands in a job file. The other arguments replace the job's own.

    It returns a Summary, or the batch if neither the job nor the call names an output.
    """
    inputs = [] if input is None else [make_input(input, _SEARCH_ORDER)]
    return outcome_of("run", run_job("run", inputs, output, options, job_file=os.fsdecode(job)))


def report(result: Data, output: Path | None = None, *, samples: Data = None, **options: Any) -> str:
    """A self-contained HTML page on curves or surfaces, which is also written to `output` if that is given.

    With the `samples` that were fitted, it shows their deviations. The options are `title` and those of `read`.
    """
    inputs = [make_input(result, ["curves"]), Input() if samples is None else make_input(samples, ["samples", "grids"])]
    request = job_request(inputs, None, options) | {"output": output and os.fsdecode(output)}
    return call_engine(lambda control: control.report(request))


def compare(
    scan: Data,
    model: Data,
    output: Paths | None = None,
    *,
    tol: float | None = None,
    rel_tol: float | None = None,
    **options: Any,
) -> Comparison:
    """Measures a mesh or a cloud against curves, surfaces or solids, in both directions.

    `output` gets a map of the distances, as a page (.html) or a coloured mesh (.ply). `rel_tol` is a share of the
    scan's diagonal, and is 1e-3 if no tolerance is given. The options are those of `read`, and `text`.
    """
    inputs = [make_input(scan, ["meshes"]), make_input(model, ["surfaces", "curves"])]
    request = job_request(inputs, output, options | {"tol": tol, "rel_tol": rel_tol})
    return comparison_of(call_engine(lambda control: control.compare(request)))


def info(path: Path, **options: Any) -> dict[str, Any]:
    """Says what a file or folder holds, reading it through in bounded memory. The options are those of `read`.

    The keys are format, files, units, options, kind, count, failed, failures, points, largest, dim, closed, triangles,
    fewest_points, most_points, degrees, lower, upper and extras. A file with curves and surfaces has the latter in
    "also".
    """
    found = call_engine(lambda control: control.inspect(os.fsdecode(path), plain_options(options)))
    first, *others = map(_kind_info, found.pop("kinds"))
    return found | first | ({"also": others[0]} if others else {})


def _kind_info(found: dict[str, Any]) -> dict[str, Any]:
    totals = found.pop("summary")
    named = {"kind": KINDS[totals["kind"]], "count": totals["items"], "failures": failures_in(totals)}
    return named | {key: totals[key] for key in ("failed", "points", "largest")} | found


@dataclass(frozen=True, eq=False)
class Verdicts:
    """What `verify` found. It is true if every curve keeps the tolerance contract."""

    holds: Flags
    reasons: dict[int, str]  #: The first breach of each curve that has one, by its index.
    max_error: Floats  #: The worst miss that was measured. NaN where there is no curve, or on a breach.

    def __bool__(self) -> bool:
        return bool(self.holds.all())

    def __repr__(self) -> str:
        return f"<batten.Verdicts: {np.count_nonzero(~self.holds):,} of {len(self.holds):,} curves break the contract>"


def verdicts_of(inputs: list[Input], options: dict[str, Any]) -> Verdicts:
    """Curves in memory say how they were fitted, as those in a file do."""
    of_fit = {name: inputs[1].options.get(name) for name in ("corners", "closed", "noise") if options.get(name) is None}
    judged = batch_of(run_job("verify", inputs, None, options | of_fit))
    return Verdicts(judged.ok, judged.reasons, judged.measures.get("max_error", np.empty(0)))
