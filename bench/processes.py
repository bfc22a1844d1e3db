"""The cost of running a program as a whole process."""

import os
import statistics
import subprocess
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

# A process counts the memory of the one that started it in its own peak, so a small one does the starting.
LAUNCHER = """
import os, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ), 0)
print(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)
code = os.waitstatus_to_exitcode(status)
sys.exit(0 if code == 3 else code)  # 3 says that some curves failed.
"""


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    mebibytes: float


def median_cost(costs: Sequence[Cost]) -> Cost:
    return Cost(*map(statistics.median, zip(*costs, strict=True)))


def cost_of(
    words: Sequence[object], repeats: int = 1, folder: Path | None = None, environment: Mapping[str, str] = os.environ
) -> Cost:
    """The median over the repeats, of a batten command."""
    command = [sys.executable, "-S", "-c", LAUNCHER, *map(str, words), "--quiet"]
    runs = [subprocess.check_output(command, cwd=folder, env=environment).splitlines()[-1] for _ in range(repeats)]
    return median_cost([Cost(*map(float, run.split())) for run in runs])
