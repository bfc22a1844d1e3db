"""Other fitters, each in a process of its own so that a crash or a hang costs one curve. As a program, this is FITPACK.

A request is a line of numbers: the limit in CPU seconds, the peer's tolerance, closed, the count of points, their
dimension, and the points. An answer is a line too: CPU seconds, the degree (0 for a failure), the count of knots, the
knots, and the control points. A peer that passes the limit is ended by SIGPROF.
"""

import signal
import subprocess
import sys
import time
import warnings
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from scipy.interpolate import BSpline, splprep


class Answer(NamedTuple):
    spline: BSpline
    seconds: float


class PeerFailed(Exception):
    """The message is one word: crashed, slow, refused or missed."""


def line_of(numbers: Iterable[float]) -> str:
    return " ".join(f"{number:.17g}" for number in numbers) + "\n"


class Peer:
    def __init__(self, command: list[str], limit: int) -> None:
        self.command, self.limit = command, limit
        self.process: subprocess.Popen[str] | None = None

    def fit(self, line: np.ndarray, closed: bool, tol: float) -> Answer:
        """One call, on a polyline that repeats its first point if it is closed."""
        pipe = subprocess.PIPE
        if self.process is None:
            self.process = subprocess.Popen(self.command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL, text=True)
        assert self.process.stdin and self.process.stdout
        self.process.stdin.write(line_of([self.limit, tol, closed, *line.shape, *line.ravel()]))
        self.process.stdin.flush()
        answer = self.process.stdout.readline()
        if not answer.endswith("\n"):
            raise PeerFailed("slow" if self.close() == -signal.SIGPROF else "crashed")
        numbers = np.array(answer.split(), float)
        knots, points = np.split(numbers[3:], [int(numbers[2])])
        if numbers[1] == 0 or not np.isfinite(numbers).all() or (np.diff(knots) < 0).any():
            raise PeerFailed("refused")
        return Answer(BSpline(knots, points.reshape(-1, line.shape[1]), int(numbers[1])), numbers[0])

    def close(self) -> int:
        """Waits for the process to end, and returns its exit code."""
        process, self.process = self.process, None
        if process is None:
            return 0
        process.communicate()
        return process.returncode


def fit_with_fitpack(columns: np.ndarray, closed: bool, tol: float) -> list[float]:
    """FITPACK bounds the sum of the squared errors. It gets the sum that errors of a third of `tol` would have."""
    start = time.thread_time()
    try:
        (knots, points, degree), _ = splprep(columns, s=columns.shape[1] * (tol / 3) ** 2, per=int(closed), quiet=1)
    except (TypeError, ValueError):
        return [0, 0, 0]
    return [time.thread_time() - start, degree, len(knots), *knots, *np.transpose(points).ravel()]


def main() -> None:
    warnings.simplefilter("ignore")
    for request in sys.stdin:
        numbers = np.array(request.split(), float)
        limit, tol, closed, _, dim = numbers[:5]
        signal.setitimer(signal.ITIMER_PROF, limit)
        answer = fit_with_fitpack(numbers[5:].reshape(-1, int(dim)).T.copy(), bool(closed), tol)
        print(line_of(answer), end="", flush=True)


if __name__ == "__main__":
    main()
