"""Times batten.fit from Python: on one curve beside SciPy, and on a list beside the command."""

import subprocess
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import batten
import numpy as np
from scipy.interpolate import splprep


def noisy_sections(count: int, samples: int, noise: float = 3e-4) -> list[np.ndarray]:
    random = np.random.default_rng(0)
    sections = []
    for index in range(count):
        angle = np.linspace(0, 6, random.integers(samples // 2, samples * 3 // 2))
        radius = 1 + 0.2 * np.sin(random.integers(2, 6) * angle + index)
        points = np.c_[radius * np.cos(angle), radius * np.sin(angle), 0.1 * angle]
        sections.append(points + random.normal(0, noise, points.shape))
    return sections


def best_times(calls: list[Callable[[], object]], repeats: int) -> np.ndarray:
    """The calls take turns, so that a busy spell slows them alike."""
    times = np.empty((repeats, len(calls)))
    for place in np.ndindex(times.shape):
        start = time.perf_counter()
        calls[place[1]]()
        times[place] = time.perf_counter() - start
    return times.min(axis=0)


def one_curve(noise: float) -> dict[str, float]:
    """Microseconds for each call, on curves of 200 samples that are fitted one at a time."""
    curves, tol = [points[:200].copy() for points in noisy_sections(100, 400, noise)], 2e-3
    columns = [points.T.copy() for points in curves]
    own, peer = best_times(
        [
            lambda: [batten.fit(points, tol=tol) for points in curves],
            lambda: [splprep(points, s=200 * (tol / 3) ** 2) for points in columns],
        ],
        repeats=15,
    )
    return {"batten": own / len(curves) * 1e6, "splprep": peer / len(curves) * 1e6}


def many_curves(folder: Path, threads: int) -> dict[str, float]:
    """Milliseconds for 10,000 curves of about 200 samples."""
    curves, file = noisy_sections(10_000, 200), folder / "list.h5"
    batten.write(file, curves)
    program = Path(batten.__file__).with_name("batten")
    words = [str(program), "fit", str(file), "-o", str(folder / "out.h5"), "--quiet", "--threads", str(threads)]
    command, function = best_times(
        [lambda: subprocess.run(words, check=True), lambda: batten.fit(curves, threads=threads)], 5
    )
    return {"threads": threads, "command": command * 1e3, "python": function * 1e3}


def measure(folder: Path, threads: list[int]) -> dict[str, Any]:
    return {
        "one_curve": one_curve(3e-4),
        "one_smooth_curve": one_curve(0),
        "many_curves": [many_curves(folder, count) for count in threads],
    }
