"""The fills and strokes of a vector drawing, and the colours that they leave when one is painted over another."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from kshd_cad.geometry.plane import Array, Points, cross, xy
from kshd_cad.inputs.drawing.sheet import DETAIL, chords_of, require_untangled

_GRID = 1e-9  # of the largest coordinate


@dataclass(frozen=True, eq=False)
class Mark:
    """A fill, or a stroke as its centre line."""

    geometry: shapely.Geometry
    color: Array  # red, green and blue, from 0 to 1
    opacity: float
    width: float = 0.0  # of a stroke
    is_dashed: bool = False
    fill: Mark | None = None  # that a stroke runs round
    band: shapely.Geometry | None = None  # that a wide stroke covers

    def as_fill(self) -> Mark:
        """The area that the mark covers."""
        if not self.width:
            return self
        return Mark(self.band or self.geometry.buffer(self.width / 2), self.color, self.opacity)

    def within(self, region: shapely.Geometry) -> Mark:
        """The part that a clip path lets through. A line along its edge still shows by half."""
        geometry = clipped(self.geometry, region.buffer(self.width / 2) if self.width else region)
        return replace(self, geometry=geometry, band=self.band and clipped(self.band, region))

    def over(self, colors: Array) -> Array:
        """What these colours `(..., 3)` become under the mark."""
        return colors + self.opacity * (self.color - colors)


def flattened(marks: Sequence[Mark]) -> list[Mark]:
    """Fills that do not overlap, and look as the fills among these marks do."""
    fills = [mark for mark in marks if not mark.width]
    if len(fills) < 2:
        return fills
    regions = [fill.geometry for fill in fills]
    regions = shapely.simplify(regions, DETAIL * np.sqrt(shapely.area(regions).max()))
    faces, points = _faces(shapely.get_rings(shapely.get_parts(regions)))
    tree = shapely.STRtree(points)
    paint = np.zeros((len(faces), 4))  # the colour times the opacity, and the opacity
    for fill, region in zip(fills, regions, strict=True):
        under = tree.query(region, "contains")
        paint[under] += fill.opacity * (np.append(fill.color, 1) - paint[under])
    return [Mark(face, each[:3] / each[3], each[3]) for face, each in zip(faces, paint, strict=True) if each[3]]


def enclosed(paths: list[Points], is_even_odd: bool) -> shapely.Geometry:
    """The region that a fill of these polylines covers, by their winding number round each of its faces."""
    rings = [shapely.linearrings(xy(path)) for path in paths if len(path) > 2]
    if not rings:
        return shapely.Polygon()
    if len(rings) == 1 and (polygon := shapely.polygons(rings[0])).is_valid:
        return polygon
    faces, points = _faces(rings)
    chords, places = chords_of(rings), shapely.get_coordinates(points)
    far = np.column_stack([np.full(len(places), chords[..., 0].max()), places[:, 1]])
    rays, met = shapely.STRtree(shapely.linestrings(chords)).query(shapely.linestrings(np.stack([places, far], 1)))
    starts, ends = ((chords[met] - places[rays, None]) @ [1, 1j]).T
    rising = (ends.imag > 0).astype(int) - (starts.imag > 0)
    windings = np.bincount(rays, rising * (rising * cross(starts, ends) > 0), len(faces))
    return shapely.union_all(faces[windings % 2 == 1 if is_even_odd else windings != 0])


def clipped(geometry: shapely.Geometry, region: shapely.Geometry) -> shapely.Geometry:
    """The part in the region, without the lines or points in which the two only touch."""
    shapely.prepare(region)
    if region.covers(geometry):
        return geometry
    parts = shapely.get_parts(geometry & region)
    return shapely.union_all(parts[shapely.get_dimensions(parts) == shapely.get_dimensions(geometry)])


def _faces(rings: Sequence[shapely.LinearRing]) -> tuple[Array, Array]:
    """The polygons into which the rings cut the plane, and a point in each."""
    require_untangled(rings)
    # Without a grid, edges that all but coincide lose faces, or give them spikes in which their point may fall.
    grid = 2.0 ** np.frexp(_GRID * np.abs(shapely.total_bounds(rings)).max())[1]
    faces = shapely.get_parts(shapely.polygonize([shapely.union_all(rings, grid_size=grid)]))
    return faces, shapely.point_on_surface(faces)
