"""Compares the time and the control points of `batten fit` with FITPACK, SISL and OpenCASCADE.

It fits the given HDF5 files; without any, the corpus that BATTEN_CORPUS names; without that, generated curves.
docs/performance.md gives the method. The exit code is 1 if batten fails on a curve, or misses or strays.
"""

import argparse
import hashlib
import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from peers import Peer, PeerFailed
from sample_sets import Curve, SampleSet, corpus_sets, generated_sets, read_curves
from scipy.interpolate import BSpline

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT / "tests" / "cli"))

import contract  # noqa: E402
import files  # noqa: E402

# Enough samples for each effort that starting the program is a small part of its time.
TIMED_SAMPLES = {"fast": 1_000_000, "balanced": 600_000, "best": 30_000}
PEERS = "fitpack", "sisl", "opencascade"
Row = dict[str, Any]


class Fits(NamedTuple):
    splines: list[BSpline | str]  # For each curve of the draw; a word for a failure.
    nanoseconds: float | None  # For each sample.


class Task(NamedTuple):
    """A curve as a peer gets it."""

    line: np.ndarray
    closed: bool
    tol: float
    against: str

    @staticmethod
    def of(curve: Curve, data: SampleSet) -> "Task":
        line = contract.polyline(*curve)
        return Task(line, curve.closed, data.rel_tol * contract.diagonal(line), data.against)

    def misses(self, spline: BSpline) -> bool:
        return contract.misses(spline, self.line, self.tol)

    def strays(self, spline: BSpline) -> bool:
        return contract.strays(spline, self.line, self.tol, self.against)


def cpu_seconds_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def search_knob(peer: Peer, task: Task, follows_polyline: bool) -> float | str:
    """The multiple of the tolerance that gives the fewest control points without a miss, or why there is none."""
    low, high, failure = -5.0, 3.0, "missed"
    wins: list[tuple[int, float]] = []
    for call in range(7):
        if call == 6 and wins:
            break
        power = (low + high) / 2 if call < 6 else -12
        try:
            spline = peer.fit(task.line, task.closed, task.tol * 2**power).spline
        except PeerFailed as error:
            failure = str(error)
            if failure == "slow":
                break
            high = power
            continue
        if task.misses(spline) or (follows_polyline and task.strays(spline)):
            high = power
        else:
            low = power
            wins.append((len(spline.c), -power))
    return 2 ** -min(wins)[1] if wins else failure


