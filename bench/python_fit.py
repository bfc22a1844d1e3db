"""Times batten.fit on a list of 10,000 arrays beside the command on the same curves in an HDF5 file.

PYTHONPATH=build/python build/venv/bin/python bench/python_fit.py
"""

import argparse
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import batten
import numpy as np


def noisy_sections(count: int, samples: int) -> list[np.ndarray]:
    random = np.random.default_rng(0)
    sections = []
    for index in range(count):
        angle = np.linspace(0, 6, random.integers(samples // 2, samples * 3 // 2))
        radius = 1 + 0.2 * np.sin(random.integers(2, 6) * angle + index)
        points = np.c_[radius * np.cos(angle), radius * np.sin(angle), 0.1 * angle]
        sections.append(points + random.normal(0, 3e-4, points.shape))
    return sections


def best_times(calls: list[Callable[[], object]], repeats: int) -> np.ndarray:
    """The calls take turns, so that a busy spell slows them alike."""
    times = np.empty((repeats, len(calls)))
    for place in np.ndindex(times.shape):
        start = time.perf_counter()
        calls[place[1]]()
        times[place] = time.perf_counter() - start
    return times.min(axis=0)


def compare(curves: list[np.ndarray], file: Path, effort: str, threads: int, repeats: int) -> str:
    program = Path(batten.__file__).with_name("batten")
    words = [program, "fit", file, "-o", file.with_name("out.h5"), "--quiet", "--effort", effort, "--threads", threads]
    options: dict = {"effort": effort, "threads": threads}
    command, function = best_times(
        [lambda: subprocess.run(list(map(str, words)), check=True), lambda: batten.fit(curves, **options)], repeats
    )
    return f"| {effort} | {threads} | {command * 1e3:.0f} ms | {function * 1e3:.0f} ms | {function / command:.2f} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=200, help="the mean number in a curve")
    parser.add_argument("--repeats", type=int, default=5)
    arguments = parser.parse_args()
    curves = noisy_sections(10_000, arguments.samples)
    print("| Effort | Threads | Command | Python | Ratio |\n| --- | --- | --- | --- | --- |")
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "in.h5")
        batten.write(file, curves)
        for effort in ("balanced", "fast"):
            for threads in (1, 2):
                print(compare(curves, file, effort, threads, arguments.repeats), flush=True)


if __name__ == "__main__":
    main()
