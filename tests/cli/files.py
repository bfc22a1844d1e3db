"""batten's HDF5 layouts, written and read with h5py and SciPy alone."""

import h5py
import numpy as np
from scipy.interpolate import BSpline


def offsets_of(arrays):
    return np.cumsum([0] + [len(array) for array in arrays])


def write(path, datasets, **attributes):
    """A file with these datasets, by their paths."""
    with h5py.File(path, "w") as file:
        file.attrs.update(attributes)
        for name, values in datasets.items():
            file[name] = values
    return path


def write_samples(path, curves, **more):
    """Sampled curves from a list of [n, dim] arrays; `more` adds datasets such as closed or params."""
    return write(path, {"points": np.concatenate(curves), "offsets": offsets_of(curves), **more})


def write_splines(path, splines, **more):
    """Curves from a list of SciPy's BSpline; `more` adds datasets such as weights under /curves."""
    knots, points = [spline.t for spline in splines], [spline.c for spline in splines]
    datasets = {
        "degree": [spline.k for spline in splines],
        "knots": np.concatenate(knots),
        "knot_offsets": offsets_of(knots),
        "control_points": np.concatenate(points),
        "offsets": offsets_of(points),
        **more,
    }
    return write(path, {f"curves/{name}": values for name, values in datasets.items()})


def read(path):
    """Every dataset, by its path without the first slash."""
    datasets = {}
    with h5py.File(path) as file:
        file.visititems(lambda name, item: datasets.update({name: item[()]} if isinstance(item, h5py.Dataset) else {}))
    return datasets


def read_samples(path):
    data = read(path)
    return np.split(data["points"], data["offsets"][1:-1])


def read_splines(path, count=None):
    """A BSpline for each curve, or for the first `count`, without its weights; None for one that failed."""
    data = read(path)
    knots = np.split(data["curves/knots"], data["curves/knot_offsets"][1:-1])
    points = np.split(data["curves/control_points"], data["curves/offsets"][1:-1])
    parts = list(zip(knots, points, data["curves/degree"], strict=True))
    return [BSpline(t, c, int(k)) if len(c) else None for t, c, k in parts[:count]]


def assert_same_datasets(first, second):
    a, b = read(first), read(second)
    assert a.keys() == b.keys()
    for name in a:
        assert a[name].dtype == b[name].dtype, name
        np.testing.assert_array_equal(a[name], b[name], err_msg=name)


def waves(count, samples=50, dim=2, seed=0):
    """Smooth open curves of uneven lengths around `samples`."""
    random = np.random.default_rng(seed)
    curves = []
    for length in random.integers(samples // 2, samples * 3 // 2, count):
        t = np.linspace(0, 1, length)[:, None]
        curves.append(3 * t + np.sin(random.uniform(2, 9, dim) * t + random.uniform(0, 6, dim)))
    return curves


def flat_waves(count):
    """Waves that run mostly along x, so that a target farther along x is easy to reach."""
    return [curve + np.linspace([0, 0], [50, 0], len(curve)) for curve in waves(count)]