class Comparison:
    def __init__(self, arguments: argparse.Namespace, scratch: Path) -> None:
        self.arguments, self.scratch = arguments, scratch
        self.knobs = read_json(arguments.knobs)

    def knob(self, name: str, peer: Peer, task: Task) -> float | str:
        key = hashlib.sha1(task.line.tobytes() + repr((name, peer.limit, *task[1:])).encode()).hexdigest()
        if key not in self.knobs:
            self.knobs[key] = search_knob(peer, task, name == "sisl" and task.against == "polyline")
            write_json(self.arguments.knobs, self.knobs)
        return self.knobs[key]

    def run_peer(self, name: str, tasks: list[Task]) -> Fits:
        program = (
            [sys.executable, ROOT / "bench" / "peers.py"] if name == "fitpack" else [self.arguments.peer_fit, name]
        )
        peer = Peer(list(map(str, program)), self.arguments.limit)
        knobs = [self.knob(name, peer, task) for task in tasks]
        peer.limit *= 3  # A call that just made the limit in the search must not be lost to noise.
        splines: list[BSpline | str] = []
        seconds, samples = 0.0, 0
        for task, knob in zip(tasks, knobs, strict=True):
            try:
                if isinstance(knob, str):
                    raise PeerFailed(knob)
                answer = peer.fit(task.line, task.closed, task.tol * knob)
                again = peer.fit(task.line, task.closed, task.tol * knob) if answer.seconds < 0.05 else answer
            except PeerFailed as error:
                splines.append(str(error))
                continue
            splines.append(answer.spline)
            seconds, samples = seconds + min(answer.seconds, again.seconds), samples + len(task.line) - task.closed
        peer.close()
        return Fits(splines, seconds / samples * 1e9 if samples else None)

    def run_batten(self, name: str, data: SampleSet, count: int) -> Fits:
        """Times a larger draw, whose first `count` curves are those of the peers."""
        effort, *settings = name.split(":")
        threads = next(filter(str.isdigit, settings), None)
        samples = TIMED_SAMPLES[effort] * (4 if threads else 1)  # Threads share out whole batches.
        curves = data.draw(max(samples, self.arguments.samples), self.arguments.seed, repeat=True)
        source, result = self.scratch / "samples.h5", self.scratch / "splines.h5"
        files.write_samples(source, [c.points for c in curves], closed=np.array([c.closed for c in curves], "u1"))
        command = [self.arguments.batten, "fit", source, "-o", result, "--effort", effort, "--quiet"]
        command += ["--rel-tol", data.rel_tol, "--against", data.against]
        command += ["--threads", threads or 1]
        clock = time.perf_counter if threads else cpu_seconds_of_children
        isa = next((word for word in settings if not word.isdigit()), os.environ.get("BATTEN_ISA", ""))
        environment = os.environ | {"BATTEN_ISA": isa}
        times: list[float] = []
        while len(times) < 2 and sum(times) < 0.5:
            start = clock()
            if subprocess.run(list(map(str, command)), env=environment, check=False).returncode not in (0, 3):
                sys.exit(f"batten could not fit {data.name} as {name}")
            times.append(clock() - start)
        splines = [spline or "refused" for spline in files.read_splines(result, count)]
        return Fits(splines, min(times) / sum(len(curve.points) for curve in curves) * 1e9)

    def run(self, data: SampleSet) -> dict[str, Any]:
        curves = data.draw(self.arguments.samples, self.arguments.seed)
        tasks = [Task.of(curve, data) for curve in curves]
        fits = {
            name: self.run_peer(name, tasks) if name in PEERS else self.run_batten(name, data, len(curves))
            for name in self.arguments.fitters
        }
        base = fits.get("fitpack", fits[self.arguments.fitters[0]])
        return {
            "rel_tol": data.rel_tol,
            "against": data.against,
            "curves": len(curves),
            "samples": sum(len(curve.points) for curve in curves),
            "fitters": {name: judge(tasks, own, base) for name, own in fits.items()},
        }


def judge(tasks: list[Task], own: Fits, base: Fits) -> Row:
    """Counts cover the curves that the fitter solved, and `size` those that the base solved too."""
    solved = [row for row in zip(tasks, own.splines, base.splines, strict=True) if not isinstance(row[1], str)]
    shared = [
        [contract.control_point_count(spline, task.closed) for spline in pair]
        for task, *pair in solved
        if not isinstance(pair[1], str)
    ]
    is_plane = tasks[0].line.shape[1] == 2
    return {
        "nanoseconds": own.nanoseconds and round(own.nanoseconds),
        "speed": own.nanoseconds and base.nanoseconds and round(base.nanoseconds / own.nanoseconds, 5),
        "control_points": sum(contract.control_point_count(spline, task.closed) for task, spline, _ in solved),
        "size": round(float(np.divide(*np.sum(shared, axis=0))), 3) if shared else None,
        "inflections": sum(contract.inflections(spline) for _, spline, _ in solved) if is_plane else None,
        "broken": sum(task.misses(spline) or task.strays(spline) for task, spline, _ in solved),
        "failed": dict(Counter(spline for spline in own.splines if isinstance(spline, str))),
    }


