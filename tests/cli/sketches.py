"""Outlines to sketch, and a view of the results that uses only SciPy."""

import json

import files
import numpy as np
import shapely
from scipy.interpolate import BSpline


def walk(moves, step, start=(0, 0, 0)):
    """Points along lines and tangent arcs. A move is a length, or a radius, an angle and the side that it turns to."""
    point, heading, points = np.array(start, float), np.array([1.0, 0, 0]), []
    for move in moves:
        if np.isscalar(move):
            points += [point + s * heading for s in np.arange(0, move - 1e-9, step)]
            point = point + move * heading
            continue
        radius, angle, side = move
        inward = side - np.dot(side, heading) * heading
        inward /= np.linalg.norm(inward)
        turns = np.linspace(0, angle, int(radius * angle / step) + 2)[:, None]
        *arc, point = point + radius * (np.sin(turns) * heading + (1 - np.cos(turns)) * inward)
        points += arc
        heading = np.cos(angle) * heading + np.sin(angle) * inward
    return np.array([*points, point])


def ring(shape):
    return np.array(shape.exterior.coords)


def rounded_box(facets=12):
    """40 by 20, with corners of radius 3."""
    return ring(shapely.box(3, 3, 37, 17).buffer(3, quad_segs=facets))


def sketched(batten, curves, *flags, outputs=(), code=0, **datasets):
    """The curves of the JSON result. The samples stay in in.h5, and the result in out.h5 too."""
    files.write_samples("in.h5", curves, **datasets)
    written = [word for name in ("out.json", "out.h5", *outputs) for word in ("-o", name)]
    batten("sketch", "in.h5", *flags, *written, code=code)
    with open("out.json") as file:
        return json.load(file)["curves"]


def kinds(curve):
    return "".join(segment["kind"][0] for segment in curve["segments"])


def radii(curve):
    return [segment["radius"] for segment in curve["segments"] if segment["kind"] == "arc"]


def trace(curve, t=None):
    points = np.array(curve["control_points"])
    weights = np.array(curve.get("weights", np.ones(len(points))))[:, None]
    if t is None:
        t = np.concatenate([np.linspace(*segment["params"], 300) for segment in curve["segments"]])
    values = BSpline(curve["knots"], np.c_[points * weights, weights], curve["degree"])(t)
    return values[:, :-1] / values[:, -1:]


def kinks(curve):
    """The turn at each inner joint, from the legs of the control polygon that meet there."""
    legs = np.diff(curve["control_points"], axis=0)
    legs /= np.linalg.norm(legs, axis=1, keepdims=True)
    joints = np.searchsorted(curve["knots"], [segment["params"][0] for segment in curve["segments"][1:]]) - 1
    return np.linalg.norm(legs[joints] - legs[joints - 1], axis=1)


def apart(first, second):
    """How far the plane points `first` are from the polyline through `second`, at their farthest."""
    return shapely.distance(shapely.LineString(second[:, :2]), shapely.points(first[:, :2])).max()
