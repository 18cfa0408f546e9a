"""A gear's boundaries, on which a place is given by its *station*: its distance along the outline, in mm."""

from functools import cached_property

import numpy as np
from scipy.spatial import cKDTree

from kshd_cad.geometry.plane import Array, Edge, Outline, Points, arc_between, dot, xy

_NUDGE = 1e-6  # of an edge: the step over which its direction is taken
_SHARP = 0.15  # rad: two edges that meet at a greater angle make a corner
_MOST_TRIMMED = 0.3  # of an edge's length, at each of its ends, to round a corner
_SAME_STATION = 1e-4  # mm
_FLANK_SAMPLES = 33  # on each flank, among which the nearest is sought
_BEND_REACH = 0.05  # modules to each side: about half the width of a contact, across which a flank's bend is averaged


class Boundary:
    """A counter-clockwise outline. `sense` is 1 if the material lies inside it, and -1 if it lies outside."""

    def __init__(self, outline: Outline, sense: int) -> None:
        self.outline, self.sense = outline, sense
        self.span_stations = np.append(0, np.cumsum(np.concatenate([np.diff(e.stations) for e in outline.edges])))
        self.edge_stations = self.span_stations[outline.spans.firsts]  # (edges + 1,)
        self.length = float(self.edge_stations[-1])
        self.roles = np.array([edge.role for edge in outline.edges])

    def edges_at(self, stations: Array) -> Array:
        """The number of the edge on which each station lies."""
        return np.clip(np.searchsorted(self.edge_stations, stations, "right") - 1, 0, len(self.roles) - 1)

    def at(self, stations: Array, edges: Array | None = None) -> tuple[Points, Points]:
        """The points at these stations, and the normals out of the material. Given `edges`, each keeps to its own."""
        if edges is None:
            stations = stations % self.length
            edges = self.edges_at(stations)
        starts, ends = self.edge_stations[edges], self.edge_stations[edges + 1]
        shares = np.clip((stations - starts) / (ends - starts), 0, 1)
        behind, ahead = (
            self.outline.spans.along(self.span_stations, edges, shares * (1 - _NUDGE) + step) for step in (0, _NUDGE)
        )
        return behind + shares * (ahead - behind), -1j * self.sense * (ahead - behind) / np.abs(ahead - behind)

    @cached_property
    def corners(self) -> Array:
        """The stations at which the outline has a corner."""
        return self.edge_stations[:-1][np.abs(_turns(self.outline)) > _SHARP]


