# Written by scripts/stubs.py.
from typing import Any, Literal, overload

from numpy.typing import ArrayLike

from ._batches import Curves, Samples, Surfaces
from ._commands import Verdicts
from ._inputs import Data, Paths
from ._jobs import Summary

@overload
def blend(
    first: Data,
    second: Data,
    output: None = None,
    *,
    continuity: int = 2,
    beta: float | None = None,
    edge: Literal["u", "v"] = "u",
    threads: int = 0,
    shard: str | None = None,
    dataset: str | None = None,
    columns: str | None = None,
    curve_column: str | None = None,
    allow_external: bool = False,
    units: Literal["mm", "cm", "m", "um", "km", "in", "ft"] | None = None,
    text: bool = False,
) -> Any:
    """Extend each first curve or surface across a gap until it joins the second smoothly."""

@overload
def blend(
    first: Data,
    second: Data,
    output: Paths,
    *,
    continuity: int = 2,
    beta: float | None = None,
    edge: Literal["u", "v"] = "u",
    threads: int = 0,
    shard: str | None = None,
    dataset: str | None = None,
    columns: str | None = None,
    curve_column: str | None = None,
    allow_external: bool = False,
    units: Literal["mm", "cm", "m", "um", "km", "in", "ft"] | None = None,
    text: bool = False,
) -> Summary:
    """Extend each first curve or surface across a gap until it joins the second smoothly."""

@overload
def clean(
    data: Data,
    output: None = None,
    *,
    noise: float | Literal["auto"] = "auto",
    corners: float | None = None,
    closed: Literal["auto", "yes", "no"] | bool | ArrayLike = "auto",
    threads: int = 0,
    shard: str | None = None,
    dataset: str | None = None,
    columns: str | None = None,
    curve_column: str | None = None,
    allow_external: bool = False,
    units: Literal["mm", "cm", "m", "um", "km", "in", "ft"] | None = None,
    text: bool = False,
    offsets: ArrayLike | None = None,
    names: ArrayLike | None = None,
    params: ArrayLike | None = None,
    radii: ArrayLike | None = None,
    tangents: ArrayLike | None = None,
    derivatives: ArrayLike | None = None,
    weights: ArrayLike | None = None,
    pinned: ArrayLike | None = None,
) -> Samples:
    """Drop the outliers of noisy samples, and move the rest onto the shape that they measure."""

@overload
def clean(
    data: Data,
    output: Paths,
    *,
    noise: float | Literal["auto"] = "auto",
    corners: float | None = None,
    closed: Literal["auto", "yes", "no"] | bool | ArrayLike = "auto",
    threads: int = 0,
    shard: str | None = None,
    dataset: str | None = None,
    columns: str | None = None,
    curve_column: str | None = None,
    allow_external: bool = False,
    units: Literal["mm", "cm", "m", "um", "km", "in", "ft"] | None = None,
    text: bool = False,
    offsets: ArrayLike | None = None,
    names: ArrayLike | None = None,
    params: ArrayLike | None = None,
    radii: ArrayLike | None = None,
    tangents: ArrayLike | None = None,
    derivatives: ArrayLike | None = None,
    weights: ArrayLike | None = None,
    pinned: ArrayLike | None = None,
) -> Summary:
    """Drop the outliers of noisy samples, and move the rest onto the shape that they measure."""

@overload
def convert(
    data: Data,
    output: None = None,
    *,
    bezier: bool = False,
    degree: int | None = None,
    simplify: float | None = None,
    threads: int = 0,
    shard: str | None = None,
    dataset: str | None = None,
    columns: str | None = None,
    curve_column: str | None = None,
    allow_external: bool = False,
    units: Literal["mm", "cm", "m", "um", "km", "in", "ft"] | None = None,
    text: bool = False,
    offsets: ArrayLike | None = None,
    names: ArrayLike | None = None,
    closed: ArrayLike | None = None,
    params: ArrayLike | None = None,
    radii: ArrayLike | None = None,
    tangents: ArrayLike | None = None,
    derivatives: ArrayLike | None = None,
    weights: ArrayLike | None = None,
    pinned: ArrayLike | None = None,
) -> Any:
    """Copy data to another file format, or change the degree and knots of splines."""

