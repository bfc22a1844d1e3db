"""Measures `batten fit` as a whole process, on generated scan sections of 100 to 700 samples in 3D.

size     time and peak memory on 2 and on 20 million samples
threads  one thread against two, and whether the outputs are the same bytes
files    start-up, and reading plain and gzip-compressed HDF5 beside h5py
shards   the cost of cutting a run into shards
merge    the cost of joining them
"""

import argparse
import filecmp
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import h5py
import numpy as np

# A process counts the memory of the one that started it in its own peak, so a small one does the starting.
LAUNCHER = """
import os, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ), 0)
print(time.perf_counter() - start, usage.ru_maxrss / 1024)
sys.exit(os.waitstatus_to_exitcode(status))
"""
MILLION = 1_000_000


class Cost(NamedTuple):
    seconds: float
    mebibytes: float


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


class Bench:
    def __init__(self, program: Path, folder: Path, repeats: int) -> None:
        self.program, self.folder, self.repeats = program.resolve(), folder, repeats

    def sections(self, samples: int, compression: str | None = None) -> Path:
        path = self.folder / f"sections_{samples}_{compression}.h5"
        if not path.exists():
            write_sections(path, samples, compression)
        return path

    def run(self, *words: object) -> Cost:
        """The median over the repeats."""
        command = [sys.executable, "-S", "-c", LAUNCHER, str(self.program), *map(str, words), "--quiet"]
        runs = [subprocess.check_output(command, cwd=self.folder).split() for _ in range(self.repeats)]
        return Cost(*(statistics.median(map(float, column)) for column in zip(*runs, strict=True)))

    def size(self) -> None:
        for samples in 2 * MILLION, 20 * MILLION:
            cost = self.run("fit", self.sections(samples), "-o", f"fitted_{samples}.h5", "--threads", 2)
            print(f"{samples:>10,} samples: {cost.seconds / samples * 1e9:.0f} ns each, peak {cost.mebibytes:.0f} MiB")

    def threads(self) -> None:
        for samples, compression in (200_000, None), (2 * MILLION, None), (2 * MILLION, "gzip"):
            source = self.sections(samples, compression)
            one, two = (self.run("fit", source, "-o", f"{n}.h5", "--threads", n).seconds for n in (1, 2))
            same = filecmp.cmp(self.folder / "1.h5", self.folder / "2.h5", shallow=False)
            print(f"{samples:>10,} samples, {compression or 'plain'}: {one:.3f} s on one thread, {two:.3f} s on two,")
            print(f"{'':11}{one / two:.2f} times as fast, {'the same' if same else 'DIFFERENT'} bytes")

    def files(self) -> None:
        print(f"one short curve: {self.run('fit', self.sections(50), '-o', 'out.h5').seconds * 1e3:.1f} ms")
        for compression in None, "gzip":
            source = self.sections(2 * MILLION, compression)
            own = self.run("info", source).seconds
            start = time.perf_counter()
            with h5py.File(source) as file:
                file["points"][()]
            peer = time.perf_counter() - start
            print(f"{compression or 'plain'}: info takes {own * 500:.1f} ns a sample, h5py's read {peer * 500:.1f}")

    def shards(self) -> None:
        samples, count = 2 * MILLION, 4
        command = "fit", self.sections(samples), "--threads", 1
        whole = self.run(*command, "-o", "out.h5").seconds
        times = [self.run(*command, "-o", "out.h5", "--shard", f"{k}/{count}").seconds for k in range(count)]
        empty = self.run(*command, "-o", "out.h5", "--shard", f"0/{samples}").seconds
        print(f"{samples:,} samples: {whole:.2f} s in one run, {sum(times):.2f} s in {count} shards")
        print(f"the slowest shard: {max(times):.3f} s; a shard with no curves: {empty * 1e3:.1f} ms")

    def merge(self) -> None:
        samples, count = 20 * MILLION, 10
        whole = self.folder / f"fitted_{samples}.h5"
        if not whole.exists():
            self.run("fit", self.sections(samples), "-o", whole)
        parts = [f"part{index}.h5" for index in range(count)]
        for index, part in enumerate(parts):
            self.run("convert", whole, "-o", part, "--shard", f"{index}/{count}")
        cost = self.run("merge", *parts, "-o", "out.h5", "--threads", 2)
        print(f"merging {count} parts, {whole.stat().st_size / 1e6:.1f} MB from {samples:,} samples:", end=" ")
        print(f"{cost.seconds:.3f} s, peak {cost.mebibytes:.0f} MiB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("program", type=Path)
    parser.add_argument("parts", nargs="*", default=["size", "threads", "files", "shards", "merge"])
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--folder", type=Path, help="keeps the generated files, about 600 MB, for the next run")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = (arguments.folder or Path(scratch)).resolve()
        folder.mkdir(exist_ok=True)
        bench = Bench(arguments.program, folder, arguments.repeats)
        for part in arguments.parts:
            getattr(bench, part)()


if __name__ == "__main__":
    main()
