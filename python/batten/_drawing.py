"""Small SVG pictures for notebooks."""

from collections.abc import Iterable

import numpy as np

from ._arrays import Floats

MOST_LINES = 200
_MOST_POINTS = 1000
_WIDTH, _HEIGHT, _MARGIN = 480, 320, 8
_OBLIQUE_VIEW = np.array([[0.866, -0.211], [0.5, 0.366], [0.0, 0.906]])


def spread(count: int, most: int = MOST_LINES) -> list[int]:
    """Evenly spaced indices below `count`, with the first and the last."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(int).tolist()


def _flattened(lines: list[Floats]) -> list[Floats]:
    """Signals are drawn as graphs, data at one x, y or z in their plane, and the rest from above and aside."""
    points = np.concatenate(lines)[:, :3]
    if points.shape[1] == 1:
        width = 1.5 * (np.ptp(points) or 1)
        return [np.c_[np.linspace(0, width, len(line)), line] for line in lines]
    if points.shape[1] == 2:
        return lines
    extent = np.ptp(points, axis=0)
    flat = extent.min() <= 1e-9 * extent.max()
    view = np.delete(np.eye(3), extent.argmin(), axis=1) if flat else _OBLIQUE_VIEW
    return [line[:, :3] @ view for line in lines]


def _drawable(lines: Iterable[Floats]) -> list[Floats]:
    thinned = (line[spread(len(line), _MOST_POINTS)] for line in lines)
    return [line for line in (line[np.isfinite(line).all(axis=1)] for line in thinned) if len(line)]


def picture(lines: Iterable[Floats], polygons: Iterable[Floats] = (), dots: Iterable[Floats] = ()) -> str | None:
    """Polylines, control polygons and loose points, at one scale in x and y. None if there is nothing to draw."""
    layers = [
        (_drawable(polygons), 'stroke="#d9822b" stroke-width="0.7" stroke-dasharray="3 3"', "L"),
        (_drawable(dots), 'stroke="#d9822b" stroke-width="4"', "h0M"),
        (_drawable(lines), 'stroke="#2a7ab9" stroke-width="1.2"', "L"),
    ]
    everything = [line for layer, _, _ in layers for line in layer]
    if not everything:
        return None
    flat = _flattened(everything)
    low, high = np.concatenate(flat).min(axis=0), np.concatenate(flat).max(axis=0)
    size = ((high - low) / [_WIDTH, _HEIGHT]).max() or 1.0
    placed = ((line - [low[0], high[1]]) / [size, -size] + _MARGIN for line in flat)
    paths = ""
    for layer, style, joint in layers:
        steps = "".join("M" + joint.join(f"{x:.1f} {y:.1f}" for x, y in next(placed)) + "h0" for _ in layer)
        paths += f'<path {style} d="{steps}"/>' if layer else ""
    width, height = np.ceil((high - low) / size) + 2 * _MARGIN
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0f}" height="{height:.0f}" '
        f'viewBox="0 0 {width:.0f} {height:.0f}" fill="none" stroke-linecap="round" stroke-linejoin="round">'
        f"{paths}</svg>"
    )