@overload
def convert(
    data: Data,
    output: Paths,
    *,
    bezier: bool = False,
    degree: int | None = None,
    simplify: float | None = None,
    threads: int = 0,
    shard: str | None = None,
    dataset: str | None = None,
    columns: str | None = None,
    curve_column: str | None = None,
    allow_external: bool = False,
    units: Literal["mm", "cm", "m", "um", "km", "in", "ft"] | None = None,
    text: bool = False,
    offsets: ArrayLike | None = None,
    names: ArrayLike | None = None,
    closed: ArrayLike | None = None,
    params: ArrayLike | None = None,
    radii: ArrayLike | None = None,
    tangents: ArrayLike | None = None,
    derivatives: ArrayLike | None = None,
    weights: ArrayLike | None = None,
    pinned: ArrayLike | None = None,
) -> Summary:
    """Copy data to another file format, or change the degree and knots of splines."""

@overload
def eval(
    data: Data,
    output: None = None,
    *,
    count: int | None = None,
    tol: float | None = None,
    derivatives: int = 0,
    threads: int = 0,
    shard: str | None = None,
    dataset: str | None = None,
    columns: str | None = None,
    curve_column: str | None = None,
    allow_external: bool = False,
    units: Literal["mm", "cm", "m", "um", "km", "in", "ft"] | None = None,
    text: bool = False,
) -> Any:
    """Sample curves into points, or surfaces into triangle meshes."""

@overload
def eval(
    data: Data,
    output: Paths,
    *,
    count: int | None = None,
    tol: float | None = None,
    derivatives: int = 0,
    threads: int = 0,
    shard: str | None = None,
    dataset: str | None = None,
    columns: str | None = None,
    curve_column: str | None = None,
    allow_external: bool = False,
    units: Literal["mm", "cm", "m", "um", "km", "in", "ft"] | None = None,
    text: bool = False,
) -> Summary:
    """Sample curves into points, or surfaces into triangle meshes."""

@overload
def extend(
    curves: Data,
    targets: Data = None,
    output: None = None,
    *,
    method: Literal["fair", "uniform", "chord", "strain"] = "fair",
    end: Literal["end", "start"] = "end",
    close: bool = False,
    keep_params: bool = False,
    threads: int = 0,
    shard: str | None = None,
    dataset: str | None = None,
    columns: str | None = None,
    curve_column: str | None = None,
    allow_external: bool = False,
    units: Literal["mm", "cm", "m", "um", "km", "in", "ft"] | None = None,
    text: bool = False,
    offsets: ArrayLike | None = None,
    names: ArrayLike | None = None,
    closed: ArrayLike | None = None,
    params: ArrayLike | None = None,
    radii: ArrayLike | None = None,
    tangents: ArrayLike | None = None,
    derivatives: ArrayLike | None = None,
    weights: ArrayLike | None = None,
    pinned: ArrayLike | None = None,
) -> Curves:
    """Extend curves smoothly through target points, leaving the originals as they are."""

@overload
def extend(
    curves: Data,
    targets: Data = None,
    *,
    output: Paths,
    method: Literal["fair", "uniform", "chord", "strain"] = "fair",
    end: Literal["end", "start"] = "end",
    close: bool = False,
    keep_params: bool = False,
    threads: int = 0,
    shard: str | None = None,
    dataset: str | None = None,
    columns: str | None = None,
    curve_column: str | None = None,
    allow_external: bool = False,
    units: Literal["mm", "cm", "m", "um", "km", "in", "ft"] | None = None,
    text: bool = False,
    offsets: ArrayLike | None = None,
    names: ArrayLike | None = None,
    closed: ArrayLike | None = None,
    params: ArrayLike | None = None,
    radii: ArrayLike | None = None,
    tangents: ArrayLike | None = None,
    derivatives: ArrayLike | None = None,
    weights: ArrayLike | None = None,
    pinned: ArrayLike | None = None,
) -> Summary:
    """Extend curves smoothly through target points, leaving the originals as they are."""

