"""One triangle mesh or point cloud."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arrays import Floats, integers, shaped
from ._drawing import picture
from ._errors import Error
from ._item import Item


@dataclass(eq=False, repr=False, init=False)
class Mesh(Item):
    """A triangle mesh of `vertices` [V, 3] and `triangles` [T, 3], or a point cloud if it has no triangles."""

    vertices: Floats
    triangles: NDArray[np.uint32]

    def __init__(self, vertices: ArrayLike, triangles: ArrayLike | None = None, *, name: str = "") -> None:
        super().__init__(name=name)
        self.vertices = shaped(vertices, "vertices", "V", 3)
        corners = integers([] if triangles is None else triangles, "triangles")
        if corners.size and corners.shape[1:] != (3,):
            raise Error(f"triangles must have the shape [T, 3], not {list(corners.shape)}")
        if (strays := corners[(corners < 0) | (corners >= len(self.vertices))]).size:
            raise Error(f"a triangle uses vertex {strays[0]} of {len(self.vertices)}")
        self.triangles = corners.astype(np.uint32).reshape(-1, 3)

    def _fields(self) -> dict[str, Any]:
        return vars(self)

    @classmethod
    def _from_fields(cls, fields: dict[str, Any], **labels: Any) -> "Mesh":
        mesh = cls.__new__(cls)
        Item.__init__(mesh, **labels)
        mesh.vertices, mesh.triangles = fields["vertices"].reshape(-1, 3), fields["triangles"].reshape(-1, 3)
        return mesh

    def _description(self) -> str:
        return f"{len(self.vertices):,} vertices, {len(self.triangles):,} triangles"

    def _repr_svg_(self) -> str | None:
        if 0 < len(self.triangles) <= 2000:
            return picture(self.vertices[self.triangles[:, [0, 1, 2, 0]]])
        return picture((), dots=np.array_split(self.vertices, 4))