class Toothing(Boundary):
    """The toothed wall. Teeth are numbered along it, and tooth k has the *sides* 2k before its tip and 2k + 1 after."""

    def __init__(self, outline: Outline, sense: int, module: float) -> None:
        super().__init__(outline, sense)
        self.module = module
        tips = np.flatnonzero(self.roles == "tip")
        self.tips = (self.edge_stations[tips] + self.edge_stations[tips + 1]) / 2  # (teeth,) as stations
        self._flanks = np.flatnonzero(self.roles == "flank")

    def sides_at(self, stations: Array) -> Array:
        """The side of a tooth to which each station belongs. Two teeth part in the middle of the root between them."""
        after = np.searchsorted(self.tips, stations) % len(self.tips)
        before = (after - 1) % len(self.tips)
        is_past = (stations - self.tips[before]) % self.length > self._partings[before]
        return np.where(is_past, 2 * after, 2 * before + 1)

    @cached_property
    def _partings(self) -> Array:
        """How far `(teeth,)` after each tip the next tooth begins. A sector's hub or a step stands in for a root."""
        partings = (np.roll(self.tips, -1) - self.tips) % self.length / 2
        for edge in np.flatnonzero(np.isin(self.roles, ("root", "step"))):
            middle = self.edge_stations[edge : edge + 2].mean()
            tooth = np.searchsorted(self.tips, middle) - 1
            partings[tooth] = (middle - self.tips[tooth]) % self.length
        return partings

    def from_tip(self, stations: Array, sides: Array) -> Array:
        """How far these stations lie along the wall from the middle of their sides' tips."""
        return ((stations - self.tips[sides // 2]) * (2 * (sides % 2) - 1)) % self.length

    def below_tip(self, distances: Array, sides: Array) -> Array:
        """The stations at these distances from the middle of their sides' tips."""
        return (self.tips[sides // 2] + distances * (2 * (sides % 2) - 1)) % self.length

    @cached_property
    def flank_ranges(self) -> Array:
        """The distances `(sides, 2)` from the tip at which each side's flank begins and ends."""
        ends = self.edge_stations[np.array([self._flanks, self._flanks + 1])]
        sides = self.sides_at(ends.mean(axis=0))
        distances = self.from_tip(ends, sides)
        first, last = np.full(2 * len(self.tips), np.inf), np.zeros(2 * len(self.tips))
        np.minimum.at(first, sides, distances.min(axis=0))
        np.maximum.at(last, sides, distances.max(axis=0))
        return np.column_stack([first, last])

    @cached_property
    def _flank_samples(self) -> tuple[Array, Array, Points, Points, cKDTree]:
        edges = np.repeat(self._flanks, _FLANK_SAMPLES)
        starts, ends = self.edge_stations[self._flanks], self.edge_stations[self._flanks + 1]
        stations = np.linspace(starts, ends, _FLANK_SAMPLES, axis=1).ravel()
        points, normals = self.at(stations, edges)
        return edges, stations, points, 1j * self.sense * normals, cKDTree(xy(points))

    def on_flanks(self, points: Points) -> tuple[Array, Array]:
        """The stations of points that lie on flanks, and the curvatures there in 1/mm, hollow ones negative."""
        edges, stations, samples, tangents, tree = self._flank_samples
        nearest = tree.query(xy(points))[1]
        edges = edges[nearest]
        ends = self.edge_stations[edges] + _SAME_STATION, self.edge_stations[edges + 1] - _SAME_STATION
        found = np.clip(stations[nearest] + dot(tangents[nearest], points - samples[nearest]), *ends)
        low, high = (np.clip(found + way * _BEND_REACH * self.module, *ends) for way in (-1, 1))
        return found, self.sense * np.angle(self.at(high, edges)[1] / self.at(low, edges)[1]) / (high - low)


def _turns(outline: Outline) -> Array:
    """The angle `(edges,)` through which the outline turns at the start of each edge."""
    arriving = np.array([edge.tangents[-1] for edge in outline.edges])
    return np.angle(np.array([edge.tangents[0] for edge in outline.edges]) / np.roll(arriving, 1))


def trimmed(edge: Edge, start: float, end: float) -> Edge:
    """The part of an edge between two distances from its start, in mm."""
    points, normals = Boundary(Outline((edge,)), 1).at(np.array([start, end]), np.zeros(2, int))
    kept = (edge.stations > start + _SAME_STATION) & (edge.stations < end - _SAME_STATION)
    return Edge(
        np.insert(points, 1, edge.points[kept]), np.insert(1j * normals, 1, edge.tangents[kept]), role=edge.role
    )


def rounded_hole(hole: Outline, radius: float) -> Outline:
    """The hole with its sharp corners rounded to `radius` mm, or to less between short edges.

    The stress at a sharp corner has no limit, so it would only tell how fine the mesh is.
    """
    turns, lengths = _turns(hole), np.array([edge.length for edge in hole.edges])
    room = _MOST_TRIMMED * np.minimum(lengths, np.roll(lengths, 1))
    cuts = np.where(turns > _SHARP, np.minimum(radius * np.tan(turns / 2), room), 0)
    kept = [
        trimmed(edge, first, edge.length - last)
        for edge, first, last in zip(hole.edges, cuts, np.roll(cuts, -1), strict=True)
    ]
    edges = []
    for index, edge in enumerate(kept):
        if cuts[index]:
            before = kept[index - 1]
            edges.append(arc_between(before.end, edge.start, float(np.angle(edge.tangents[0] / before.tangents[-1]))))
        edges.append(edge)
    return Outline(tuple(edges))
