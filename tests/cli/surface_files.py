"""Surfaces in batten's HDF5 layout, evaluated by SciPy alone, and shapes to make them from."""

from dataclasses import dataclass

import files
import numpy as np
from scipy.interpolate import NdBSpline
from scipy.spatial import cKDTree


@dataclass
class Patch:
    knots: tuple
    net: np.ndarray
    degrees: tuple
    weights: np.ndarray = None

    def domain(self, axis):
        return self.knots[axis][self.degrees[axis]], self.knots[axis][-1 - self.degrees[axis]]

    def even(self, axis, count):
        return np.linspace(*self.domain(axis), count)

    def __call__(self, u, v, order=(0, 0)):
        """Points at the broadcast parameters, or partial derivatives if the patch is polynomial."""
        at = np.stack(np.broadcast_arrays(u, v), axis=-1).astype(float)
        if self.weights is None:
            return NdBSpline(self.knots, self.net, self.degrees)(at, nu=order)
        assert order == (0, 0)
        weights = self.weights[..., None]
        return NdBSpline(self.knots, self.net * weights, self.degrees)(at) / NdBSpline(
            self.knots, weights, self.degrees
        )(at)

    def normals(self, u, v):
        normals = np.cross(self(u, v, (1, 0)), self(u, v, (0, 1)))
        return normals / np.linalg.norm(normals, axis=-1, keepdims=True)

    def mean_curvature(self, u, v):
        du, dv, normals = self(u, v, (1, 0)), self(u, v, (0, 1)), self.normals(u, v)
        e, f, g = ((a * b).sum(-1) for a, b in [(du, du), (du, dv), (dv, dv)])
        uu, uv, vv = ((self(u, v, order) * normals).sum(-1) for order in [(2, 0), (1, 1), (0, 2)])
        return (e * vv - 2 * f * uv + g * uu) / (2 * (e * g - f * f))

    def distances(self, points, count=(400, 100)):
        """Upper bounds on the distances to `points`, by Gauss-Newton steps from the nearest nodes of a grid."""
        spaced = [
            np.interp(np.linspace(0, 1, n), np.linspace(0, 1, len(k)), k)
            for n, k in zip(count, self.breaks(), strict=True)
        ]
        nodes = np.stack(np.meshgrid(*spaced, indexing="ij"), axis=-1).reshape(-1, 2)
        at = nodes[cKDTree(self(*nodes.T)).query(points, 4)[1].ravel()]
        points = np.repeat(points, 4, axis=0)
        low, high = np.transpose([self.domain(0), self.domain(1)])
        best = np.inf
        for _ in range(6):
            miss = points - self(*at.T)
            best = np.minimum(best, np.linalg.norm(miss, axis=1))
            slopes = np.stack([self(*at.T, (1, 0)), self(*at.T, (0, 1))], axis=1)
            gram = slopes @ slopes.transpose(0, 2, 1)
            gram += 1e-14 * np.trace(gram, axis1=1, axis2=2)[:, None, None] * np.eye(2)
            at = np.clip(at + np.linalg.solve(gram, slopes @ miss[..., None])[..., 0], low, high)
        return best.reshape(-1, 4).min(axis=1)

    def breaks(self):
        return [np.unique(np.clip(self.knots[axis], *self.domain(axis))) for axis in (0, 1)]


def read_patches(path):
    """A Patch for each surface; None for one that failed."""
    data = {name.removeprefix("surfaces/"): values for name, values in files.read(path).items()}
    patches = []
    for i, shape in enumerate(data["shape"].astype(int)):
        knots = tuple(data[name][slice(*data[name + "_offsets"][i : i + 2])] for name in ("knots_u", "knots_v"))
        rows = slice(*data["offsets"][i : i + 2])
        weights = data["weights"][rows].reshape(shape) if "weights" in data else None
        net = data["control_points"][rows].reshape(*shape, 3)
        patches.append(Patch(knots, net, tuple(map(int, data["degree"][i])), weights) if net.size else None)
    return patches


