"""Fills walls with triangles that are small where they are asked to be, and grow away from there.

Nodes are spaced along the walls, and in the cells of a quadtree between them. Their Delaunay triangulation follows
the walls once every side that it misses has been halved.
"""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import Delaunay, cKDTree

from kshd_cad._errors import DesignError
from kshd_cad.gears.stress.boundaries import Boundary
from kshd_cad.geometry.plane import Array, Points, cross, xy

_GROWTH = 0.5  # mm by which elements grow for each mm of distance from smaller ones, at a fineness of 1
_NEIGHBOURS = 12  # nodes on the walls that bear on the size at a point
_CLEAR = 0.6  # of the size there: how far a node keeps from those that were placed before it
_HALVINGS = 8  # of a side that the triangulation misses; two walls that need more touch each other
_FLAT = 1e-9  # a triangle's area over its side squared, below which its corners lie on one line


class Sizing(NamedTuple):
    """The longest side, in mm, that an element may have at each of these rising stations, from 0 to a wall's end."""

    stations: Array
    sizes: Array


class Triangles(NamedTuple):
    """A mesh. The nodes of the walls come first among its points, wall after wall."""

    points: Points
    corners: Array  # (triangles, 3): numbers of points
    stations: list[Array]  # for each wall, of its nodes


def triangulate(
    walls: Sequence[Boundary], sizings: Sequence[Sizing], seams: Sequence[shapely.Geometry], fineness: float
) -> Triangles:
    """The mesh of the material between the walls. Its nodes also follow the `seams`, where the thickness steps."""
    growth = _GROWTH / fineness
    stations = [_spaced(wall, _graded(sizing, growth)) for wall, sizing in zip(walls, sizings, strict=True)]
    # A wall that passes near another takes up its sizes, so that a thin rim is fine on both faces.
    size_at = _size_field(_nodes(walls, stations), growth)
    for index, (wall, (places, sizes)) in enumerate(zip(walls, sizings, strict=True)):
        nearby = np.minimum(sizes, (1 + growth) * size_at(wall.at(places)[0]))
        stations[index] = _spaced(wall, _graded(Sizing(places, nearby), growth))
    loops = _nodes(walls, stations)
    inner = _inner_nodes(loops, seams, _size_field(loops, growth))
    for _ in range(_HALVINGS):
        loops = _nodes(walls, stations)
        points = np.concatenate([*loops, inner])
        corners = _within(loops, points, Delaunay(xy(points)).simplices)
        missed = _missed_sides(loops, corners, len(points))
        if not any(each.any() for each in missed):
            used = np.unique(corners)
            return Triangles(points[used], np.searchsorted(used, corners), stations)
        for index, wall in enumerate(walls):
            middles = stations[index] + np.diff(stations[index], append=wall.length) / 2
            stations[index] = np.sort(np.append(stations[index], middles[missed[index]]))
    raise DesignError("loads", "a gear cannot be rated, as a hole in it all but touches another hole or the teeth")


def _graded(sizing: Sizing, growth: float) -> Sizing:
    """The sizes lowered so that they change by no more than `growth` along the wall, across its start too."""
    stations, sizes = sizing
    count, length = len(stations), stations[-1]
    slope, sizes = growth * np.concatenate([stations - length, stations, stations + length]), np.tile(sizes, 3)
    forward = np.minimum.accumulate(sizes - slope) + slope
    backward = np.minimum.accumulate((sizes + slope)[::-1])[::-1] - slope
    return Sizing(stations, np.minimum(forward, backward)[count : 2 * count])


def _spaced(wall: Boundary, sizing: Sizing) -> Array:
    """The stations of a wall's nodes, with one at its start and on every corner."""
    stations, sizes = sizing
    counts = np.append(0, np.cumsum(np.diff(stations) * 2 / (sizes[1:] + sizes[:-1])))
    fixed = np.interp(np.union1d(wall.corners, [0, wall.length]), stations, counts)
    steps = [np.linspace(start, end, int(np.ceil(end - start)), endpoint=False) for start, end in pairwise(fixed)]
    return np.interp(np.concatenate(steps), counts, stations)


def _nodes(walls: Sequence[Boundary], stations: Sequence[Array]) -> list[Points]:
    return [wall.at(own)[0] for wall, own in zip(walls, stations, strict=True)]


