"""Finds the walls that a part really has, and gathers them into the features that its sheet lists.

Sizes are those of the model's own bodies. A body's wall may be buried in another or cut away, so the part's mesh is
probed on both sides of it, between each two levels.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np
import shapely

from kshd_cad.geometry.plane import TURN, Outline, Points, xy
from kshd_cad.geometry.region import Region
from kshd_cad.geometry.shape import Drilling, Feature, Prism, Shape, Turned
from kshd_cad.geometry.triangle_mesh import Mesh
from kshd_cad.making.allowances import OVERCUT
from kshd_cad.making.labels import DEPTH

_PROBE = 0.02  # mm to each side of a wall: twice what a mesh may stray
_PROBES = 120  # round a wall
_LEAST_SHARE = 0.1  # of them, that must find the wall: fewer do so where another wall only grazes it
_WHOLE_SHARE = 0.7  # with fewer, the wall is only an arc of its circle
_SAG = 0.002  # mm to which an outline is followed
_DECIMALS = 4  # to which two sizes or places must agree to count as one
_RAYS = np.exp(1j * TURN * (np.arange(_PROBES) + 0.5) / _PROBES)


class KeyedBore(NamedTuple):
    """A circle with a flat or a key."""

    diameter: float
    way: complex  # from the centre to the flat or the key
    width: float  # of that
    across: float  # from that to the other side
    has_key: bool

    @classmethod
    def of(cls, outline: Outline) -> KeyedBore | None:
        arcs = [edge for edge in outline.edges if edge.shape != "line"]
        if len(arcs) != 1 or arcs[0].shape != "arc" or abs(arcs[0].turn) < np.pi or len(outline.edges) not in (2, 4):
            return None
        center, radius = arcs[0].circle
        way = (center - arcs[0].middle) / radius
        ends = (np.array([edge.start for edge in outline.edges]) - center) / way
        return cls(2 * radius, way, np.ptp(ends.imag), radius + ends.real.max(), len(ends) > 2)


@dataclass(frozen=True, eq=False)
class Wall:
    """A cylinder or cone with `diameters` at its `bottom` and `top`, or else the wall of an `outline`."""

    is_inside: bool  # it faces its own middle, as a hole's does
    bottom: float
    top: float
    center: complex
    points: Points  # some that lie on it, and are really there
    diameters: tuple[float, float] = (0.0, 0.0)
    outline: Outline | None = None
    is_whole: bool = True

    @property
    def is_cylinder(self) -> bool:
        return self.outline is None and self.diameters[0] == self.diameters[1]

    @property
    def keyed(self) -> KeyedBore | None:
        return KeyedBore.of(self.outline) if self.outline else None

    @property
    def diameter(self) -> float:
        """That of a cylinder, or of the round of a bore with a flat or a key; else 0."""
        return keyed.diameter if (keyed := self.keyed) else self.diameters[0] * self.is_cylinder

    @property
    def is_round(self) -> bool:
        return not self.outline or bool(self.keyed)

    @property
    def is_bare(self) -> bool:
        """Whether all of it is there: nothing is joined to it, and nothing cuts into it."""
        return len(self.points) == _PROBES

    @property
    def form(self) -> tuple[float, ...]:
        """Equal for two walls that differ only in their places."""
        sizes = self.diameters
        if self.outline:
            sizes = abs(self.outline.area), sum(edge.length for edge in self.outline.edges)
        return tuple(np.round([self.is_inside, self.bottom, self.top, *sizes, self.is_whole], 3))


class Axis(NamedTuple):
    """The walls that share one centre: those outside, and then those inside, each from the bottom up."""

    center: complex
    walls: tuple[Wall, ...]
    is_open: bool  # one can see through the part here


def survey(shape: Shape, mesh: Mesh) -> list[list[Axis]]:
    """The part's features. Each is a list of axes whose walls are alike, and those nearest the origin come first.

    The walls are as they stand before any lettering, groove or level hole is cut.
    """
    upright = tuple(each for each in shape.removed if not (isinstance(each, Drilling) or is_lettering(each)))
    if len(upright) < len(shape.removed):
        shape = Shape(shape.added, upright)
    slabs = [(low, high) for low, high in pairwise(levels_of(shape, mesh)) if high - low > 10**-_DECIMALS]
    sections = [Region.of(shape.manifold.slice((low + high) / 2)).geometry for low, high in slabs]
    found: dict[tuple, dict[int, Wall]] = {}
    for number, ((low, high), section) in enumerate(zip(slabs, sections, strict=True)):
        for key, wall, normals in _candidates(shape, low, high):
            if real := _probed(wall, normals, section):
                found.setdefault((*key, real.is_inside), {})[number] = real
    by_center: dict[complex, list[Wall]] = {}
    for wall in (wall for pieces in found.values() for wall in _joined(pieces)):
        by_center.setdefault(_rounded(wall.center), []).append(wall)
    features: dict[tuple, list[Axis]] = {}
    for center in sorted(by_center, key=lambda at: (round(abs(at), 2), round(np.angle(at), 3) % TURN)):
        walls = sorted(by_center[center], key=lambda wall: (wall.is_inside, not wall.outline, wall.form))
        is_open = not shapely.contains_xy(sections, center.real, center.imag).any()
        features.setdefault(tuple(wall.form for wall in walls), []).append(Axis(center, tuple(walls), is_open))
    return list(features.values())


def is_lettering(removed: Feature) -> bool:
    """Whether a body that is removed is the groove of an engraved letter."""
    if not isinstance(removed, Prism) or round(removed.top - removed.bottom - DEPTH - OVERCUT, _DECIMALS):
        return False
    return all(edge.shape == "line" for edge in removed.outline.edges)


def levels_of(shape: Shape, mesh: Mesh) -> list[float]:
    """The heights between which the part's walls run straight. A machined part may reach below z = 0."""
    heights = [z for feature in shape.added + shape.removed for z in feature.levels]
    return np.unique(np.clip(heights, *mesh.z_range).round(_DECIMALS)).tolist()


