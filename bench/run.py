"""Runs batten's benchmarks, and writes their results and a description of the machine to one JSON file.

The curves are those of the given HDF5 files; without any, those of the corpus that BATTEN_CORPUS names; without that,
generated ones. docs/performance.md gives the method. The exit code is 1 if batten fails, misses or strays.

parts:
  fitters     `fit` beside lib2geom, GEOS, FITPACK, SISL and OpenCASCADE
  operations  every operation, on each instruction set and count of threads
  programs    the other Google Benchmark programs, most of them beside a peer
  ratios      other degrees, dimensions and methods, relative to the usual one
  python      calls from Python
  scaling     large files, threads, memory and shards
"""

import argparse
import json
import os
import sys
import tempfile
from pathlib import Path
from typing import Any

import compare
import google_benchmarks
import machine
import ratios
import scaling
from sample_sets import SampleSet, corpus_sets, generated_sets, read_curves, write_curves

PARTS = "fitters", "operations", "programs", "ratios", "python", "scaling"
PEERS = *compare.FAST_PEERS, *compare.SLOW_PEERS


def words(text: str) -> list[str]:
    return text.split(",")


def counts(text: str) -> list[int]:
    return [int(word) for word in words(text)]


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "scripts/bench", description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("files", nargs="*", type=Path, help="HDF5 files of samples")
    add("--parts", type=words, default=PARTS, help="only these parts, with commas between")
    add("--json", type=Path, help="adds the results to this file (default: build/bench.json)")
    add("--rel-tol", type=float, default=1e-3, help="for the given files (default: %(default)s)")
    add("--against", choices=["samples", "polyline"], default="samples", help="for the given files")
    add("--sets", type=words, help="only the sets of these names")
    add("--isas", type=words, help="instruction sets (default: all that this machine has)")
    add(
        "--threads",
        type=counts,
        default=sorted({1, machine.core_count()}),
        help="counts of threads (default: 1 and all)",
    )
    add(
        "--fitters",
        type=words,
        default=",".join([*compare.EFFORTS, *PEERS]),
        help="default: %(default)s. An effort takes an instruction set, as in fast:avx2, or a count of threads, "
        "as in fast:2",
    )
    add(
        "--samples",
        type=int,
        default=6000,
        help="the size of the slow peers' draw from each set (default: %(default)s)",
    )
    add("--seed", type=int, default=0)
    add("--limit", type=int, default=2, help="CPU seconds for one call of a slow peer (default: %(default)s)")
    add("--knobs", type=Path, help="keeps the slow peers' searches in this file, for the next run")
    add("--build", type=Path, default=compare.ROOT / "build", help="the folder of the programs (default: build)")
    add("--batten", type=Path, help="another batten program, which `fitters` then times as a whole process")
    add("--peer-fit", type=Path, help="default: peer_fit in the folder of the programs")
    return parser


def parse_arguments() -> argparse.Namespace:
    parser = make_parser()
    arguments = parser.parse_args()
    arguments.build = arguments.build.resolve()
    arguments.batten = arguments.batten and arguments.batten.resolve()
    arguments.program = arguments.batten or arguments.build / "batten"
    arguments.peer_fit = (arguments.peer_fit or arguments.build / "peer_fit").resolve()
    arguments.json = arguments.json or arguments.build / "bench.json"
    for path in [arguments.program, *arguments.files]:
        if not path.is_file():
            parser.error(f"{path} is missing")
    available = machine.instruction_sets(arguments.program)
    arguments.isas = arguments.isas or available
    for kind, given, known in [
        ("part", arguments.parts, PARTS),
        ("instruction set", arguments.isas, available),
        ("fitter", [name.split(":")[0] for name in arguments.fitters], (*compare.EFFORTS, *PEERS)),
    ]:
        for name in set(given) - set(known):
            parser.error(f"there is no {kind} {name} here; there are {', '.join(known)}")
    if min(arguments.threads) < 1:
        parser.error("--threads must be at least 1")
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


def run_part(part: str, arguments: argparse.Namespace, sets: list[SampleSet], scratch: Path) -> dict[str, Any]:
    match part:
        case "fitters":
            comparison = compare.Comparison(arguments, scratch)
            return {data.name: comparison.run(data, arguments.fitters) for data in sets}
        case "operations":
            own = write_curves(scratch / "own.h5", sets[0].curves) if arguments.files else None
            runs = google_benchmarks.run_operations(arguments.build, arguments.isas, arguments.threads, own)
            return {"set": sets[0].name if own else "generated", "runs": runs}
        case "programs":
            return {
                name: google_benchmarks.run(arguments.build / f"{name}_bench") for name in google_benchmarks.PROGRAMS
            }
        case "ratios":
            results: dict[str, Any] = {"set": sets[0].name, **ratios.measure(arguments.program, scratch, sets[0])}
        case "python":
            sys.path.insert(0, str(arguments.build / "python"))
            import python_fit

            results = python_fit.measure(scratch, arguments.threads)
        case _:
            results = scaling.measure(arguments.program, scratch, arguments.threads)
    print(json.dumps(rounded(results), indent=2))
    return results


def rounded(results: dict[str, Any]) -> dict[str, Any]:
    """With four digits, which is more than any time here is good to."""
    return json.loads(json.dumps(results), parse_float=lambda text: float(f"{float(text):.4g}"))


def main() -> int:
    arguments = parse_arguments()
    sets, faults = chosen_sets(arguments), 0
    here = machine.describe(arguments.program, arguments.build)
    results = compare.read_json(arguments.json)
    if results.setdefault("machine", here) != here:
        sys.exit(f"{arguments.json} holds results from another machine or version; name another file with --json")
    for part in arguments.parts:
        print(f"\n=== {part}", flush=True)
        with tempfile.TemporaryDirectory() as scratch:
            measured = rounded(run_part(part, arguments, sets, Path(scratch)))
        faults += compare.count_faults(measured) if part == "fitters" else 0
        results[part] = results.get(part, {}) | measured
        compare.write_json(arguments.json, results)
    for program, rows in results.get("programs", {}).items():
        for name, row in rows.items():
            if "error_message" in row:
                print(f"{program}, {name} has no figures: {row['error_message']}", file=sys.stderr)
    print(f"\nThe results are in {arguments.json}")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