def write_patch(path, patch):
    datasets = {
        "degree": [patch.degrees],
        "shape": [patch.net.shape[:2]],
        "control_points": patch.net.reshape(-1, 3),
        "offsets": [0, patch.net.size // 3],
    }
    for name, knots in zip(("knots_u", "knots_v"), patch.knots, strict=True):
        datasets |= {name: knots, name + "_offsets": [0, len(knots)]}
    return files.write(path, {f"surfaces/{name}": values for name, values in datasets.items()})


def read_obj(path):
    """The vertices and the triangles."""
    with open(path) as file:
        rows = [line.split() for line in file]
    vertices = np.array([row[1:] for row in rows if row[0] == "v"], float)
    return vertices, np.array([row[1:] for row in rows if row[0] == "f"], int) - 1


def write_obj(path, vertices, triangles):
    with open(path, "w") as file:
        np.savetxt(file, vertices, "v %.17g %.17g %.17g")
        np.savetxt(file, np.asarray(triangles) + 1, "f %d %d %d")
    return path


def revolved(profile, count=48, shift=(0, 0, 0)):
    """The vertices and triangles of a profile of (radius, z) that is turned about z. Up the outside faces outward."""
    radius, z = np.transpose(profile)[:, :, None]
    turn = np.linspace(0, 2 * np.pi, count, endpoint=False)
    vertices = np.stack(np.broadcast_arrays(radius * np.cos(turn), radius * np.sin(turn), z), axis=-1).reshape(-1, 3)
    a = np.arange(len(vertices) - count)
    b = a - a % count + (a + 1) % count
    triangles = np.r_[np.c_[a, b, b + count], np.c_[a, b + count, a + count]]
    vertices, merged = np.unique(vertices.round(12) + 0.0, axis=0, return_inverse=True)
    triangles = merged.ravel()[triangles]
    return vertices + shift, triangles[(triangles != np.roll(triangles, 1, axis=1)).all(axis=1)]


def joined(*meshes):
    starts = np.cumsum([0] + [len(vertices) for vertices, _ in meshes])
    return np.concatenate([v for v, _ in meshes]), np.concatenate(
        [t + k for (_, t), k in zip(meshes, starts, strict=False)]
    )


def read_stl(path):
    """The corners of each triangle of a binary file."""
    return np.fromfile(path, [("rows", "<f4", (4, 3)), ("spare", "<u2")], offset=84)["rows"][:, 1:]


def height_grid(height, rows, columns, x=(0, 1)):
    """[rows, columns, 3] points of z = height(x, y), for y from 0 to 1."""
    x, y = np.meshgrid(np.linspace(*x, rows), np.linspace(0, 1, columns), indexing="ij")
    return np.stack([x, y, height(x, y)], axis=-1)


def naca(camber, thickness, count):
    """A four-digit NACA airfoil of chord 1, from the trailing edge over the top and back, with a blunt end."""
    turn = np.linspace(0, 2 * np.pi, count)
    x = (1 + np.cos(turn)) / 2
    half = 5 * thickness * (0.2969 * np.sqrt(x) + np.polyval([-0.1015, 0.2843, -0.3516, -0.126, 0], x))
    scale = camber / np.where(x < 0.4, 0.4, 0.6) ** 2
    middle, tilt = camber - scale * (x - 0.4) ** 2, np.arctan(2 * scale * (0.4 - x))
    half *= np.sign(np.pi - turn)
    return np.column_stack([x - half * np.sin(tilt), middle + half * np.cos(tilt)])


def wing(sections=12, count=200):
    """Airfoils that taper, sweep, twist and thin out along z."""
    result = []
    for share in np.linspace(0, 1, sections):
        outline = naca(0.04 - 0.02 * share, 0.15 - 0.06 * share, count) @ [1, 1j]
        outline = outline * (1 - 0.5 * share) * np.exp(0.08j * share) + 0.6 * share**2
        result.append(np.column_stack([outline.real, outline.imag, np.full(count, 3 * share)]))
    return result


def ring(z, count=40, radius=1.0, start=0.0, way=1, x=0.0):
    turn = start + way * np.linspace(0, 2 * np.pi, count, endpoint=False)
    return np.column_stack([x + radius * np.cos(turn), radius * np.sin(turn), np.full(count, z)])


def write_loops(loops):
    return files.write_samples("in.h5", loops, closed=np.ones(len(loops), bool))


def lofted(batten, tol, *flags):
    """The loft of in.h5, once every sample is found within the error that it reports."""
    batten("loft", "in.h5", "-o", "out.h5", "--tol", tol, *flags)
    (patch,) = read_patches("out.h5")
    assert patch.distances(files.read("in.h5")["points"]).max() <= 1.02 * files.read("out.h5")["report/max_error"][0]
    assert files.read("out.h5")["report/max_error"][0] <= tol
    return patch


def lines_across(patch, count=24):
    return patch(patch.even(0, count)[:, None], patch.even(1, 200))
