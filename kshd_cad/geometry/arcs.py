"""Closed paths of lines and circular arcs, and how a fine polygon becomes one of few segments."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial import cKDTree

from kshd_cad.geometry.plane import TURN, Array, Points, cross, dot, spread, xy

_DECIMALS = 6  # of a corner's coordinates in mm
_BULGE_DECIMALS = 9  # keeps the middle of a metre's arc to a nanometre
_STRAIGHT = 1e-5  # mm: an arc that rises less over its chord is a line
_MOST_BULGE = 1.2  # an arc of 200°: the ends of a longer one come too close to say where it lies
_CORNER_SAGS = 4  # a vertex is a corner if its turn would give a smooth curve this many times the polygon's sag
_LEAST_CHORDS = 3  # that are left for a run's last arc, so that a controller does not stutter on a tiny one
_PROBE_STEP = 0.25  # mm: the longest chord in a measurement of distance
_NEIGHBOURS = 24  # vertices whose chords are tried: at a corner, the nearest vertex may be on the wrong side


@dataclass(frozen=True, eq=False)
class Contour:
    """A closed path. A segment leaves each of the `corners` `(n,)`, and ends at the next.

    Its bulge is the tangent of a quarter of the angle that it turns through, as in DXF: 0 for a line, and 1 for a
    half circle that runs counter-clockwise.
    """

    corners: Points
    bulges: Array

    @cached_property
    def chords(self) -> Points:
        return np.roll(self.corners, -1) - self.corners

    @cached_property
    def turns(self) -> Array:
        return 4 * np.arctan(self.bulges)

    @cached_property
    def lengths(self) -> Array:
        return np.abs(self.chords) / np.sinc(self.turns / TURN)

    def _along(self, segments: Array, shares: Array) -> Points:
        """The points that lie `shares` of the way along these segments."""
        turns = self.turns[segments]
        reaches = shares * np.sinc(shares * turns / TURN) / np.sinc(turns / TURN)
        return self.corners[segments] + self.chords[segments] * reaches * np.exp(0.5j * turns * (shares - 1))

    def at(self, stations: Array) -> Points:
        """The points that lie so many millimetres along the path."""
        places = np.interp(stations, np.append(0, np.cumsum(self.lengths)), np.arange(len(self.corners) + 1))
        return self._along(places.astype(int) % len(self.corners), places % 1)

    def divided(self, counts: Array) -> Contour:
        """The same path with each segment cut into so many equal ones."""
        segments, ranks = spread(counts)
        return Contour(self._along(segments, ranks / counts[segments]), np.tan(self.turns / counts / 4)[segments])

    def polygon(self, sag: float) -> Points:
        """Points `(n,)` on the path, whose chords stay within `sag` mm of it."""
        counts = np.ceil(np.sqrt(self.lengths * np.abs(self.turns) / (8 * sag)))
        return self.divided(np.maximum(counts, 1).astype(int)).corners


def fitted(loop: Points, joints: Points, sag: float, tolerance: float) -> Contour:
    """Few lines and arcs that pass within `tolerance` mm of a polygon `(n,)`, which follows its curve within `sag`.

    A segment ends at every corner, and at every vertex that lies on one of the `joints`, where the curve's own pieces
    meet. So a true line or arc comes out as itself. Between those, each arc reaches as far as it can.
    """
    if circle := _circle(loop, sag):
        return circle
    chords = np.roll(loop, -1) - loop
    before = np.roll(chords, 1)
    is_break = np.maximum(np.abs(chords), np.abs(before)) * np.abs(np.angle(chords / before)) / 8 > _CORNER_SAGS * sag
    if len(joints):
        distances, vertices = cKDTree(xy(loop)).query(xy(joints), distance_upper_bound=tolerance)
        is_break[vertices[np.isfinite(distances)]] = True
    breaks = np.flatnonzero(is_break) if is_break.any() else np.zeros(1, int)
    points = np.append(np.roll(loop, -breaks[0]), loop[breaks[0]])
    firsts, bulges = _longest_arcs(points, np.append(breaks - breaks[0], len(loop)), tolerance)
    return Contour(points[firsts].round(_DECIMALS), bulges.round(_BULGE_DECIMALS))


def _longest_arcs(points: Points, breaks: Array, tolerance: float) -> tuple[Array, Array]:
    """The first vertex and the bulge of each arc. All the runs between `breaks` advance together, by bisection."""
    stations = np.append(0, np.cumsum(np.abs(np.diff(points))))
    starts, ends = breaks[:-1], breaks[1:]
    firsts = []
    while len(starts):
        is_whole = _arcs(points, stations, starts, ends)[1] <= tolerance
        firsts.append(starts)
        starts, ends = starts[~is_whole], ends[~is_whole]
        good, bad = starts + 1, ends - _LEAST_CHORDS + 1
        while len(unsettled := np.flatnonzero(bad - good > 1)):
            trials = (good[unsettled] + bad[unsettled]) // 2
            fits = _arcs(points, stations, starts[unsettled], trials)[1] <= tolerance
            good[unsettled[fits]], bad[unsettled[~fits]] = trials[fits], trials[~fits]
        starts = good
    starts = np.sort(np.concatenate(firsts))
    return starts, _arcs(points, stations, starts, np.append(starts[1:], breaks[-1]))[0]


def _arcs(points: Points, stations: Array, starts: Array, ends: Array) -> tuple[Array, Array]:
    """The bulge of the arc through the ends and the middle of each run of vertices, and its distance from the run."""
    middles = np.searchsorted(stations, (stations[starts] + stations[ends]) / 2).clip(starts + 1, ends - 1)
    chords, halfway = points[ends] - points[starts], points[middles] - points[starts]
    half_turns = np.where(ends - starts > 1, np.angle((chords - halfway) * halfway.conj()), 0)
    half_turns[np.abs(chords * np.tan(half_turns / 2)) < 2 * _STRAIGHT] = 0
    bulges, spans = np.tan(half_turns / 2), np.maximum(np.abs(chords), _STRAIGHT)
    curvatures, tangents = 2 * np.sin(half_turns) / spans, chords / spans * np.exp(-1j * half_turns)
    counts = ends - starts
    runs, ranks = spread(counts)
    vertices = starts[runs] + ranks
    offsets, curvature = points[vertices] - points[starts][runs], curvatures[runs]
    # The distance from the circle, to first order, in a form that also holds for a line.
    misses = np.abs(cross(tangents[runs], offsets) - curvature / 2 * dot(offsets, offsets))
    misses += np.abs(curvature) * (stations[vertices + 1] - stations[vertices]) ** 2 / 8  # between the vertices
    errors = np.maximum.reduceat(misses, np.cumsum(counts) - counts)
    is_too_long = (np.abs(bulges) > _MOST_BULGE) | ((chords == 0) & (counts > 1))
    return bulges, np.where(is_too_long, np.inf, errors)


def _circle(loop: Points, sag: float) -> Contour | None:
    """The polygon as two half circles, if it is a circle."""
    first, second, third = loop[np.arange(3) * len(loop) // 3]
    ratio = (third - first) / (second - first)
    if abs(ratio.imag) < _STRAIGHT:
        return None
    center = first + (second - first) * (ratio - abs(ratio) ** 2) / (2j * ratio.imag)
    radius = abs(first - center)
    probes = np.append(loop, (loop + np.roll(loop, 1)) / 2)
    if np.abs(np.abs(probes - center) - radius).max() > 2 * sag:
        return None
    return Contour((center + np.array([radius, -radius])).round(_DECIMALS), np.full(2, np.sign(ratio.imag)))


def densified(loop: Points, step: float = _PROBE_STEP) -> Points:
    """The same polygon with more vertices, so that none of its chords is longer than `step` mm."""
    chords = np.roll(loop, -1) - loop
    counts = np.ceil(np.abs(chords) / step).astype(int)
    sides, ranks = spread(counts)
    return loop[sides] + chords[sides] * ranks / counts[sides]


def distances(points: Points, loops: list[Points], enough: float) -> Array:
    """How far `(n,)` each point lies from the nearest of these `densified` polygons. No distance is understated.

    A point that is within `enough` mm of the chords at its nearest vertex is not searched further.
    """
    vertices = np.concatenate(loops)
    steps = [np.concatenate([np.roll(loop, shift) for loop in loops]) - vertices for shift in (-1, 1)]
    tree = cKDTree(xy(vertices), balanced_tree=False, compact_nodes=False)

    def from_chords(points: Points, neighbours: int) -> Array:
        nearest = tree.query(xy(points), k=list(range(1, neighbours + 1)))[1]
        offsets = points[:, None] - vertices[nearest]
        misses = [offsets - step[nearest] * (offsets / step[nearest]).real.clip(0, 1) for step in steps]
        return np.abs(misses).min(axis=(0, 2))

    found = from_chords(points, 1)
    far = found > enough
    if far.any():
        found[far] = from_chords(points[far], min(_NEIGHBOURS, len(vertices)))
    return found
