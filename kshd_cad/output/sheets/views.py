"""Sections and end views of meshes, as loops in the plane."""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import shapely
from manifold3d import CrossSection, Manifold

from kshd_cad.geometry.layers import INSET
from kshd_cad.geometry.plane import Points, xy
from kshd_cad.geometry.region import Region, points_of
from kshd_cad.geometry.triangle_mesh import Mesh

_ASIDE = 1e-3  # mm by which a section misses its plane, which would else run along edges of the mesh
_SAME_LINE = 0.02  # mm: two edges that lie closer are drawn as one


class Plane(NamedTuple):
    """An upright plane `through` a point. Its section is seen with `along` to the right, and Z up."""

    through: complex
    along: complex

    def place(self, point: complex) -> float:
        """How far to the right in the section a point of the plan lies."""
        return (point / self.along).real

    def offset(self, point: Any) -> Any:
        """How far behind the plane a point of the plan lies, or each of an array of them."""
        return ((point - self.through) / self.along).imag

    def _facing(self, body: Manifold) -> Manifold:
        """The body in the section's frame, where the plane is z = 0 and the viewer is above it."""
        x, y = self.along.real, self.along.imag
        return body.transform(np.array([[x, y, 0, 0], [0, 0, 1, 0], [y, -x, 0, _ASIDE - self.offset(0j)]]))

    def cut(self, body: Manifold) -> CrossSection:
        """The faces in which the plane cuts a body."""
        return self._facing(body).slice(0)

    def behind(self, body: Manifold) -> CrossSection:
        """The shadow of all of a body that lies beyond the plane."""
        return self._facing(body).trim_by_plane((0, 0, -1), 0).project()


def polylines(geometry: shapely.Geometry) -> list[Points]:
    """The lines in any Shapely geometry."""
    parts = shapely.get_parts(shapely.get_parts(geometry))
    return [points_of(part) for part in parts if part.geom_type in ("LineString", "LinearRing") and part.length]


def loops_of(section: CrossSection) -> list[Points]:
    return [loop @ [1, 1j] for loop in section.simplify(_ASIDE).to_polygons()]


def from_above(mesh: Mesh, levels: list[float]) -> tuple[list[Points], list[Points]]:
    """The edges that are seen from above, and those that are hidden. The walls run straight between the `levels`."""
    cover, drawn, seen, hidden = shapely.Polygon(), shapely.Polygon(), [], []
    sections: list[shapely.Geometry] = []
    for low, high in pairwise(levels):
        for height in (low + INSET, high - INSET):
            section = Region.of(mesh.manifold.slice(height)).geometry
            if not sections or not _is_same(section, sections[-1]):
                sections.append(section)
    for section in sections[::-1]:
        edges = section.boundary - drawn
        seen += polylines(shapely.line_merge(edges - cover))
        hidden += polylines(shapely.line_merge(edges & cover))
        drawn |= edges.buffer(_SAME_LINE, 1)
        cover |= section
    return seen, hidden


def _is_same(first: shapely.Geometry, second: shapely.Geometry) -> bool:
    return abs(first.area - second.area) < _SAME_LINE and first.centroid.distance(second.centroid) < _ASIDE


def inner_point(loops: list[Points]) -> complex:
    """The middle of the largest circle within one of these loops' areas."""
    area = Region.of(CrossSection([xy(loop) for loop in loops])).geometry
    return complex(*shapely.maximum_inscribed_circle(area, _SAME_LINE * 5).coords[0])
