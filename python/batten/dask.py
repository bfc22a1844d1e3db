"""The batch operations on a Dask cluster whose machines share a file system. It needs `pip install batten[dask]`.

    batten.dask.fit("scans.h5", "splines.h5", client=client, tol=0.01)

Each task does one shard of the input, and writes it as a part. A last task merges the parts. Only names and options
pass through Dask.
"""

import contextlib
import dataclasses
import hashlib
import inspect
import os
import shutil
import sys
import time
from typing import Any, Protocol

from . import _core
from ._comparison import Comparison, comparison_of
from ._errors import OptionError, warn
from ._inputs import Input, Path, Paths, expect_paths
from ._jobs import Summary, call_engine, job_request, summary_of, warn_of_failures
from ._registry import OPERATIONS

try:
    import distributed
except ImportError as error:
    raise ImportError("batten.dask needs Dask: pip install 'dask[distributed]', or batten[dask]") from error

__all__ = ["blend", "clean", "convert", "eval", "extend", "fit", "hermite", "interpolate", "sketch", "surface"]
__all__ += ["compare", "loft"]

# The default number of shards follows the input alone, so that a rerun on another cluster finds the same parts.
_BYTES_PER_SHARD = 256 << 20
_FEWEST_SHARDS = 16

_HELP = """It runs over shards on a Dask cluster, from files to files, and returns a Summary. The result equals that of
batten.{name}, whose options it takes. A rerun after a failure skips the shards that are done, if the input
files, the options and the number of shards are the same.

client
    A distributed.Client. The default is the current one.
shards
    How many tasks share the input. The default is one for each 256 MiB, and at least 16.
threads
    Of each task. The default is 1, since Dask runs a task on each core.
parts
    The folder for the shards' results. The default is the output's name and ".parts".
keep_parts
    Leaves them there after the merge.
progress
    Whether to show the count of shards on standard error.
"""


class _Sharded(Protocol):
    def __call__(
        self,
        *paths: Paths,
        client: Any = None,
        shards: int | None = None,
        threads: int = 1,
        parts: Path | None = None,
        keep_parts: bool = False,
        progress: bool = True,
        **options: Any,
    ) -> Summary: ...


def _run_task(command: str, request: dict[str, Any]) -> tuple[Summary, list[str]]:
    control = _core.Control()
    return summary_of(control.run(command, request)), control.warnings()


def _run_comparison(request: dict[str, Any]) -> tuple[dict[str, Any], list[str]]:
    control = _core.Control()
    return control.compare(request), control.warnings()


def _on_one_worker(client: Any, task: Any, *arguments: Any) -> Any:
    result, warnings = (client or distributed.get_client()).submit(task, *arguments, pure=False).result()
    for warning in warnings:
        warn(warning)
    return result


def _run_shard(command: str, request: dict[str, Any]) -> list[str]:
    """A part gets its name only when it is whole. Dask repeats a finished task if the worker that did it dies."""
    return [] if os.path.exists(request["outputs"][0]) else _run_task(command, request)[1]


def _absolute(paths: Any, name: str) -> list[str]:
    """Workers have working folders of their own."""
    return [os.path.abspath(path) for path in expect_paths(paths, name)]


