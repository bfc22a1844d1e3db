"""Writes a made-up scan of a twisted turbine blade, in millimetres, as a PLY mesh. It needs only Python itself."""

import argparse
import math
import random
import struct
from pathlib import Path

HEIGHT = 110.0
#: The standard deviation of an outlier, such as a reflection gives.
OUTLIER_SPREAD = 2.0


def blade_point(angle: float, share: float) -> tuple[float, float, float]:
    """The point at `angle` round the section that lies at `share` of the height."""
    along = math.cos(angle) / 2
    thickness = (0.105 - 0.04 * share) * math.sin(angle) * (1 - 0.9 * along)
    camber = (0.2 - 0.1 * share) * (1 - 4 * along**2)
    chord = 62 + 14 * math.sin(2.6 * share) - 20 * share**2
    twist = math.radians(50 * share - 12)
    x, y = chord * along, chord * (camber + thickness - 0.08)
    lean = 7 * share**2
    return x * math.cos(twist) - y * math.sin(twist) + lean, x * math.sin(twist) + y * math.cos(twist), HEIGHT * share


def write_ply(path: Path, vertices: list[tuple[float, float, float]], quads: list[tuple[int, int, int, int]]) -> None:
    header = (
        f"ply\nformat binary_little_endian 1.0\nelement vertex {len(vertices)}\n"
        "property float x\nproperty float y\nproperty float z\n"
        f"element face {len(quads)}\nproperty list uchar int vertex_indices\nend_header\n"
    )
    with path.open("wb") as file:
        file.write(header.encode())
        file.writelines(struct.pack("<3f", *vertex) for vertex in vertices)
        file.writelines(struct.pack("<B4i", 4, *quad) for quad in quads)


def write_scan(path: Path, around: int, rows: int, noise: float, outliers: float) -> None:
    generator = random.Random(1)
    vertices = []
    for row in range(rows):
        for column in range(around):
            x, y, z = blade_point(math.tau * column / around, row / (rows - 1))
            spread = OUTLIER_SPREAD if generator.random() < outliers else noise
            vertices.append((generator.gauss(x, spread), generator.gauss(y, spread), z))
    pairs = [(first, first - first % around + (first + 1) % around) for first in range(around * (rows - 1))]
    write_ply(path, vertices, [(a, b, b + around, a + around) for a, b in pairs])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("output", type=Path)
    parser.add_argument("--around", type=int, default=400, help="points round each row")
    parser.add_argument("--rows", type=int, default=400)
    parser.add_argument("--noise", type=float, default=0.008, help="standard deviation, in millimetres")
    parser.add_argument("--outliers", type=float, default=0.003, help="their share of the points")
    arguments = parser.parse_args()
    write_scan(arguments.output, arguments.around, arguments.rows, arguments.noise, arguments.outliers)


if __name__ == "__main__":
    main()
