"""A part's exported triangles, which every check of the solids measures."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from manifold3d import Manifold, ManifoldError, Mesh64
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from kshd_cad.geometry.layers import Layers
from kshd_cad.geometry.plane import Array, bounds
from kshd_cad.geometry.region import convex_hull
from kshd_cad.geometry.shape import Shape

MESH_TOLERANCE = 0.01  # mm: the most that a triangle may stray from its surface
_SLIVER = 1e-3  # mm: the normal of a narrower triangle is lost in the rounding of an STL file
_DISPLAY_TOLERANCE = 0.08  # mm: under half a pixel in the pictures of the desktop kit
_NOTHING = 1e-30  # stands in for a length or an area of zero that would be divided by
_STL_HEADER = 84
_STL_RECORD = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attribute", "<u2")])
_SHORTEST_EDGE = 5e-4  # mm: STL's single precision could join the ends of a shorter one


@dataclass(frozen=True, eq=False)
class Mesh:
    vertices: Array  # (n, 3)
    faces: Array  # (m, 3)
    levels: tuple[float, ...] = ()  # heights at which its walls are known to bend

    @classmethod
    def of(cls, body: Manifold) -> Mesh:
        mesh = body.to_mesh64()
        return cls(np.array(mesh.vert_properties)[:, :3], np.array(mesh.tri_verts, np.int64))

    @classmethod
    def of_shape(cls, shape: Shape) -> Mesh:
        """As it is read back from its STL file."""
        return cls.from_stl(to_stl(shape.manifold), shape.levels)

    @classmethod
    def joined(cls, meshes: Sequence[Mesh]) -> Mesh:
        starts = np.cumsum([0, *(len(mesh.vertices) for mesh in meshes)])
        faces = [mesh.faces + start for mesh, start in zip(meshes, starts, strict=False)]
        return cls(np.concatenate([mesh.vertices for mesh in meshes]), np.concatenate(faces))

    def moved(self, matrix: Array) -> Mesh:
        return Mesh(self.vertices @ matrix[:3, :3].T + matrix[:3, 3], self.faces)

    @classmethod
    def from_stl(cls, data: bytes, levels: Sequence[float] = ()) -> Mesh:
        """Only corners that are exactly equal are joined, as the strictest slicer would."""
        triangles = np.frombuffer(data, _STL_RECORD, offset=_STL_HEADER)["corners"]
        corners = triangles.reshape(-1, 3) + np.float32(0)  # makes -0 equal 0, byte for byte
        keys = np.ascontiguousarray(corners).view(np.dtype((np.void, 12))).ravel()
        _, firsts, faces = np.unique(keys, return_index=True, return_inverse=True)
        return cls(corners[firsts].astype(float), faces.reshape(-1, 3), tuple(levels))

    @cached_property
    def manifold(self) -> Manifold:
        return Manifold(Mesh64(np.array(self.vertices, np.float64), np.array(self.faces, np.uint64)))

    @cached_property
    def is_solid(self) -> bool:
        """Whether the surface is closed and faces outward."""
        try:
            return self.manifold.volume() > 0
        except ManifoldError:
            return False

    @cached_property
    def is_one_body(self) -> bool:
        return self.is_solid and len(self.manifold.decompose()) == 1

    @cached_property
    def triangles(self) -> Array:
        """`(m, 3, 3)`: the corners of each face."""
        return self.vertices[self.faces]

    @cached_property
    def boxes(self) -> tuple[Array, Array]:
        """The `(m, 3)` low and high corners of the box round each face."""
        return bounds(self.triangles)

    @cached_property
    def twins(self) -> Array:
        """`(edges, 2)`: the two sides that make each edge of a closed mesh. Side 3f + k leaves corner k of face f."""
        starts, ends = self.faces.ravel(), np.roll(self.faces, -1, axis=1).ravel()
        return np.argsort(np.minimum(starts, ends) * len(self.vertices) + np.maximum(starts, ends)).reshape(-1, 2)

    def patches(self, is_joined: Array) -> Array:
        """`(m,)`: the number of each face's patch. `is_joined` says for each of `twins` whether its faces share one."""
        first, second = (self.twins[is_joined] // 3).T
        graph = coo_array((np.ones(len(first)), (first, second)), shape=(len(self.faces),) * 2)
        return connected_components(graph, directed=False)[1]

    @cached_property
    def widths(self) -> Array:
        """`(m,)`: how wide each face is, across its longest side."""
        longest = np.linalg.norm(np.roll(self.triangles, 1, axis=1) - self.triangles, axis=2).max(axis=1)
        return 2 * np.linalg.norm(self.area_vectors, axis=1) / np.maximum(longest, _NOTHING)

    @cached_property
    def has_normal(self) -> Array:
        """`(m,)`: whether each face is wide enough for its direction to mean anything."""
        return self.widths > _SLIVER

    @cached_property
    def area_vectors(self) -> Array:
        """Each face's outward normal times its area."""
        corners = self.triangles
        return np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]) / 2

    @cached_property
    def normals(self) -> Array:
        return self.area_vectors / np.maximum(np.linalg.norm(self.area_vectors, axis=1, keepdims=True), _NOTHING)

    @property
    def centroid(self) -> Array:
        corners = self.triangles
        return np.average(corners.sum(axis=1) / 4, axis=0, weights=np.linalg.det(corners))

    @cached_property
    def hull(self) -> Array:
        """The corners of the convex shadow on the XY plane, as complex points."""
        return convex_hull(self.vertices[:, 0] + 1j * self.vertices[:, 1])

    @cached_property
    def radius(self) -> float:
        """The radius of the circle round the Z axis that holds the part."""
        return float(np.abs(self.hull).max())

    @cached_property
    def z_range(self) -> tuple[float, float]:
        return float(self.vertices[:, 2].min()), float(self.vertices[:, 2].max())

    @cached_property
    def layers(self) -> Layers:
        return Layers(self.manifold, self.boxes, self.area_vectors, self.levels)

    @cached_property
    def coarse(self) -> Mesh:
        """Few enough triangles to draw."""
        return Mesh.of(self.manifold.simplify(_DISPLAY_TOLERANCE))


def to_stl(body: Manifold) -> bytes:
    mesh = Mesh.of(body.as_original().simplify(_SHORTEST_EDGE))
    records = np.zeros(len(mesh.faces), _STL_RECORD)
    records["normal"], records["corners"] = mesh.normals, mesh.vertices[mesh.faces]
    return b"kshd-cad, millimetres".ljust(_STL_HEADER - 4) + len(records).to_bytes(4, "little") + records.tobytes()
