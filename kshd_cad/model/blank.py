"""A part's blank: the piece of plate that holds it, with every hole that goes right through."""

from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely
from manifold3d import CrossSection

from kshd_cad.geometry.plane import TURN, Points, cross, xy
from kshd_cad.geometry.region import convex_hull, points_of
from kshd_cad.geometry.shape import Feature, Prism, Shape, Turned
from kshd_cad.model.part import Part

SAG = 4e-4  # mm by which a blank's polygons may miss the true curves
_INSIDE = 1e-7  # mm from a level at which a section is taken, to be on one side of it
_DECIMALS = 5  # to which heights and radii are rounded, so that those that should be equal are
_SLIVER = 1e-3  # mm: a narrower loop is left over from two walls that coincide
_JOIN_SAG = SAG / 10  # of the round corners of an offset
_MOST_THICKNESS = 0.5  # of its least width: a thicker part is sawn from bar or tube
_LEAST_PLATE = 0.5  # of the whole thickness, that its widest body must have: else it is milled more than it is cut
_THIN = 1 / 8  # of its least width: a machined part that is no thicker starts as a plate in any case


class _Ring(NamedTuple):
    """A section of a solid of revolution. Its inside radius may be 0."""

    center: complex
    inside: float
    outside: float


_Piece = Prism | _Ring
"""Stands for one piece of a level section."""


class Blank:
    """The shadow of a shape along Z, from its true outlines. The first-layer chamfer and level holes do not show."""

    def __init__(self, shape: Shape) -> None:
        self._added, self._removed = _upright(shape.added), _upright(shape.removed)
        self._polygons: dict[_Piece, shapely.Polygon] = {}

    @cached_property
    def loops(self) -> list[Points]:
        """Polygons with the material on their left: the holes from the smallest up, and then the outside."""
        region = shapely.union_all([piece for feature in self._added for piece in self._shadows(feature)])
        rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(region)))
        return _in_order([points_of(ring)[:-1] for ring in rings])

    def offset(self, distance: float) -> list[Points]:
        """The same polygons `distance` mm outside the material. A hole that is too narrow for that is lost."""
        if not distance:
            return self.loops
        # Shapely's buffer first simplifies the outline by a hundredth of the distance, which is too much.
        region = CrossSection([xy(loop) for loop in self.loops])
        grown = region.offset(distance, quality=len(_circle(distance, _JOIN_SAG)))
        return _in_order([each @ [1, 1j] for each in grown.to_polygons()])

    def joints(self, distance: float) -> Points:
        """Where the edges of the part's outlines meet, moved `distance` mm to either side."""
        prisms = [each for each in self._added + self._removed if isinstance(each, Prism)]
        edges = [edge for prism in prisms for each in prism.boundaries if len(each.edges) > 1 for edge in each.edges]
        starts = np.array([edge.points[0] for edge in edges], complex)
        if not distance:
            return starts
        points = np.append(starts, [edge.points[-1] for edge in edges])
        normals = 1j * np.array([edge.tangents[end] for end in (0, -1) for edge in edges], complex)
        return np.append(points + distance * normals, points - distance * normals)

    def _shadows(self, feature: Prism | Turned) -> list[shapely.Geometry]:
        """What is left of each section of an added feature, after all that is removed wherever that section stands."""
        tools = [tool for tool in self._removed if _may_meet(feature, tool)]
        levels = np.clip([z for each in (feature, *tools) for z in each.levels], *_span(feature))
        cuts: dict[_Piece, dict[tuple[_Piece, ...], None]] = {}  # the inner keys are a set that keeps its order
        for low, high in pairwise(np.unique(levels.round(_DECIMALS)).tolist()):
            for height in (low + _INSIDE, high - _INSIDE):
                removed = tuple(piece for tool in tools for piece in _pieces(tool, height))
                for body in _pieces(feature, height):
                    cuts.setdefault(body, {})[removed] = None
        shadows = []
        for body, removals in cuts.items():
            through = shapely.intersection_all([shapely.union_all(list(map(self._polygon, each))) for each in removals])
            shadows.append(self._polygon(body) - through)
        return shadows

    def _polygon(self, piece: _Piece) -> shapely.Polygon:
        if piece not in self._polygons:
            if isinstance(piece, Prism):
                loops = [outline.polyline(SAG) for outline in piece.boundaries]
            else:
                loops = [piece.center + _circle(radius, SAG) for radius in (piece.outside, piece.inside) if radius]
            outside, *holes = (shapely.Polygon(xy(loop)) for loop in loops)
            self._polygons[piece] = outside - shapely.union_all(holes)  # a hole may break into another, or the edge
        return self._polygons[piece]


