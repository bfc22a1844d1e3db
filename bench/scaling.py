"""Measures `batten fit` as a whole process, on generated scan sections of 100 to 700 samples in 3D."""

import filecmp
import time
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from processes import Cost, cost_of, median_cost

MILLION = 1_000_000
Row = dict[str, Any]


def write_sections(path: Path, samples: int, compression: str | None = None) -> None:
    random = np.random.default_rng(0)
    cuts = np.cumsum(random.integers(100, 700, samples // 100))
    offsets = np.r_[0, cuts[cuts < samples - 100], samples]
    points = np.empty((samples, 3))
    for level, (first, last) in enumerate(zip(offsets, offsets[1:], strict=False)):
        angle = np.linspace(0, 5, last - first)
        radius = 1 + 0.2 * np.sin(random.uniform(2, 9) * angle) + random.normal(0, 4e-4, last - first)
        points[first:last] = np.c_[radius * np.cos(angle), radius * np.sin(angle), 0.1 * angle + 1e-3 * level]
    with h5py.File(path, "w") as file:
        file.create_dataset("points", data=points.round(6), compression=compression, shuffle=bool(compression))
        file["offsets"] = offsets


class Scaling:
    def __init__(self, program: Path, folder: Path) -> None:
        self.program, self.folder = program, folder

    def sections(self, samples: int, compression: str | None = None) -> Path:
        path = self.folder / f"sections_{samples}_{compression}.h5"
        if not path.exists():
            write_sections(path, samples, compression)
        return path

    def run(self, *words: object, repeats: int = 3) -> Cost:
        return cost_of([self.program, *words], repeats, self.folder)

    def threads(self, samples: int, compression: str | None, counts: list[int]) -> Row:
        """Leaves the fitted curves in COUNT.h5."""
        source = self.sections(samples, compression)
        # The counts take turns, so that a slow spell of the machine meets them all.
        rounds = [
            [self.run("fit", source, "-o", f"{count}.h5", "--threads", count, repeats=1) for count in counts]
            for _ in range(7)
        ]
        costs = [median_cost(runs) for runs in zip(*rounds, strict=True)]
        outputs = [self.folder / f"{count}.h5" for count in counts]
        return {
            "samples": samples,
            "compression": compression,
            "seconds": [cost.seconds for cost in costs],
            "mebibytes": costs[-1].mebibytes,
            "identical": all(filecmp.cmp(outputs[0], output, shallow=False) for output in outputs),
        }

    def reading(self, compression: str | None) -> Row:
        """Nanoseconds for each sample."""
        samples = 2 * MILLION
        source = self.sections(samples, compression)
        own = self.run("info", source).seconds
        start = time.perf_counter()
        with h5py.File(source) as file:
            file["points"][()]
        peer = time.perf_counter() - start
        return {"compression": compression, "info": own / samples * 1e9, "h5py": peer / samples * 1e9}

    def shards(self) -> Row:
        samples, count = 2 * MILLION, 4
        command = "fit", self.sections(samples), "--threads", 1, "-o", "out.h5"
        return {
            "whole": self.run(*command).seconds,
            "four": sum(self.run(*command, "--shard", f"{k}/{count}").seconds for k in range(count)),
            "empty": self.run(*command, "--shard", f"0/{samples}").seconds,
        }

    def merge(self, whole: Path) -> Row:
        parts = [f"part{index}.h5" for index in range(10)]
        for index, part in enumerate(parts):
            self.run("convert", whole, "-o", part, "--shard", f"{index}/{len(parts)}", repeats=1)
        cost = self.run("merge", *parts, "-o", "out.h5")
        return {"megabytes": whole.stat().st_size / 1e6, "seconds": cost.seconds, "mebibytes": cost.mebibytes}


def measure(program: Path, folder: Path, threads: list[int]) -> Row:
    scaling = Scaling(program, folder)
    sizes = (200_000, None), (2 * MILLION, None), (2 * MILLION, "gzip"), (20 * MILLION, None)
    return {
        "threads": threads,
        "sizes": [scaling.threads(samples, compression, threads) for samples, compression in sizes],
        "merge": scaling.merge(folder / f"{threads[0]}.h5"),
        "one_curve": scaling.run("fit", scaling.sections(50), "-o", "out.h5", repeats=9).seconds,
        "reading": [scaling.reading(compression) for compression in (None, "gzip")],
        "shards": scaling.shards(),
    }
