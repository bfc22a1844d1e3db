"""The distances of the tolerance contract, measured with SciPy alone on any fitter's curve."""

import numpy as np
from scipy.spatial import cKDTree

ROUNDING = 1 + 1e-6
BLOCK = 32  # Points that are compared with every segment at once.


def diagonal(points):
    return float(np.linalg.norm(np.ptp(points, axis=0)))


def polyline(points, closed):
    return np.r_[points, points[:1]] if closed and (points[0] != points[-1]).any() else points


def domain(spline):
    return spline.t[spline.k], spline.t[-spline.k - 1]


def steps(values, count):
    """The rows of `values`, with `count` equal steps from each to the next."""
    between = np.linspace(values[:-1], values[1:], count, endpoint=False, axis=1)
    return np.concatenate([between.reshape(-1, *values.shape[1:]), values[-1:]])


def stations(spline, count=16):
    """Parameters that cut each span into `count` steps."""
    return steps(np.unique(np.clip(spline.t, *domain(spline))), count)


def segment_distances(points, starts, ends):
    along, offset = ends - starts, points - starts
    share = np.sum(offset * along, -1) / np.maximum(np.sum(along**2, -1), np.finfo(float).tiny)
    return np.linalg.norm(offset - share.clip(0, 1)[..., None] * along, axis=-1)


def blocks(points):
    return (points[first : first + BLOCK] for first in range(0, len(points), BLOCK))


def reached(spline, points, grid, places, tol):
    """Whether the curve comes within `tol` of each point, by zooming in near grid[place]."""
    low, high = grid[np.maximum(places - 1, 0)], grid[np.minimum(places + 2, len(grid) - 1)]
    left = np.arange(len(points))
    for _ in range(12):
        t, rows = np.linspace(low, high, 9, axis=1), np.arange(len(left))
        distances = np.linalg.norm(spline(t) - points[left, None], axis=-1)
        best = distances.argmin(1)
        far = ~(distances[rows, best] <= tol * ROUNDING)
        left, low, high = left[far], t[rows, np.maximum(best - 1, 0)][far], t[rows, np.minimum(best + 1, 8)][far]
        if not len(left):
            break
    return ~np.isin(np.arange(len(points)), left)


def misses(spline, points, tol):
    """Whether some point is farther than `tol` from the curve."""
    grid = stations(spline)
    trace = spline(grid)
    found = reached(spline, points, grid, cKDTree(trace).query(points)[1], tol)
    # The nearest station may be on another branch of the curve than the nearest point is.
    for block in blocks(points[~found]):
        places = segment_distances(block[:, None], trace[:-1], trace[1:]).argsort(1)[:, :8]
        found = reached(spline, block.repeat(places.shape[1], 0), grid, places.ravel(), tol)
        if not found.reshape(places.shape).any(1).all():
            return True
    return False


def allowed_bulges(line):
    """For each chord of a polyline without repeats: a third of its length times the larger turn, or at most a quarter."""
    steps = np.diff(line, axis=0)
    lengths = np.linalg.norm(steps, axis=1)
    directions = steps / lengths[:, None]
    is_ring = (line[0] == line[-1]).all()
    around = np.r_[directions[[-1 if is_ring else 0]], directions, directions[[0 if is_ring else -1]]]
    turns = 2 * np.arctan2(*(np.linalg.norm(around[1:] + sign * around[:-1], axis=1) for sign in (-1, 1)))
    return lengths * np.minimum(np.maximum(turns[:-1], turns[1:]) / 3, 0.25)


def bulge(spline, line):
    """How far the curve is from the polyline, at its farthest."""
    trace = spline(stations(spline, 64))
    return max(segment_distances(block[:, None], line[:-1], line[1:]).min(1).max() for block in blocks(trace))


def crosses_itself(line):
    """Whether two segments of a plane polyline cross. Neighbours only touch."""
    starts, steps = line[:-1], np.diff(line, axis=0)

    def sides(points):
        offsets = points[None] - starts[:, None]
        return np.sign(steps[:, None, 0] * offsets[..., 1] - steps[:, None, 1] * offsets[..., 0])

    straddles = sides(line[:-1]) * sides(line[1:]) < 0
    crossing = np.triu(straddles & straddles.T, 2)
    crossing[0, -1] &= not np.allclose(line[0], line[-1], rtol=0, atol=1e-12)
    return bool(crossing.any())


def strays(spline, line, tol, against="samples"):
    """Whether the curve leaves the band around the polyline, or against the polyline also fails to follow it."""
    line = line[np.r_[True, (line[1:] != line[:-1]).any(1)]]
    starts, ends = line[:-1], line[1:]
    band = tol * ROUNDING + allowed_bulges(line) * (against == "samples")
    trace = spline(stations(spline))
    chords = (cKDTree(line).query(trace)[1][:, None] - [0, 1]).clip(0, len(starts) - 1)
    inside = (segment_distances(trace[:, None], starts[chords], ends[chords]) <= band[chords]).any(1)
    for block in blocks(trace[~inside]):
        if not (segment_distances(block[:, None], starts, ends) <= band).any(1).all():
            return True
    return against == "polyline" and misses(spline, steps(line, 5), tol)


def control_point_count(spline, closed):
    """Without those that a closed curve repeats."""
    is_periodic = spline.t[0] < spline.t[spline.k]
    return len(spline.c) - closed * (spline.k if is_periodic else 1)


def inflections(spline):
    """How often a plane curve's curvature changes sign. A radius over a million times its size counts as straight."""
    t = stations(spline)
    velocity, acceleration = spline(t, 1), spline(t, 2)
    turn = velocity[:, 0] * acceleration[:, 1] - velocity[:, 1] * acceleration[:, 0]
    bent = np.abs(turn) * diagonal(spline(t)) > 1e-6 * np.linalg.norm(velocity, axis=1) ** 3
    return int(np.count_nonzero(np.diff(np.sign(turn[bent]))))