def _size_field(loops: Sequence[Points], growth: float) -> Callable[[Points], Array]:
    """The size of the elements at any points, which follows from the spacing of the nodes on the walls."""
    sides = [np.abs(np.roll(loop, -1) - loop) for loop in loops]
    spacings = np.concatenate([np.maximum(each, np.roll(each, 1)) for each in sides])
    tree = cKDTree(xy(np.concatenate(loops)))

    def size_at(points: Points) -> Array:
        distances, nearest = tree.query(xy(points), min(_NEIGHBOURS, tree.n))
        return (spacings[nearest] + growth * distances).min(axis=1)

    return size_at


def _region(loops: Sequence[Points]) -> shapely.Polygon:
    outside, *holes = sorted(loops, key=lambda loop: -np.abs(loop).max())
    region = shapely.Polygon(xy(outside), [xy(hole) for hole in holes])
    shapely.prepare(region)
    return region


def _inner_nodes(
    loops: Sequence[Points], seams: Sequence[shapely.Geometry], size_at: Callable[[Points], Array]
) -> Points:
    """The nodes between the walls.

    A row along each wall makes its triangles equilateral, which keeps the noise in its stress low. The next follow the
    seams, and the rest lie in the cells of a quadtree that is as fine as the sizes ask.
    """
    region, on_walls = _region(loops), np.concatenate(loops)
    sides = np.concatenate([np.roll(loop, -1) - loop for loop in loops])
    taken = np.append(on_walls, on_walls + sides / 2)
    first = len(taken)
    apexes = on_walls + sides * np.exp(1j * np.pi / 3 * np.array([[1], [-1]]))
    # Every other apex is placed first, so that in a tight bend the rest can give way.
    groups = [(apexes[:, half::2].ravel(), np.tile(np.abs(sides[half::2]), 2)) for half in (0, 1)]
    for points in [*(_along(seam, size_at) for seam in seams), _cells(2 * np.abs(on_walls).max(), size_at)]:
        groups.append((points, size_at(points)))
    for points, sizes in groups:
        is_clear = cKDTree(xy(taken)).query(xy(points))[0] > _CLEAR * sizes
        kept = is_clear & shapely.contains_xy(region, points.real, points.imag)
        taken = np.append(taken, _thinned(points[kept], _CLEAR * sizes[kept]))
    return taken[first:]


def _thinned(points: Points, distances: Array) -> Points:
    """The points without the later of any two that are closer than its distance."""
    if len(points) < 2:
        return points
    found, nearest = (each[:, 1] for each in cKDTree(xy(points)).query(xy(points), 2))
    return points[(found > distances) | (nearest > np.arange(len(points)))]


def _along(seam: shapely.Geometry, size_at: Callable[[Points], Array]) -> Points:
    """Nodes on a closed line, each as far from the next as the size there."""
    points = shapely.get_coordinates(shapely.segmentize(seam, seam.length / 200)) @ [1, 1j]
    counts = np.append(0, np.cumsum(np.abs(np.diff(points)) / size_at(points[1:])))
    return np.interp(np.linspace(0, counts[-1], int(np.ceil(counts[-1])), endpoint=False), counts, points)


def _cells(side: float, size_at: Callable[[Points], Array]) -> Points:
    """The centres of the cells into which a square about the origin is quartered until each is small enough."""
    centers, found = np.zeros(1, complex), []
    while len(centers):
        # Halving leaves cells from 0.7 to 1.4 times the size.
        is_small = side < np.sqrt(2) * size_at(centers)
        found.append(centers[is_small])
        centers = (centers[~is_small, None] + side / 4 * np.array([1 + 1j, 1 - 1j, -1 + 1j, -1 - 1j])).ravel()
        side /= 2
    return np.concatenate(found)


def _within(loops: Sequence[Points], points: Points, corners: Array) -> Array:
    """Those of the triangles `(n, 3)` that lie in the material."""
    first, second, third = points[corners.T]
    middles = (first + second + third) / 3
    has_area = np.abs(cross(second - first, third - first)) > _FLAT * np.abs(second - first) ** 2
    return corners[has_area & shapely.contains_xy(_region(loops), middles.real, middles.imag)]


def side_keys(first: Array, second: Array, count: int) -> Array:
    """One number for each side between two of `count` points, whichever way round they are given."""
    return np.minimum(first, second).astype(np.int64) * count + np.maximum(first, second)


def _missed_sides(loops: Sequence[Points], corners: Array, count: int) -> list[Array]:
    """For each wall, whether the side from each node to the next is missing from the triangles."""
    present = side_keys(corners, np.roll(corners, 1, axis=1), count)
    ends = np.cumsum([0, *map(len, loops)])
    numbers = [np.arange(start, end) for start, end in pairwise(ends)]
    return [~np.isin(side_keys(own, np.roll(own, -1), count), present) for own in numbers]
