"""Draws other roots between the same working flanks.

A cutter's nose bends most where a tooth is stressed most. The root that replaces it leaves each flank just below its
last contact, bends gently at first, and turns hardest at the bottom of the gap, where the stress is low.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.spatial import cKDTree

from kshd_cad.gears.pair import GearPair
from kshd_cad.gears.pitch import Centrode
from kshd_cad.gears.stress.boundaries import Toothing, trimmed
from kshd_cad.geometry.plane import TURN, Array, Edge, Outline, Points, cross, dot, line, xy

_BELOW_CONTACT = 0.04  # modules of flank that are kept below the last contact, which is found to within 0.025
_SHORTEST_EDGE = 0.01  # modules: the CAD kernel stumbles on slivers
_FLAT = 0.04  # modules: the length of the bottom of a gap, between its two fillets
_KEPT_CLEARANCE = 1 / 3  # the share that every point of the mate's tip keeps of its distance from the cut root
_ENOUGH = 0.12  # modules: a point that keeps this much needs no more
_FULLNESS_STEP, _FULLEST = 0.025, 0.96  # by which a fillet is made fuller until the tip clears it, and the limit
_BOTTOM_HANDLE = 2 / 3  # of the fullness: how far a fillet's handle along the bottom reaches
_SLACK = 2e-4  # modules by which that distance may be misjudged, between samples
_SPANS = 10  # of a fillet
_SAMPLES = 24  # on each edge, from which distances are taken
_PASSAGE = np.linspace(-4, 4, 257)  # pitches from the moment at which a tooth is deepest in its gap
_SEARCH_STEP = 1 / 8  # pitches, in the search for that moment


class RootShape(NamedTuple):
    """A root whose fillets are cubics, each within the corner that the tangents of its flank and the bottom make."""

    rise: float  # modules by which its bottom lies above the cut one
    fullness: float  # the least share of the way to that corner that a fillet's handle along the flank reaches


class _Side(NamedTuple):
    """The part of a tooth's side that stays."""

    edges: list[Edge]  # from the tip down to just below the last contact
    onward: complex  # the direction in which the cut wall goes on from there, which at an undercut is not the flank's


class _Gap(NamedTuple):
    """The wall from one tooth's tip to the next one's, as it was cut."""

    edges: list[Edge]
    sides: tuple[_Side, _Side] | None = None  # None if the gap must stay as it is
    passing: Points = np.zeros(0, complex)  # where the mate's tip passes below those
    clearances: Array = np.zeros(0)  # the mm that each of those points must keep from the wall