def _upright(features: tuple[Feature, ...]) -> list[Prism | Turned]:
    return [feature for feature in features if isinstance(feature, Prism | Turned)]


def _span(feature: Feature) -> tuple[float, float]:
    if isinstance(feature, Prism):
        return feature.bottom, feature.top
    return min(feature.levels), max(feature.levels)


def _reach(feature: Turned) -> float:
    return max(radius for radius, _ in feature.profile)


def _may_meet(first: Prism | Turned, second: Prism | Turned) -> bool:
    if isinstance(first, Turned) and isinstance(second, Turned):
        return abs(first.center - second.center) < _reach(first) + _reach(second)
    return True


def _pieces(feature: Prism | Turned, height: float) -> list[_Piece]:
    """A feature's section at this height."""
    if isinstance(feature, Prism):
        return [feature] if round(feature.bottom, _DECIMALS) < height < round(feature.top, _DECIMALS) else []
    radii = sorted(
        round(inner + (outer - inner) * (height - low) / (high - low), _DECIMALS)
        for inner, low, outer, high in _slopes(feature.profile)
        if (low < height) != (high < height)
    )
    pairs = zip(radii[::2], radii[1::2], strict=True)
    return [_Ring(feature.center, inside, outside) for inside, outside in pairs if outside - inside > _SLIVER]


def _slopes(profile: tuple[tuple[float, float], ...]) -> list[tuple[float, float, float, float]]:
    """The radius and height of both ends of each side of a profile that is not level."""
    ends = [(float(radius), round(float(height), _DECIMALS)) for radius, height in (*profile, profile[0])]
    return [(*start, *end) for start, end in pairwise(ends) if start[1] != end[1]]


def _circle(radius: float, sag: float) -> Points:
    count = 4 * int(np.ceil(np.pi / 4 * np.sqrt(radius / (2 * sag))))
    return radius * np.exp(1j * TURN * np.arange(count) / count)


def _in_order(loops: list[Points]) -> list[Points]:
    """The loops by rising area, without slivers."""
    areas = [abs(cross(loop, np.roll(loop, -1)).sum()) / 2 for loop in loops]
    order = np.argsort(np.round(areas, 3), kind="stable")
    return [loops[k] for k in order if 2 * areas[k] > _SLIVER * np.abs(np.diff(loops[k])).sum()]


def working_outline(part: Part) -> Prism | None:
    """The body whose outline is a gear's teeth or a cam's curve, if the part has one."""
    for body in part.shape.added:
        if isinstance(body, Prism):
            is_toothed = any(edge.role == "tip" for edge in body.outline.edges)
            if is_toothed or (part.profile and any(edge.shape == "spline" for edge in body.outline.edges)):
                return body
    return None


def is_cut_from_plate(part: Part) -> bool:
    """Whether a laser, a jet or a wire can make the part, but for its pockets, steps and level holes.

    That holds for a straight gear or cam of any width, unless a shaft or a flange stands over its outline, and for any
    other made part that is flat.
    """
    if not (part.is_made or part.profile):
        return False
    bodies = _upright(part.shape.added)
    if working := working_outline(part):
        points = np.array([edge.start for edge in working.outline.edges])
        return not working.bands and not any(_covers(body, points) for body in bodies if body is not working)
    widths, height = [_least_width(body) for body in bodies], max(_span(body)[1] for body in bodies)
    bottom, top = _span(bodies[int(np.argmax(widths))])
    if part.source == "machined" and height <= _THIN * max(widths):
        return True
    return height <= _MOST_THICKNESS * max(widths) and top - bottom >= _LEAST_PLATE * height


def _covers(feature: Prism | Turned, points: Points) -> bool:
    """Whether any of these points lies in the feature's shadow."""
    if isinstance(feature, Turned):
        radii, inside = np.abs(points - feature.center), min(radius for radius, _ in feature.profile)
        return bool(((inside + _SLIVER < radii) & (radii < _reach(feature) - _SLIVER)).any())
    outside, *holes = (xy(outline.polyline(SAG)) for outline in feature.boundaries)
    return bool(shapely.contains_xy(shapely.Polygon(outside, holes).buffer(-_SLIVER), xy(points)).any())


def _least_width(feature: Prism | Turned) -> float:
    if isinstance(feature, Turned):
        return 2 * _reach(feature)
    hull = convex_hull(np.concatenate([edge.points for edge in feature.boundaries[0].edges]))
    sides = np.roll(hull, -1) - hull
    return float(cross(sides / np.abs(sides), hull[:, None] - hull).max(axis=0).min())
