"""Finds where a kit's pressed parts meet, and closes the gap there: with crush ribs, or in metal by a true size.

Parts are drawn with clear walls. The ribs come last, from sections of the parts as they are placed, because only then
is it known how far two parts engage and how thick the wall round them is.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import pairwise
from math import ceil
from typing import NamedTuple

import numpy as np
import shapely

from kshd_cad.geometry.plane import Array, Outline, Points, xy
from kshd_cad.geometry.region import Region, points_of
from kshd_cad.geometry.shape import CREST, RAMP, RIB_ROOT, Feature, Prism, Rib, Turned
from kshd_cad.making.process import Pair, Process
from kshd_cad.mechanics.press_fit import LEAST_BITE, PressFit, Wall
from kshd_cad.model.instance import Instance
from kshd_cad.model.part import Part

_SLACK = 0.03  # mm by which a measured gap may exceed the drawn one: for facets, and for rod that is ground undersize
_PITCH = 3  # wall thicknesses from rib to rib. Further apart, they would bend the wall more than they stretch it.
_FEWEST, _MOST = 6, 16  # ribs in a row
_WIDEST_PITCH = 10.0  # mm, so that a large fit in a thick wall bears a load to suit its size
_LEAST_PITCH = 1.0  # mm, at which the roots of two ribs nearly meet
_SHORT = 1.5  # mm: a few crests that are no longer bear too little
_ROW = 7.5  # mm of engagement at most for each row of ribs, so that a long fit cannot rock
_CORNER = np.radians(15)  # an outline that turns more at one vertex has a corner there
_LEAST_SIDE = 2.4  # mm: a shorter side has no room for two ribs
_PROBES = 24  # round a hole, of which most must be near the other part
_STEP = 0.2  # mm along an outline, over which its direction is taken


@dataclass(frozen=True, eq=False)
class Site:
    """Where one instance lies in a hole of another. The geometry is in the frame of the part with the hole."""

    outer: Instance
    inner: Instance
    hole: shapely.Polygon
    around: shapely.Polygon  # the outer part's section
    plug: shapely.Polygon  # the inner part's
    bottom: float
    top: float

    @property
    def center(self) -> complex:
        return complex(points_of(self.hole.centroid)[0])

    @cached_property
    def gap(self) -> float:
        return float(np.median(_gaps(self.hole, self.plug)))

    @property
    def to_inner(self) -> Array:
        """The `(4, 4)` matrix into the inner part's frame."""
        return np.linalg.solve(self.inner.matrix(), self.outer.matrix())


def _moved(matrix: Array, points: Points | complex) -> Points:
    return np.asarray(xy(np.atleast_1d(points)) @ matrix[:2, :2].T + matrix[:2, 3]) @ [1, 1j]


def _gaps(hole: shapely.Polygon, plug: shapely.Polygon) -> Array:
    return np.asarray(shapely.distance(hole.exterior.interpolate(np.arange(_PROBES) / _PROBES, normalized=True), plug))


class _Survey:
    """Takes sections of parts, each once."""

    def __init__(self, process: Process) -> None:
        self.process = process
        self.section = cache(lambda part, height: Region.of(part.shape.manifold.slice(height)).islands)
        self.holes = cache(self._holes)

    def _holes(self, part: Part, height: float) -> list[tuple[shapely.Polygon, shapely.Polygon]]:
        """Each hole in a section, after the piece that it is in."""
        return [(around, shapely.Polygon(ring)) for around in self.section(part, height) for ring in around.interiors]

    def slabs(self, part: Part) -> Iterator[tuple[float, float, Array]]:
        """The stretches of height between a part's levels, each with the pieces of its section."""
        return ((low, high, self.section(part, (low + high) / 2)) for low, high in pairwise(part.shape.levels))

    def sites(self, outer: Instance, inner: Instance) -> list[Site]:
        matrix = np.linalg.solve(outer.matrix(), inner.matrix())
        widest = self.process.press_gap_for(inner.part.is_made and outer.part.is_made)
        widest += outer.part.is_made * self.process.compensation / 2
        found: list[Site] = []
        for own in pairwise(inner.part.shape.levels):
            start, end = sorted(matrix[2, 2] * np.array(own) + matrix[2, 3])
            slabs = [
                (low, high)
                for low, high in pairwise(outer.part.shape.levels)
                if min(high, end) - max(low, start) >= _SLACK
            ]
            if not slabs:
                continue
            plugs = shapely.transform(
                self.section(inner.part, sum(own) / 2), lambda at: at @ matrix[:2, :2].T + matrix[:2, 3]
            )
            found += [
                Site(outer, inner, hole, around, plug, max(low, start), min(high, end))
                for low, high in slabs
                for around, hole in self.holes(outer.part, (low + high) / 2)
                for plug in plugs[shapely.covers(hole, plugs)]
                if np.median(_gaps(hole, plug)) < widest + _SLACK
            ]
        return _joined(found)

    def wall(self, site: Site, middle: float) -> tuple[float, float, float]:
        """The thickness of the wall round a hole, and the heights between which it stands."""
        thickness = min(
            ring.distance(site.hole.exterior)
            for ring in shapely.get_rings(site.around)
            if not ring.equals(site.hole.exterior)
        )
        core, bottom, top = site.hole.buffer(thickness / 2).exterior, 0.0, site.outer.part.shape.height
        for low, high, pieces in self.slabs(site.outer.part):
            if not shapely.covers(pieces, core).any():
                bottom, top = (high, top) if high <= middle else (bottom, min(top, low))
        return thickness, min(bottom, site.bottom), max(top, site.top)