def print_table(name: str, result: dict[str, Any]) -> None:
    print("\n{}: {curves} curves, {samples:,} samples, {rel_tol:g} against the {against}".format(name, **result))
    print(f"{'':16}{'ns/sample':>12}{'speed':>12}{'points':>12}{'size':>12}{'inflections':>12}{'broken':>12}  failed")
    formats = {
        "nanoseconds": ",",
        "speed": ".3g",
        "control_points": ",",
        "size": ".2f",
        "inflections": "",
        "broken": "",
    }
    for fitter, row in result["fitters"].items():
        cells = "".join(f"{'-' if row[key] is None else format(row[key], spec):>12}" for key, spec in formats.items())
        failures = ", ".join(f"{count} {word}" for word, count in row["failed"].items())
        print(f"{fitter:16}{cells}  {failures or 0}", flush=True)


def read_json(path: Path | None) -> dict[str, Any]:
    return json.loads(path.read_text()) if path and path.exists() else {}


def write_json(path: Path | None, content: dict[str, Any]) -> None:
    if path:
        path.write_text(json.dumps(content) + "\n")


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    add = parser.add_argument
    add("files", nargs="*", type=Path, help="HDF5 files of samples")
    add("--rel-tol", type=float, default=1e-3, help="for the given files (default: %(default)s)")
    add("--against", choices=["samples", "polyline"], default="samples", help="for the given files")
    add("--sets", type=lambda text: text.split(","), help="only the sets of these names, with commas between")
    add(
        "--fitters",
        type=lambda text: text.split(","),
        default=",".join([*TIMED_SAMPLES, *PEERS]),
        help="default: %(default)s. An effort takes an instruction set, as in fast:avx2, or a count of threads, as in "
        "fast:2. With a count the time is the elapsed time, and otherwise the CPU's",
    )
    add("--samples", type=int, default=6000, help="the size of the draw from each set (default: %(default)s)")
    add("--seed", type=int, default=0)
    add("--limit", type=int, default=2, help="CPU seconds for one call of a peer (default: %(default)s)")
    add("--batten", type=Path, default=ROOT / "build" / "batten", help="default: build/batten")
    add("--peer-fit", type=Path, default=ROOT / "build" / "peer_fit", help="default: build/peer_fit")
    add("--knobs", type=Path, help="keeps the peers' searches in this file, for the next run")
    add("--json", type=Path, help="adds the results to this file")
    arguments = parser.parse_args()
    for name in arguments.fitters:
        if name not in PEERS and name.split(":")[0] not in TIMED_SAMPLES:
            parser.error(f"there is no fitter {name}")
        program = arguments.peer_fit if name in PEERS else arguments.batten
        if name != "fitpack" and not program.is_file():
            parser.error(f"{program} is missing; scripts/compare builds it")
    arguments.batten, arguments.peer_fit = arguments.batten.resolve(), arguments.peer_fit.resolve()
    return arguments


def chosen_sets(arguments: argparse.Namespace) -> list[SampleSet]:
    if arguments.files:
        sets = [
            SampleSet(path.stem, read_curves(path), arguments.rel_tol, arguments.against) for path in arguments.files
        ]
    elif "BATTEN_CORPUS" in os.environ:
        sets = corpus_sets(Path(os.environ["BATTEN_CORPUS"]))
    else:
        sets = generated_sets(arguments.seed)
    usable = {data.name for data in sets if data.curves}
    wanted = arguments.sets or [data.name for data in sets]
    for name in set(wanted) - usable:
        sys.exit(f"there is no set {name} with a curve of four points or more")
    return [data for data in sets if data.name in wanted]


def main() -> int:
    arguments = parse_arguments()
    faults = 0
    with tempfile.TemporaryDirectory() as scratch:
        comparison = Comparison(arguments, Path(scratch))
        for data in chosen_sets(arguments):
            result = comparison.run(data)
            print_table(data.name, result)
            write_json(arguments.json, read_json(arguments.json) | {data.name: result})
            own = [row for name, row in result["fitters"].items() if name not in PEERS]
            faults += sum(row["broken"] + len(row["failed"]) for row in own)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