def _identify(command: str, request: dict[str, Any], shards: int | None) -> tuple[str, int]:
    """A name that differs for any other input, options or cut, and the number of shards."""
    files, record = call_engine(lambda control: control.identify(command, request))
    stamps = [(file, (stat := os.stat(file)).st_size, stat.st_mtime_ns) for file in files]
    if shards is None:
        shards = max(_FEWEST_SHARDS, sum(size for _, size, _ in stamps) // _BYTES_PER_SHARD)
    if shards < 1:
        raise OptionError(f"shards must be at least 1, not {shards}")
    facts = (_core.version, stamps, record["command"], record["input"], record["units"], shards)
    return hashlib.sha256(ascii(facts).encode()).hexdigest()[:16], shards


class _Progress:
    """One line that is rewritten in a terminal or notebook, and a line for each tenth in a log."""

    def __init__(self, command: str, total: int, skipped: int, shown: bool) -> None:
        self.command, self.total, self.skipped, self.shown = command, total, skipped, shown
        self.start, self.tenth = time.monotonic(), -1
        self.rewrites = shown and (sys.stderr.isatty() or "ipykernel" in sys.modules)
        self.show(0)

    def show(self, finished: int) -> None:
        done = self.skipped + finished
        if not self.shown or (not self.rewrites and 10 * done // self.total == self.tenth):
            return
        self.tenth = 10 * done // self.total
        line = f"{self.command}: {done} of {self.total} shards"
        if self.skipped:
            line += f" ({self.skipped} from an earlier run)"
        if done == self.total:
            line += ", merging"
        elif finished:
            line += f", about {(time.monotonic() - self.start) / finished * (self.total - done):.0f} s left"
        end = "\r" if self.rewrites and done < self.total else "\n"
        print(line.ljust(72 * self.rewrites), end=end, file=sys.stderr, flush=True)


def _run_shards(client: Any, command: str, request: dict[str, Any], files: list[str], progress: bool) -> list[str]:
    """Makes the parts that are missing, and returns their warnings."""
    requests = [
        request | {"outputs": [file], "options": request["options"] | {"shard": f"{index}/{len(files)}"}}
        for index, file in enumerate(files)
        if not os.path.exists(file)
    ]
    meter = _Progress(command, len(files), len(files) - len(requests), progress)
    futures = client.map(_run_shard, [command] * len(requests), requests, pure=False)
    warnings: list[str] = []
    try:
        for finished, future in enumerate(distributed.as_completed(futures, loop=client.loop), 1):
            warnings += future.result()
            future.release()
            meter.show(finished)
    except BaseException:
        client.cancel(futures)
        raise
    return warnings


def _run(
    command: str,
    request: dict[str, Any],
    *,
    client: Any = None,
    shards: int | None = None,
    parts: Path | None = None,
    keep_parts: bool = False,
    progress: bool = True,
) -> Summary:
    start = time.monotonic()
    key, shards = _identify(command, request, shards)
    client = client or distributed.get_client()
    home = os.path.abspath(parts or request["outputs"][0] + ".parts")
    folder = os.path.join(home, key)
    with contextlib.suppress(FileExistsError):
        os.mkdir(home)
    os.makedirs(folder, exist_ok=True)
    files = [os.path.join(folder, f"{index}.h5") for index in range(shards)]
    warnings = _run_shards(client, command, request, files, progress)
    writing = {name: request["options"].get(name) for name in ("text", "flat")}
    merging = job_request([Input({"paths": files})], request["outputs"], writing)
    summary, more = client.submit(_run_task, "merge", merging, pure=False).result()
    if not keep_parts:
        shutil.rmtree(folder, ignore_errors=True)
        with contextlib.suppress(OSError):
            os.rmdir(home)
    for warning in dict.fromkeys(warnings + more):
        warn(warning)
    warn_of_failures(command, summary)
    return dataclasses.replace(summary, seconds=time.monotonic() - start)


def _sharded(command: str) -> _Sharded:
    operation = OPERATIONS[command]
    cluster_keywords = list(inspect.signature(_run).parameters)[2:]

    def function(*paths: Any, **keywords: Any) -> Summary:
        of_cluster = {name: keywords.pop(name) for name in cluster_keywords if name in keywords}
        given = operation.bind(paths, keywords)
        options = {"threads": 1} | given.get("options", {})
        if "shard" in options:
            raise OptionError("batten.dask sets shard itself; pass shards=N")
        inputs = [Input({"paths": _absolute(given[name], name)}) for name in operation.inputs if given.get(name)]
        return _run(command, job_request(inputs, _absolute(given.get("output"), "output"), options), **of_cluster)

    function.__name__ = function.__qualname__ = command
    function.__doc__ = f"{operation.summary}\n\n{_HELP.format(name=command)}"
    return function


blend, clean, convert, eval, extend, fit, hermite, interpolate, sketch, surface = map(_sharded, __all__[:-2])


def loft(sections: Paths, output: Paths, *, client: Any = None, **options: Any) -> Summary:
    """batten.loft from files to files, as one task, since a loft needs all of its input."""
    inputs = [Input({"paths": _absolute(sections, "sections")})]
    request = job_request(inputs, _absolute(output, "output"), options)
    summary: Summary = _on_one_worker(client, _run_task, "loft", request)
    warn_of_failures("loft", summary)
    return summary


def compare(
    scan: Paths, model: Paths, output: Paths | None = None, *, client: Any = None, **options: Any
) -> Comparison:
    """batten.compare of files, as one task. The map of the distances comes back through Dask."""
    inputs = [Input({"paths": _absolute(scan, "scan")}), Input({"paths": _absolute(model, "model")})]
    request = job_request(inputs, None if output is None else _absolute(output, "output"), options)
    return comparison_of(_on_one_worker(client, _run_comparison, request))