def _rounded(point: complex) -> complex:
    return complex(round(point.real, _DECIMALS) + 0.0, round(point.imag, _DECIMALS) + 0.0)


def _candidates(shape: Shape, low: float, high: float) -> Iterator[tuple[tuple, Wall, Points | None]]:
    """Each body's walls between two levels: what identifies the surface, the wall, and its outward normals.

    A wall that is chamfered or twisted has no normals, and is taken to be there.
    """
    middle = (low + high) / 2

    def round_wall(center: complex, first: float, last: float) -> tuple[tuple, Wall, Points]:
        slope = (last - first) / (high - low)
        key = _rounded(center), round(slope, 3), round(first - slope * low, 2 if slope else _DECIMALS)
        diameters = round(2 * first, _DECIMALS), round(2 * last, _DECIMALS)
        return key, Wall(False, low, high, center, center + (first + last) / 2 * _RAYS, diameters), _RAYS

    for feature in shape.added + shape.removed:
        if isinstance(feature, Turned):
            for (inner, start), (outer, end) in pairwise((*feature.profile, feature.profile[0])):
                if (start < middle) != (end < middle) and (inner or outer):
                    radii = (inner + (outer - inner) * (z - start) / (end - start) for z in (low, high))
                    yield round_wall(complex(feature.center), *radii)
        elif isinstance(feature, Prism) and feature.bottom < middle < feature.top:
            for outline in feature.boundaries:
                if outline.edges[0].is_circle:
                    center, radius = outline.edges[0].circle
                    yield round_wall(center, radius, radius)
                    continue
                wall, normals = _outline_wall(outline, low, high)
                key = _rounded(outline.edges[0].start), round(outline.area, 3)
                if outline is feature.outline and not feature.is_straight:
                    yield key, replace(wall, is_inside=feature.rim is not None), None
                else:
                    yield key, wall, normals


def _outline_wall(outline: Outline, low: float, high: float) -> tuple[Wall, Points]:
    loop = outline.counter_clockwise().polyline(_SAG)
    chords = np.roll(loop, -1) - loop
    stations = np.append(0, np.cumsum(np.abs(chords)))
    places = np.interp(stations[-1] * (np.arange(_PROBES) + 0.5) / _PROBES, stations, np.arange(len(stations)))
    sides = places.astype(int)
    wall = Wall(False, low, high, _middle(outline, loop), loop[sides] + chords[sides] * (places % 1), outline=outline)
    return wall, -1j * chords[sides] / np.abs(chords[sides])


def _middle(outline: Outline, loop: Points) -> complex:
    """The axis of teeth, of a cam, or of a bore with a flat or a keyway; else the centroid."""
    arcs = [edge for edge in outline.edges if edge.shape != "line"]
    if len(arcs) == 1 and arcs[0].shape == "arc" and abs(arcs[0].turn) > np.pi:
        return arcs[0].circle[0]
    polygon = shapely.Polygon(xy(loop))
    if any(edge.shape == "spline" for edge in arcs) and shapely.contains_xy(polygon, 0, 0):
        return 0j
    if abs(centroid := complex(*polygon.centroid.coords[0])) > _SAG:
        return centroid
    return 0j


def _probed(wall: Wall, normals: Points | None, section: shapely.Geometry) -> Wall | None:
    """The wall as far as it is there, if it parts material from air."""
    if normals is None:
        return wall
    within, without = (shapely.contains_xy(section, xy(wall.points + way * _PROBE * normals)) for way in (-1, 1))
    faces_out, faces_in = within & ~without, without & ~within
    is_inside = faces_in.sum() > faces_out.sum()
    is_there = faces_in if is_inside else faces_out
    if is_there.mean() < _LEAST_SHARE:
        return None
    return replace(
        wall, is_inside=bool(is_inside), points=wall.points[is_there], is_whole=is_there.mean() > _WHOLE_SHARE
    )


def _joined(pieces: dict[int, Wall]) -> Iterator[Wall]:
    """One wall for each run of neighbouring slabs, from a surface's pieces by their slabs' numbers."""
    for _, run in groupby(enumerate(pieces), key=lambda pair: pair[1] - pair[0]):
        walls = [pieces[number] for _, number in run]
        fullest = max(walls, key=lambda wall: len(wall.points))
        diameters = walls[0].diameters[0], walls[-1].diameters[1]
        yield replace(fullest, bottom=walls[0].bottom, top=walls[-1].top, diameters=diameters)
