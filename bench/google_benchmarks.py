"""Runs the Google Benchmark programs, and keeps their counters."""

import json
import os
import subprocess
from pathlib import Path
from typing import Any

#: Those that set one operation beside a peer, or beside itself on a larger input.
PROGRAMS = "fit", "sketch", "interpolate", "extend", "surface", "slice", "formats"
BOOKKEEPING = {
    "name",
    "family_index",
    "per_family_instance_index",
    "run_name",
    "run_type",
    "repetitions",
    "repetition_index",
    "threads",
    "iterations",
}
Results = dict[str, dict[str, Any]]


def run(program: Path, **environment: str) -> Results:
    """The figures of each benchmark, by its name and arguments. The program's own table goes to the terminal."""
    reading, writing = os.pipe()
    words = [str(program), f"--benchmark_out=/dev/fd/{writing}", "--benchmark_out_format=json"]
    with subprocess.Popen(words, env=os.environ | environment, pass_fds=[writing]) as process:
        os.close(writing)
        with open(reading) as stream:
            text = stream.read()
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, words)
    return {
        row["name"].split("/iterations:")[0].removesuffix("/real_time"): {
            key: value for key, value in row.items() if key not in BOOKKEEPING
        }
        for row in json.loads(text)["benchmarks"]
    }


def run_operations(build: Path, isas: list[str], threads: list[int], samples: Path | None) -> list[dict[str, Any]]:
    """Each instruction set on one thread, and the first on each count of threads.

    They take turns and the least time counts, since a slow spell of the machine can last for a whole run.
    """
    runs = list(dict.fromkeys([*((isa, 1) for isa in isas), *((isas[0], count) for count in threads)]))
    times: dict[tuple[str, int], Results] = {each: {} for each in runs}
    for isa, count in runs * 3:
        print(f"\n{isa}, {count} threads", flush=True)
        rows = run(
            build / "operations_bench",
            BATTEN_ISA=isa,
            BATTEN_BENCH_THREADS=str(count),
            BATTEN_BENCH_SAMPLES=str(samples or ""),
        )
        for name, row in rows.items():
            least = times[isa, count].setdefault(name, {"ns": row["ns"], "per": row["label"]})
            least["ns"] = min(least["ns"], row["ns"])
    return [{"isa": isa, "threads": count, "operations": times[isa, count]} for isa, count in runs]