class Roots:
    """The gaps in one lobe of a gear, each after the tooth of its number, and the other roots that they may have."""

    def __init__(self, pair: GearPair, own: Centrode, contacts: Points) -> None:
        """`contacts` are all the points at which the gear is touched in one period, in both directions."""
        self._pair, self._own, self._module = pair, own, pair.curves.module
        is_driver = own.body == "driver"
        outline, self._mate = (pair.driver, pair.driven) if is_driver else (pair.driven, pair.driver)
        self._sense = -1 if not is_driver and pair.curves.law.internal else 1
        toothing = Toothing(outline, self._sense, self._module)
        count = len(toothing.tips) // own.lobes
        stations = toothing.on_flanks(contacts)[0]
        sides, lowest = toothing.sides_at(stations), np.zeros(2 * count)
        np.maximum.at(lowest, sides % (2 * count), toothing.from_tip(stations, sides))

        tips, edges = np.flatnonzero(toothing.roles == "tip"), 2 * outline.edges
        tips = np.append(tips, tips[0] + len(outline.edges))[: count + 1]
        self._tips, self.gaps = [edges[tip] for tip in tips], []
        for number, (tip, next_tip) in enumerate(pairwise(tips)):
            depths = lowest[[2 * number + 1, (2 * number + 2) % len(lowest)]]
            working = depths - [edges[tip].length / 2, edges[next_tip].length / 2]
            self.gaps.append(self._gap(list(edges[tip + 1 : next_tip]), *working))

    def outline(self, shapes: Sequence[RootShape | None]) -> Outline:
        """The whole gear with these shapes in the gaps of each lobe. Its teeth keep their numbers.

        A gap stays as it was cut if its shape is None, or if no fillet of that shape clears the mate's tip.
        """
        lobe: list[Edge] = []
        for tip, gap, shape in zip(self._tips, self.gaps, shapes, strict=False):
            lobe += [tip, *(self._shaped(gap, shape) if shape else gap.edges)]
        turns = np.exp(1j * TURN * np.arange(self._own.lobes) / self._own.lobes)
        return Outline(tuple(edge.moved(turn) for turn in turns for edge in lobe))

    def _shaped(self, gap: _Gap, shape: RootShape) -> list[Edge]:
        if not gap.sides:
            return gap.edges
        before, after = gap.sides
        cut = next(edge for edge in gap.edges if edge.role == "root")
        along = self._module * (cut.end - cut.start) / abs(cut.end - cut.start)
        middle = cut.middle - 1j * self._sense * along * shape.rise
        bottom = line(middle - along * _FLAT / 2, middle + along * _FLAT / 2, "root")
        for fullness in np.arange(shape.fullness, _FULLEST, _FULLNESS_STEP):
            falling, rising = _fillet(before, bottom, fullness), _fillet(after, bottom.reversed(), fullness)
            if falling is None or rising is None:
                break
            root = [falling, bottom, rising.reversed()]
            if (self._distances(root, gap.passing) >= gap.clearances).all():
                return [*before.edges, *root, *_reversed(after.edges)]
        return gap.edges

    def _gap(self, edges: list[Edge], first: float, last: float) -> _Gap:
        """The gap whose flanks work for the `first` and the `last` so many mm of these edges."""
        if min(first, last) <= 0 or all(edge.role != "root" for edge in edges):
            return _Gap(edges)  # a flank at the end of a sector is idle, and a hub or a step is no gap
        sides = self._side(edges, first), self._side(_reversed(edges), last)
        start, end = (side.edges[-1].end for side in sides)
        passing = self._passage(next(edge for edge in edges if edge.role == "root").middle)
        passing = passing[self._sense * cross(end - start, passing - start) > 0]
        kept = np.minimum(_KEPT_CLEARANCE * self._distances(edges, passing), _ENOUGH * self._module)
        return _Gap(edges, sides, passing, kept - _SLACK * self._module)

    def _side(self, edges: list[Edge], working: float) -> _Side:
        """The side whose last contact is `working` mm along these edges, which run down from a tip."""
        left, shortest = working + _BELOW_CONTACT * self._module, _SHORTEST_EDGE * self._module
        count = 0
        while edges[count].role not in ("fillet", "root") and edges[count].length < left + shortest:
            left -= edges[count].length
            count += 1
        if edges[count].role in ("fillet", "root") or left < shortest:
            return _Side(edges[:count], edges[count].tangents[0])
        last = trimmed(edges[count], 0, left)
        return _Side([*edges[:count], last], last.tangents[-1])

    def _passage(self, bottom: complex) -> Points:
        """The points through which the mate's tip passes in the gap with this bottom, at both ends of the play."""
        curves, own = self._pair.curves, self._own
        arcs = curves.first_tooth() + curves.pitch * np.arange(0, curves.pitches * own.lobes, _SEARCH_STEP)
        arcs = arcs[np.abs(own.at_arc(arcs)[0] - bottom).argmin()] + curves.pitch * _PASSAGE
        if curves.law.sector:
            arcs = np.clip(arcs, 0, curves.length * (1 - 1e-9))
        pose = curves.pose(curves.roll_at(arcs))
        driven = pose.driven_angle + np.median(self._pair.rolled.free_turn, axis=0)[:, None] * [[-1], [1]]
        # These take a point from the driver's frame to the driven gear's, or back.
        turns, shifts = np.exp(1j * (pose.driver_angle - driven)), -curves.center_distance * np.exp(-1j * driven)
        if own.body == "driver":
            turns, shifts = 1 / turns, -shifts / turns
        edges, deepest = self._mate.edges, len(_PASSAGE) // 2
        wanted = (bottom - shifts[0, deepest]) / turns[0, deepest]
        tips = (index for index, edge in enumerate(edges) if edge.role == "tip")
        tip = min(tips, key=lambda index: abs(edges[index].middle - wanted))
        near = (edges[(tip + step) % len(edges)] for step in (-1, 0, 1))
        points = np.concatenate([edge.resampled(4).points for edge in near if edge.role.startswith("tip")])
        return (points[:, None, None] * turns + shifts).ravel()

    def _distances(self, edges: list[Edge], points: Points) -> Array:
        """How far the points are from the wall of these edges, in mm; less than 0 inside the material."""
        samples = [edge.resampled(_SAMPLES) for edge in edges]
        feet, tangents = (np.concatenate([getattr(edge, name) for edge in samples]) for name in ("points", "tangents"))
        nearest = cKDTree(xy(feet)).query(xy(points))[1]
        return dot(-1j * self._sense * tangents[nearest], points - feet[nearest])


def _reversed(edges: list[Edge]) -> list[Edge]:
    return [edge.reversed() for edge in edges[::-1]]


def _fillet(side: _Side, bottom: Edge, fullness: float) -> Edge | None:
    """The cubic from the end of the side to the start of the bottom; None if their tangents make no corner."""
    start, end, down, along = side.edges[-1].end, bottom.start, side.onward, bottom.tangents[0]
    to_corner, from_corner = np.array([cross(end - start, along), cross(down, end - start)]) / cross(down, along)
    if min(to_corner, from_corner) <= 0:
        return None
    first, last = start + fullness * to_corner * down, end - _BOTTOM_HANDLE * fullness * from_corner * along
    shares = np.linspace(0, 1, _SPANS + 1)
    rest = 1 - shares
    points = rest**3 * start + 3 * rest * shares * (rest * first + shares * last) + shares**3 * end
    velocities = rest**2 * (first - start) + 2 * rest * shares * (last - first) + shares**2 * (end - last)
    return Edge(points, velocities / np.abs(velocities), role="fillet")