def _joined(slabs: list[Site]) -> list[Site]:
    """Slabs of one hole that lie on each other make one site, with the section of the tallest."""
    runs: list[list[Site]] = []
    for slab in sorted(slabs, key=lambda each: each.bottom):
        below = (run for run in runs if slab.bottom - run[-1].top < _SLACK and _is_same_hole(run[-1], slab))
        if run := next(below, None):
            run.append(slab)
        else:
            runs.append([slab])
    return [
        replace(max(run, key=lambda each: each.top - each.bottom), bottom=run[0].bottom, top=run[-1].top)
        for run in runs
    ]


def _is_same_hole(first: Site, second: Site) -> bool:
    return bool(np.abs(np.subtract(first.hole.bounds, second.hole.bounds)).max() < _SLACK)


def _stations(site: Site, count: int) -> tuple[Points, Points]:
    """Places for about so many ribs on the hole's outline, each with the direction into the hole.

    Each side of a keyed hole gets at least two, which resist a torque. None stands where the other part is cut away.
    """
    ring = shapely.orient_polygons(site.hole).exterior
    points = points_of(ring)
    sides = np.diff(points)
    corners = np.append(0, np.cumsum(np.abs(sides)))[:-1][np.abs(np.angle(sides / np.roll(sides, 1))) > _CORNER]
    if is_round := len(corners) == 0:
        start = ring.project(shapely.Point(site.hole.bounds[2], site.center.imag))
        along = start + (np.arange(count) + 0.5) / count * ring.length
    else:
        along = np.zeros(0)
        for start, end in pairwise([*corners, corners[0] + ring.length]):
            share = max(2, round(count * (end - start) / ring.length)) if end - start > _LEAST_SIDE else 0
            along = np.append(along, start + (np.arange(share) + 0.5) / max(share, 1) * (end - start))
    before, at, after = (points_of(ring.interpolate((along + step) % ring.length)) for step in (-_STEP, 0, _STEP))
    inward = site.center - at if is_round else 1j * (after - before)
    is_near = shapely.distance(shapely.points(xy(at)), site.plug) < site.gap + _SLACK
    if is_round:  # a rib without its opposite would push a shaft toward its flat
        is_near &= np.roll(is_near, count // 2)
    return at[is_near], (inward / np.abs(inward))[is_near]


def _layouts(site: Site, survey: _Survey, rows: int, ramp: float) -> Iterator[tuple[float, Wall]]:
    """The heights at which the middle of the ribs might lie, each with the wall that would bear them.

    That is the middle of the fit. A peg's ribs may also stand deep in its socket, away from the wall's free edge.
    """
    radius, engaged, middle = site.hole.length / (2 * np.pi), site.top - site.bottom, (site.bottom + site.top) / 2

    def wall(part: Part, radius: float, thickness: float, width: float) -> Wall:
        return Wall(round(radius, 2), round(thickness, 2), round(width, 2), part.material, part is site.outer.part)

    if not site.outer.part.is_printed:
        bores = [ring.distance(site.plug.exterior) for ring in site.plug.interiors]
        yield middle, wall(site.inner.part, radius - site.gap, min(bores, default=radius - site.gap), engaged / rows)
        return
    thickness, low, high = survey.wall(site, middle)
    reach = max(engaged / 2 - ramp - CREST / 2, 0) if rows == 1 and site.inner.part.is_made else 0
    for height in (middle, float(np.clip((low + high) / 2, middle - reach, middle + reach))):
        width = 2 * min(height - low, high - height) if rows == 1 else engaged / rows
        yield height, wall(site.outer.part, radius, min(thickness, 2 * radius), width)


def _counts(perimeter: float, wall: Wall, crest: float) -> tuple[range, range]:
    """The even numbers of ribs to try in a row, the usual one first; and those to try if all of them are too much."""
    pitch = min(_PITCH * wall.thickness, _WIDEST_PITCH)
    densest = 2 * int(perimeter / (3 * (_LEAST_PITCH + crest - CREST)))
    usual = int(np.clip(2 * round(perimeter / (2 * pitch)), _FEWEST, _MOST))
    most = max(min(densest, 2 * _FEWEST), usual)
    return range(usual, most + 1, 2), range(_FEWEST - 2, min(densest, 2 * _MOST) + 1, 4)


class _Choice(NamedTuple):
    """One way to rib a site."""

    fit: PressFit
    middle: float  # the height about which its rows lie
    roots: Points  # on the hole's outline
    inward: Points


def _gap_and_bite(site: Site, process: Process, printed: int) -> tuple[float, float]:
    """The gap between a site's walls, and how deep a rib is drawn into its mate if so many surfaces are printed."""
    outer, inner = site.outer.part, site.inner.part
    drawn = process.press_gap_for(outer.is_made and inner.is_made)
    measured = site.gap - outer.is_printed * process.compensation / 2
    error = min(printed * process.settings.tolerance / 2, process.press_gap_for(printed > 1))
    return drawn if abs(measured - drawn) < _SLACK else round(measured, 2), error + LEAST_BITE


def _best_ribs(site: Site, survey: _Survey, on_inner: bool, safety: float, rows: int) -> _Choice:
    """The ribs that bear the most, of all that leave the wall its safety factor; or else the gentlest.

    If the site has no room for any, the fit's count is 0.
    """
    process, outer, inner = survey.process, site.outer.part, site.inner.part
    printed, tolerance = outer.is_printed + inner.is_printed, process.settings.tolerance
    gap, bite = _gap_and_bite(site, process, printed)
    ramp, material = RAMP * (gap + bite + RIB_ROOT), (inner if on_inner else outer).material
    crest = max(CREST, process.nozzle or 0)  # a slicer cuts short a rib that is narrower than its line
    choices: list[_Choice] = []
    for middle, wall in dict.fromkeys(_layouts(site, survey, rows, ramp)):
        bare = PressFit((outer.name, inner.name), gap, bite, tolerance, printed, wall, material, 0, rows, crest=crest)
        room = 2 * min(middle - site.bottom, site.top - middle) / rows - 2 * ramp + 1e-6  # for a crest
        if room <= CREST or site.plug.length < _FEWEST * (_LEAST_PITCH + crest - CREST):
            continue
        usual, others = _counts(site.hole.length, wall, crest)
        for tried, count in enumerate((*usual, *others)):
            is_sound = any(each.fit.excess(safety) <= 1 for each in choices)
            if tried and is_sound and (room > _SHORT or tried >= len(usual)):
                break
            roots, inward = _stations(site, count)
            if len(roots):
                choices.append(_Choice(replace(bare, count=len(roots)).sized(room, safety), middle, roots, inward))
    none = _Choice(bare, middle, np.zeros(0, complex), np.zeros(0, complex))
    return min(choices, key=lambda each: (max(each.fit.excess(safety), 1), -each.fit.capacity(0)), default=none)


def _ribbed(site: Site, survey: _Survey, on_inner: bool, safety: float) -> tuple[PressFit, list[Rib]]:
    """A site's fit, and its ribs in the frame of the part that carries them."""
    engaged = site.top - site.bottom
    fit, middle, roots, inward = _best_ribs(site, survey, on_inner, safety, rows=ceil(engaged / _ROW))
    if fit.count and fit.rows > 1 and not fit.holds(safety):  # a thin wall bears only one row
        fit, middle, roots, inward = _best_ribs(site, survey, on_inner, safety, rows=1)
    heights = middle + (np.arange(fit.rows) - (fit.rows - 1) / 2) * engaged / fit.rows
    if on_inner and fit.count:
        matrix, on_plug = site.to_inner, roots + site.gap * inward
        roots, heights = _moved(matrix, on_plug), matrix[2, 2] * heights + matrix[2, 3]
        inward = _moved(matrix, on_plug - inward) - roots
    return fit, [
        Rib(root, way, fit.gap + fit.bite, round(height, 3), fit.length, fit.crest)
        for root, way in zip(roots.round(3).tolist(), inward.tolist(), strict=True)
        for height in heights.tolist()
    ]


def _trued(site: Site, on_inner: bool, part: Part) -> Part:
    """The metal part, with its wall at this site brought to the size of its mate."""
    hole, gap = site.hole.length / (2 * np.pi), round(site.gap, 2)
    center = _moved(site.to_inner, site.center)[0] if on_inner else site.center
    drawn, change = (hole - gap, gap) if on_inner else (hole, -gap)

    def is_here(outline: Outline) -> bool:
        return bool(
            shapely.LinearRing(xy(outline.polyline(_SLACK / 3))).hausdorff_distance(site.hole.exterior) < _SLACK
        )

    def trued(feature: Feature) -> Feature:
        if isinstance(feature, Prism) and not on_inner:
            return replace(feature, holes=tuple(each.inset(gap) if is_here(each) else each for each in feature.holes))
        if not isinstance(feature, Turned) or abs(feature.center - center) > _SLACK:
            return feature
        return replace(feature, profile=tuple((r + change * (abs(r - drawn) < _SLACK), z) for r, z in feature.profile))

    added, removed = (tuple(map(trued, features)) for features in (part.shape.added, part.shape.removed))
    return replace(part, shape=replace(part.shape, added=added, removed=removed))


def _sites(survey: _Survey, pairs: Iterable[Pair], counted: Collection[Pair] = ()) -> Iterator[tuple[Site, int]]:
    """The sites of these pairs, either way round. Pairs that lie alike come once, with how many are `counted`."""
    alike: dict[tuple, list[Pair]] = defaultdict(list)
    quantities = Counter[tuple]()
    for pair in pairs:
        for outer, inner in (pair, pair[::-1]):
            matrix = np.linalg.solve(outer.matrix(), inner.matrix())
            # A turn about its own axis matters only to a part that has several pegs for a metal mate.
            place = matrix[:3] if outer.part.source == "machined" or inner.part.source == "machined" else matrix[:3, 2:]
            key = outer.part, inner.part, *place.round(3).ravel().tolist()
            alike[key].append((outer, inner))
            quantities[key] += pair in counted
    for key, ((outer, inner), *_) in alike.items():
        yield from ((site, quantities[key]) for site in survey.sites(outer, inner))


def close_fits(
    process: Process, placed: list[Pair], offered: list[Pair], plain: Collection[str], safety: float
) -> tuple[dict[str, Part], list[PressFit]]:
    """The parts that change, by name, and the fits of the pairs of instances that are pressed together.

    Ribs go in the hole, or on the shaft if the hole's part is metal or is named among those to leave `plain`.
    """
    survey, parts = _Survey(process), dict[str, Part]()

    def is_metal(pair: Pair) -> bool:
        return not any(each.part.is_printed for each in pair)

    def renewed(pairs: list[Pair]) -> list[Pair]:
        own = {each: replace(each, part=parts.get(each.part.name, each.part)) for pair in pairs for each in pair}
        return [(own[first], own[second]) for first, second in pairs]

    for on_inner in (True, False):  # first the shafts in bought parts, and then the holes round them
        for site, _ in _sites(survey, renewed([pair for pair in placed + offered if is_metal(pair)])):
            part = (site.inner if on_inner else site.outer).part
            if part.is_made and site.outer.part.is_made != on_inner and site.gap > _SLACK:
                parts[part.name] = _trued(site, on_inner, parts.get(part.name, part))
    placed, offered = (renewed([pair for pair in pairs if not is_metal(pair)]) for pairs in (placed, offered))
    found = Counter[PressFit]()
    ribs: dict[Part, list[Rib]] = defaultdict(list)
    for site, quantity in _sites(survey, placed + offered, set(placed)):
        on_inner = not site.outer.part.is_printed or site.outer.part.name in plain
        fit, new = _ribbed(site, survey, on_inner, safety)
        own = ribs[(site.inner if on_inner else site.outer).part]
        if not any(rib.is_beside(other) for rib in new for other in own):  # else another mate has had them made
            own += new
        found[fit] += quantity
    parts |= {part.name: replace(part, shape=part.shape.with_ribs(own)) for part, own in ribs.items() if own}
    return parts, [replace(fit, quantity=quantity) for fit, quantity in found.items()]
