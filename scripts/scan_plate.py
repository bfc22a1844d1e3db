"""Writes a made-up scan of the walls of a milled plate, in millimetres, as a PLY mesh. It needs only Python itself."""

import argparse
import cmath
import math
import random
from collections.abc import Callable
from pathlib import Path

from scan_blade import write_ply

THICKNESS = 8.0
#: A part of an outline: its length, and its point at a share of that.
Side = tuple[float, Callable[[float], complex]]


def line(start: complex, end: complex) -> Side:
    return abs(end - start), lambda share: start + share * (end - start)


def arc(centre: complex, radius: float, start: float, end: float) -> Side:
    """The angles are in degrees."""
    length = radius * math.radians(abs(end - start))
    return length, lambda share: centre + cmath.rect(radius, math.radians(start + share * (end - start)))


def cam(share: float) -> complex:
    angle = -math.tau * share
    return 30 + 28j + cmath.rect(12 + 3 * math.cos(2 * angle) + 1.5 * math.sin(3 * angle), angle)


OUTLINES: list[list[Side]] = [
    [
        *[line(8, 100), arc(100 + 15j, 15, -90, 90), line(100 + 30j, 76 + 30j), arc(76 + 36j, 6, 270, 180)],
        *[line(70 + 36j, 70 + 56j), line(70 + 56j, 12 + 56j), line(12 + 56j, 44j), line(44j, 8j)],
        arc(8 + 8j, 8, 180, 270),
    ],
    [arc(100 + 15j, 7.5, 360, 0)],
    [arc(58 + 45j, 3.3, 360, 0)],
    [line(80 + 10j, 60 + 10j), arc(60 + 14j, 4, 270, 90), line(60 + 18j, 80 + 18j), arc(80 + 14j, 4, 90, -90)],
    [(85, cam)],
]


def write_scan(path: Path, step: float, rows: int, noise: float) -> None:
    generator = random.Random(1)
    vertices: list[tuple[float, float, float]] = []
    quads: list[tuple[int, int, int, int]] = []
    for sides in OUTLINES:
        ring = [at(k / math.ceil(length / step)) for length, at in sides for k in range(math.ceil(length / step))]
        for row in range(rows):
            first, around = len(vertices), len(ring)
            height = THICKNESS * row / (rows - 1)
            vertices += [(generator.gauss(p.real, noise), generator.gauss(p.imag, noise), height) for p in ring]
            pairs = [(first + k, first + (k + 1) % around) for k in range(around if row > 0 else 0)]
            quads += [(a - around, b - around, b, a) for a, b in pairs]
    write_ply(path, vertices, quads)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("output", type=Path)
    parser.add_argument("--step", type=float, default=0.25, help="between the points of a row, in millimetres")
    parser.add_argument("--rows", type=int, default=33)
    parser.add_argument("--noise", type=float, default=0.008, help="standard deviation, in millimetres")
    arguments = parser.parse_args()
    write_scan(arguments.output, arguments.step, arguments.rows, arguments.noise)


if __name__ == "__main__":
    main()
