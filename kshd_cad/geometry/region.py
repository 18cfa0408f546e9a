"""A region of the plane: a section of a mesh, or the shadow that a slice of it casts along Z."""

from __future__ import annotations

from functools import cached_property

import numpy as np
import shapely
from manifold3d import CrossSection

from kshd_cad.geometry.plane import Array, cross, xy

_SIMPLIFIED = 1e-3  # mm by which an outline may move, to shed the vertices that a cut leaves on straight edges
_SYMMETRY_TOLERANCE = 3e-3  # mm by which two teeth may differ and still count as alike
_FEWEST_TEETH = 4
_PLACE_DIGITS = 6  # of a point's coordinates in mm: points that agree so far share their cached distances


def points_of(geometry: shapely.Geometry | Array) -> Array:
    """All the vertices of Shapely geometry, as complex points."""
    return shapely.get_coordinates(geometry).view(complex)[:, 0]


def convex_hull(points: Array) -> Array:
    """The corners of the hull of complex points, counter-clockwise. The first is not repeated."""
    return points_of(shapely.convex_hull(shapely.linestrings(xy(points))))[:0:-1]


class Region:
    """Polygons with holes, made ready for many queries. Points are complex, in millimetres."""

    def __init__(self, geometry: shapely.Geometry) -> None:
        self.geometry = shapely.orient_polygons(geometry)
        shapely.prepare(self.geometry)
        self._spans: dict[complex, Array] = {}
        self._distances: dict[complex, float] = {}
        self._shrunk: dict[float, Region] = {}
        self._symmetries: dict[int, int] = {}

    @classmethod
    def of(cls, section: CrossSection) -> Region:
        islands = []
        for island in section.simplify(_SIMPLIFIED).decompose():
            rings = sorted(map(shapely.linearrings, island.to_polygons()), key=lambda ring: not ring.is_ccw)
            islands.append(shapely.polygons(rings[0], rings[1:] or None))
        return cls(shapely.multipolygons(islands) if islands else shapely.MultiPolygon())

    @cached_property
    def is_empty(self) -> bool:
        return bool(self.geometry.is_empty)

    @cached_property
    def islands(self) -> Array:
        """The separate pieces, as Shapely polygons."""
        return shapely.get_parts(self.geometry)

    @cached_property
    def loops(self) -> list[Array]:
        """The vertices of every boundary, with the material on their left. The first is not repeated."""
        return [points_of(ring)[:-1] for ring in shapely.get_rings(self.islands)]

    @cached_property
    def corners(self) -> Array:
        """The convex vertices. Two regions that come together always meet at one of these first."""
        convex = [loop[cross(loop - np.roll(loop, 1), np.roll(loop, -1) - loop) > 0] for loop in self.loops]
        return np.concatenate(convex)

    @cached_property
    def hull(self) -> Array:
        return convex_hull(self.corners)

    @cached_property
    def circle(self) -> tuple[complex, float]:
        """The centre and radius of a circle that holds the region."""
        center = complex(*np.reshape(self.geometry.bounds, (2, 2)).mean(axis=0))
        return center, float(np.abs(points_of(self.geometry) - center).max())

    def radial_spans(self, axis: complex) -> Array:
        """`(islands, 2)`: the least and the greatest distance of each piece from `axis`."""
        axis = complex(np.round(axis, _PLACE_DIGITS))
        if axis not in self._spans:
            nearest = shapely.distance(self.islands, shapely.Point(axis.real, axis.imag))
            points, owners = shapely.get_coordinates(self.islands, return_index=True)
            furthest = np.zeros(len(self.islands))
            np.maximum.at(furthest, owners, np.abs(points.view(complex)[:, 0] - axis))
            self._spans[axis] = np.column_stack([nearest, furthest])
        return self._spans[axis]

    def is_beyond(self, point: complex, reach: float) -> bool:
        """Whether all of the region lies over `reach` from a point. Parts on one axis ask of the same few points."""
        point = complex(round(point.real, _PLACE_DIGITS), round(point.imag, _PLACE_DIGITS))
        if point not in self._distances:
            self._distances[point] = shapely.distance(self.geometry, shapely.points(point.real, point.imag))
        return self._distances[point] > reach + 10**-_PLACE_DIGITS

    def shrunk(self, depth: float) -> Region:
        """The points that lie at least `depth` inside."""
        if depth not in self._shrunk:
            self._shrunk[depth] = Region(shapely.buffer(self.geometry, -depth, quad_segs=2))
        return self._shrunk[depth]

    def symmetry(self, facing: complex) -> int:
        """How many times the boundary that faces this point repeats itself round the origin; else 1.

        Whatever lies at that point can meet no other boundary first, so the bore of a gear does not count.
        """
        if len(self.islands) != 1:
            return 1
        rings = shapely.get_rings(self.islands[0])
        point = shapely.Point(facing.real, facing.imag)
        number = next((k for k in range(1, len(rings)) if shapely.Polygon(rings[k]).contains(point)), 0)
        if number not in self._symmetries:
            self._symmetries[number] = _repeats(self.loops[number], rings[number])
        return self._symmetries[number]


def _repeats(loop: Array, ring: shapely.LinearRing) -> int:
    """Counts the loop's teeth, then turns each back onto the first to see that they are all alike."""
    radii = np.abs(loop)
    outside = radii > (radii.min() + radii.max()) / 2
    count = int((outside & ~np.roll(outside, 1)).sum())
    if count < _FEWEST_TEETH:
        return 1
    points = np.concatenate([loop, (loop + np.roll(loop, 1)) / 2])
    folded = np.abs(points) * np.exp(1j * (np.angle(points) % (2 * np.pi / count)))
    shapely.prepare(ring)
    return count if shapely.dwithin(ring, shapely.points(xy(folded)), _SYMMETRY_TOLERANCE).all() else 1