@overload
def fit(
    data: Data,
    output: None = None,
    *,
    tol: float | None = None,
    rel_tol: float | None = None,
    effort: Literal["fast", "balanced", "best"] = "balanced",
    degree: int = 3,
    against: Literal["samples", "polyline", "params", "auto"] = "auto",
    corners: float | None = None,
    closed: Literal["auto", "yes", "no"] | bool | ArrayLike = "auto",
    control_points: int | None = None,
    knots: Literal["free", "uniform"] = "free",
    keep_params: bool = False,
    noise: float | Literal["auto"] | None = None,
    threads: int = 0,
    shard: str | None = None,
    dataset: str | None = None,
    columns: str | None = None,
    curve_column: str | None = None,
    allow_external: bool = False,
    units: Literal["mm", "cm", "m", "um", "km", "in", "ft"] | None = None,
    text: bool = False,
    offsets: ArrayLike | None = None,
    names: ArrayLike | None = None,
    params: ArrayLike | None = None,
    radii: ArrayLike | None = None,
    tangents: ArrayLike | None = None,
    derivatives: ArrayLike | None = None,
    weights: ArrayLike | None = None,
    pinned: ArrayLike | None = None,
) -> Curves:
    """Approximate sampled curves by B-splines with few control points, within a guaranteed tolerance."""

@overload
def fit(
    data: Data,
    output: Paths,
    *,
    tol: float | None = None,
    rel_tol: float | None = None,
    effort: Literal["fast", "balanced", "best"] = "balanced",
    degree: int = 3,
    against: Literal["samples", "polyline", "params", "auto"] = "auto",
    corners: float | None = None,
    closed: Literal["auto", "yes", "no"] | bool | ArrayLike = "auto",
    control_points: int | None = None,
    knots: Literal["free", "uniform"] = "free",
    keep_params: bool = False,
    noise: float | Literal["auto"] | None = None,
    threads: int = 0,
    shard: str | None = None,
    dataset: str | None = None,
    columns: str | None = None,
    curve_column: str | None = None,
    allow_external: bool = False,
    units: Literal["mm", "cm", "m", "um", "km", "in", "ft"] | None = None,
    text: bool = False,
    offsets: ArrayLike | None = None,
    names: ArrayLike | None = None,
    params: ArrayLike | None = None,
    radii: ArrayLike | None = None,
    tangents: ArrayLike | None = None,
    derivatives: ArrayLike | None = None,
    weights: ArrayLike | None = None,
    pinned: ArrayLike | None = None,
) -> Summary:
    """Approximate sampled curves by B-splines with few control points, within a guaranteed tolerance."""

@overload
def hermite(
    data: Data,
    output: None = None,
    *,
    tol: float = 0.0,
    threads: int = 0,
    shard: str | None = None,
    dataset: str | None = None,
    columns: str | None = None,
    curve_column: str | None = None,
    allow_external: bool = False,
    units: Literal["mm", "cm", "m", "um", "km", "in", "ft"] | None = None,
    text: bool = False,
    offsets: ArrayLike | None = None,
    names: ArrayLike | None = None,
    closed: ArrayLike | None = None,
    params: ArrayLike | None = None,
    radii: ArrayLike | None = None,
    tangents: ArrayLike | None = None,
    derivatives: ArrayLike | None = None,
    weights: ArrayLike | None = None,
    pinned: ArrayLike | None = None,
) -> Curves:
    """Turn points with first derivatives into cubic B-splines of the same shape."""

@overload
def hermite(
    data: Data,
    output: Paths,
    *,
    tol: float = 0.0,
    threads: int = 0,
    shard: str | None = None,
    dataset: str | None = None,
    columns: str | None = None,
    curve_column: str | None = None,
    allow_external: bool = False,
    units: Literal["mm", "cm", "m", "um", "km", "in", "ft"] | None = None,
    text: bool = False,
    offsets: ArrayLike | None = None,
    names: ArrayLike | None = None,
    closed: ArrayLike | None = None,
    params: ArrayLike | None = None,
    radii: ArrayLike | None = None,
    tangents: ArrayLike | None = None,
    derivatives: ArrayLike | None = None,
    weights: ArrayLike | None = None,
    pinned: ArrayLike | None = None,
) -> Summary:
    """Turn points with first derivatives into cubic B-splines of the same shape."""

@overload
def interpolate(
    data: Data,
    output: None = None,
    *,
    degree: int = 3,
    params: Literal["chord", "centripetal", "uniform", "given"] | ArrayLike = "chord",
    ends: Literal["not-a-knot", "natural", "clamped"] = "not-a-knot",
    closed: Literal["auto", "yes", "no"] | bool | ArrayLike = "auto",
    corners: float | None = None,
    threads: int = 0,
    shard: str | None = None,
    dataset: str | None = None,
    columns: str | None = None,
    curve_column: str | None = None,
    allow_external: bool = False,
    units: Literal["mm", "cm", "m", "um", "km", "in", "ft"] | None = None,
    text: bool = False,
    offsets: ArrayLike | None = None,
    names: ArrayLike | None = None,
    radii: ArrayLike | None = None,
    tangents: ArrayLike | None = None,
    derivatives: ArrayLike | None = None,
    weights: ArrayLike | None = None,
    pinned: ArrayLike | None = None,
) -> Curves:
    """Draw splines exactly through samples, with their tangents and radii."""

@overload
def interpolate(
    data: Data,
    output: Paths,
    *,
    degree: int = 3,
    params: Literal["chord", "centripetal", "uniform", "given"] | ArrayLike = "chord",
    ends: Literal["not-a-knot", "natural", "clamped"] = "not-a-knot",
    closed: Literal["auto", "yes", "no"] | bool | ArrayLike = "auto",
    corners: float | None = None,
    threads: int = 0,
    shard: str | None = None,
    dataset: str | None = None,
    columns: str | None = None,
    curve_column: str | None = None,
    allow_external: bool = False,
    units: Literal["mm", "cm", "m", "um", "km", "in", "ft"] | None = None,
    text: bool = False,
    offsets: ArrayLike | None = None,
    names: ArrayLike | None = None,
    radii: ArrayLike | None = None,
    tangents: ArrayLike | None = None,
    derivatives: ArrayLike | None = None,
    weights: ArrayLike | None = None,
    pinned: ArrayLike | None = None,
) -> Summary:
    """Draw splines exactly through samples, with their tangents and radii."""

@overload
def loft(
    sections: Data,
    output: None = None,
    *,
    tol: float | None = None,
    rel_tol: float | None = None,
    against: Literal["samples", "polyline", "auto"] = "auto",
    closed: Literal["auto", "yes", "no"] | bool | ArrayLike = "auto",
    spacing: float | None = None,
    threads: int = 0,
    shard: str | None = None,
    dataset: str | None = None,
    columns: str | None = None,
    curve_column: str | None = None,
    allow_external: bool = False,
    units: Literal["mm", "cm", "m", "um", "km", "in", "ft"] | None = None,
    text: bool = False,
    offsets: ArrayLike | None = None,
    names: ArrayLike | None = None,
    params: ArrayLike | None = None,
    radii: ArrayLike | None = None,
    tangents: ArrayLike | None = None,
    derivatives: ArrayLike | None = None,
    weights: ArrayLike | None = None,
    pinned: ArrayLike | None = None,
) -> Surfaces:
    """Fit one surface through a stack of sampled sections."""

@overload
def loft(
    sections: Data,
    output: Paths,
    *,
    tol: float | None = None,
    rel_tol: float | None = None,
    against: Literal["samples", "polyline", "auto"] = "auto",
    closed: Literal["auto", "yes", "no"] | bool | ArrayLike = "auto",
    spacing: float | None = None,
    threads: int = 0,
    shard: str | None = None,
    dataset: str | None = None,
    columns: str | None = None,
    curve_column: str | None = None,
    allow_external: bool = False,
    units: Literal["mm", "cm", "m", "um", "km", "in", "ft"] | None = None,
    text: bool = False,
    offsets: ArrayLike | None = None,
    names: ArrayLike | None = None,
    params: ArrayLike | None = None,
    radii: ArrayLike | None = None,
    tangents: ArrayLike | None = None,
    derivatives: ArrayLike | None = None,
    weights: ArrayLike | None = None,
    pinned: ArrayLike | None = None,
) -> Summary:
    """Fit one surface through a stack of sampled sections."""

@overload
def slice(
    mesh_or_cloud: Data,
    output: None = None,
    *,
    axis: Literal["x", "y", "z"] | None = None,
    normal: ArrayLike | None = None,
    count: int | None = None,
    step: float | None = None,
    at: ArrayLike | None = None,
    gap: float | None = None,
    thickness: float | None = None,
    longest: bool = False,
    threads: int = 0,
    shard: str | None = None,
    dataset: str | None = None,
    columns: str | None = None,
    curve_column: str | None = None,
    allow_external: bool = False,
    units: Literal["mm", "cm", "m", "um", "km", "in", "ft"] | None = None,
    text: bool = False,
) -> Samples:
    """Cut a mesh or a point cloud with parallel planes into ordered polylines."""

@overload
def slice(
    mesh_or_cloud: Data,
    output: Paths,
    *,
    axis: Literal["x", "y", "z"] | None = None,
    normal: ArrayLike | None = None,
    count: int | None = None,
    step: float | None = None,
    at: ArrayLike | None = None,
    gap: float | None = None,
    thickness: float | None = None,
    longest: bool = False,
    threads: int = 0,
    shard: str | None = None,
    dataset: str | None = None,
    columns: str | None = None,
    curve_column: str | None = None,
    allow_external: bool = False,
    units: Literal["mm", "cm", "m", "um", "km", "in", "ft"] | None = None,
    text: bool = False,
) -> Summary:
    """Cut a mesh or a point cloud with parallel planes into ordered polylines."""

@overload
def surface(
    grids: Data,
    output: None = None,
    *,
    tol: float | None = None,
    rel_tol: float | None = None,
    threads: int = 0,
    shard: str | None = None,
    dataset: str | None = None,
    columns: str | None = None,
    curve_column: str | None = None,
    allow_external: bool = False,
    units: Literal["mm", "cm", "m", "um", "km", "in", "ft"] | None = None,
    text: bool = False,
) -> Surfaces:
    """Interpolate grids of points with surfaces, or approximate them within a tolerance."""

@overload
def surface(
    grids: Data,
    output: Paths,
    *,
    tol: float | None = None,
    rel_tol: float | None = None,
    threads: int = 0,
    shard: str | None = None,
    dataset: str | None = None,
    columns: str | None = None,
    curve_column: str | None = None,
    allow_external: bool = False,
    units: Literal["mm", "cm", "m", "um", "km", "in", "ft"] | None = None,
    text: bool = False,
) -> Summary:
    """Interpolate grids of points with surfaces, or approximate them within a tolerance."""

@overload
def trim(
    surfaces: Data,
    loops: Data,
    output: None = None,
    *,
    rule: Literal["odd", "handed"] = "odd",
    threads: int = 0,
    shard: str | None = None,
    dataset: str | None = None,
    columns: str | None = None,
    curve_column: str | None = None,
    allow_external: bool = False,
    units: Literal["mm", "cm", "m", "um", "km", "in", "ft"] | None = None,
    text: bool = False,
) -> Surfaces:
    """Trim surfaces with closed loops of 2D curves in their parameter space."""

@overload
def trim(
    surfaces: Data,
    loops: Data,
    output: Paths,
    *,
    rule: Literal["odd", "handed"] = "odd",
    threads: int = 0,
    shard: str | None = None,
    dataset: str | None = None,
    columns: str | None = None,
    curve_column: str | None = None,
    allow_external: bool = False,
    units: Literal["mm", "cm", "m", "um", "km", "in", "ft"] | None = None,
    text: bool = False,
) -> Summary:
    """Trim surfaces with closed loops of 2D curves in their parameter space."""

def verify(
    samples: Data,
    result: Data,
    *,
    tol: float | None = None,
    rel_tol: float | None = None,
    against: Literal["samples", "polyline", "params", "auto"] = "auto",
    corners: float | None = None,
    closed: Literal["auto", "yes", "no"] | bool | ArrayLike = "auto",
    noise: float | Literal["auto"] | None = None,
    contract: int | None = None,
    threads: int = 0,
    shard: str | None = None,
    dataset: str | None = None,
    columns: str | None = None,
    curve_column: str | None = None,
    allow_external: bool = False,
    units: Literal["mm", "cm", "m", "um", "km", "in", "ft"] | None = None,
    text: bool = False,
    offsets: ArrayLike | None = None,
    names: ArrayLike | None = None,
    params: ArrayLike | None = None,
    radii: ArrayLike | None = None,
    tangents: ArrayLike | None = None,
    derivatives: ArrayLike | None = None,
    weights: ArrayLike | None = None,
    pinned: ArrayLike | None = None,
) -> Verdicts:
    """Check that fitted curves keep the tolerance contract."""
