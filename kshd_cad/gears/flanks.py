"""The working flanks of a gear's teeth, in closed form.

One straight rack flank, rolled with both pitch curves, touches the two gears at the same point, so
the flanks that it leaves on them are conjugate (Bäsel, arXiv 1905.02642). On a circle it leaves
the involute. docs/teeth.md has the whole method, with a picture of these words:

- A flank's *station* is the arc length at which it crosses the pitch curve.
- A point's *rise* is how far the gears roll from that station until the point is in contact. It is
  the flank's parameter, in mm, and grows toward the tip.
- A point's *height* is its distance above the pitch curve.

All the flanks of a gear are worked out together, one to each row of an array. A row that needs
fewer samples than the others repeats its last one.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from kshd_cad.gears.errors import MeshError, MeshFault
from kshd_cad.gears.loops import forward_runs
from kshd_cad.gears.pitch import BESIDE_CORNER, Centrode
from kshd_cad.geometry.plane import Array, Points, dot

_SAMPLES = 48  # on each smooth stretch of a flank
_CORNER_MARGIN = np.radians(1)  # by which a flank beside a corner is steeper than it must be
_CORNER_REACH = 0.75  # pitches: a flank that stands further from a corner does not work across it
_PERIODS_SEARCHED = 3  # each way, for the corners that a flank works across
_SEARCHED_HEIGHT = 1.6  # of the reach, on a rack: a bent pitch curve needs more roll for the same height
_SAMPLED_HEIGHT = 1.3  # of the reach: leaves room for a cutter's nose to touch the flank
_CREASE_HEIGHT = 0.45  # of the reach: a crease above this ends the flank
_FALL = 0.01  # modules: a flank that sinks this much from one sample to the next has turned over


class UpperFlanks(NamedTuple):
    """Samples `(flanks, samples)` of each flank from the pitch curve up, for as long as it keeps rising."""

    rises: Array
    points: Points
    normals: Points  # out of the tooth
    heights: Array
    ups: Points  # the direction in which the height grows


class _Easing(NamedTuple):
    """How each flank's pressure angle changes at a sharp corner. Away from corners both of its angles are equal."""

    arcs: Array  # (flanks,): the corner's arc length
    rolls: Array  # (2, flanks): the roll before and after the corner's pivot
    angles: Array  # (2, flanks): the pressure angle before and after it


@dataclass(frozen=True, eq=False)
class Flanks:
    """The flanks that stand on one pitch curve, in the order of its arc length.

    Tooth k has the flanks 2k and 2k + 1. The first is its back, which faces against the arc, and the
    second is its front. Each array is `(flanks,)`.

    Methods that take `numbers` work on the flanks with those numbers, which broadcast against the rises.
    """

    centrode: Centrode
    stations: Array
    pressure_angles: Array
    reaches: Array  # the greatest height of interest, in mm

    @cached_property
    def numbers(self) -> Array:
        return np.arange(len(self.stations))

    @cached_property
    def facings(self) -> Array:
        """-1 for the back of a tooth, and +1 for its front."""
        return 2 * (self.numbers % 2) - 1

    @cached_property
    def _station_rolls(self) -> Array:
        return self.centrode.curves.roll_at(self.stations)

    def rolls(self, numbers: Array, rises: Array) -> Array:
        """The pitch curves' roll parameter at which each of these points is in contact."""
        return self._station_rolls[numbers] - self.facings[numbers] * rises

    def error(self, cause: MeshFault, number: int | np.integer, message: str) -> MeshError:
        """A fault of this flank. Its tooth takes the place of `{}`, named by the driver's angle when it is in mesh."""
        angle = float(self.centrode.curves.pose(self._station_rolls).driver_angle[number])
        return MeshError(cause, message.format(f"the tooth at driver angle {np.degrees(angle):.0f}°"), [angle])

    def at(self, numbers: Array, rises: Array) -> tuple[Points, Points]:
        """The points at these rises, and the unit normals there, which point out of the tooth."""
        curves, stations, facings = self.centrode.curves, self.stations[numbers], self.facings[numbers]
        rolls = self.rolls(numbers, rises)
        pose = curves.pose(rolls)
        # The contact lies on the rack flank's normal through the pitch point, at this distance from that point.
        if curves.corners:
            arcs, (before, after), (first, last) = (values[..., numbers] for values in self._easing)
            angles = first + (last - first) * np.clip((rolls - before) / (after - before), 0, 1)
            distances = (stations - arcs) * np.cos(np.maximum(first, last)) + (arcs - pose.arc) * np.cos(angles)
        else:
            angles = self.pressure_angles[numbers]
            distances = (stations - pose.arc) * np.cos(angles)
        pitch_points, tangents = self.centrode.frame(pose)
        normals = tangents * (facings * np.cos(angles) + 1j * self.centrode.side * np.sin(angles))
        return pitch_points + distances * facings * normals, normals

    @cached_property
    def _easing(self) -> _Easing:
        """Steepens the flanks for which a corner of the pitch curve is too sharp.

        A flank that meets a corner at a pressure angle below the corner's own angle digs in as the
        gears turn on. So it is steeper on its station's side, and eases back during the pivot.
        """
        curves = self.centrode.curves
        arcs, angles = self.stations.copy(), np.array([self.pressure_angles, self.pressure_angles])
        for corner in curves.corners[::-1]:  # so that the first of two corners counts
            nearest = corner.arc + np.round((self.stations - corner.arc) / curves.length) * curves.length
            ahead = (self.stations - nearest) * self.facings * self.centrode.side * np.sign(corner.turn)
            steep = abs(corner.turn) + _CORNER_MARGIN
            digs_in = (ahead > 0) & (ahead < _CORNER_REACH * curves.pitch) & (steep > self.pressure_angles)
            is_before = self.stations < nearest
            arcs[digs_in] = nearest[digs_in]
            angles[:, digs_in] = np.where([is_before, ~is_before], steep, self.pressure_angles)[:, digs_in]
        return _Easing(arcs, curves.roll_at(np.array([arcs - BESIDE_CORNER, arcs + BESIDE_CORNER])), angles)

    def tipward(self, numbers: Array, normals: Points) -> Points:
        """The unit tangents, toward the tip, that go with these outward normals."""
        return normals * (1j * self.centrode.side * self.facings[numbers])

    def upward(self, numbers: Array, rises: Array) -> tuple[Points, Points]:
        """The flanks as `Curves` that run toward the tip."""
        points, normals = self.at(numbers, rises)
        return points, self.tipward(numbers, normals)

    def grid(self, numbers: Array, starts: Array, ends: Array, count: int) -> Array:
        """Rises `(numbers, count or more)` from `starts` up to `ends`.

        They are evenly spaced, but both ends of every pivot are added so that none is stepped over.
        """
        curves = self.centrode.curves
        rises = np.linspace(starts, ends, count, axis=1)
        if not curves.corners:
            return rises
        periods = np.floor(self.stations[numbers, None] / curves.length)
        periods = periods + np.arange(-_PERIODS_SEARCHED, _PERIODS_SEARCHED + 1)
        pivots = curves.roll_at(periods * curves.length)[..., None] + np.ravel(curves.smooth_stretches())
        added = self.facings[numbers, None] * (self._station_rolls[numbers, None] - pivots.reshape(len(numbers), -1))
        last = ends[:, None]
        added = np.where((added > starts[:, None]) & (added < last), added, last)
        rises = np.sort(np.concatenate([rises, added], axis=1))
        is_new = np.diff(rises, prepend=-np.inf) > BESIDE_CORNER
        return np.sort(np.where(is_new, rises, last))[:, : is_new.sum(axis=1).max()]

    @cached_property
    def upper(self) -> UpperFlanks:
        """The part of each flank that stands above the pitch curve."""
        rises = self._upper_rises()
        points, normals = self.at(self.numbers[:, None], rises)
        _, heights, ups = self.centrode.project(points, self.stations[:, None])
        reaches = self.reaches[:, None]
        is_last = heights > _SAMPLED_HEIGHT * reaches
        is_last[:, :-1] |= np.diff(heights) < -_FALL * self.centrode.curves.module
        # Two runs meet in a crease. A high one ends the flank: a cutter's nose above it would bulge out of the tooth.
        is_last[:, _SAMPLES::_SAMPLES] |= heights[:, _SAMPLES::_SAMPLES] > _CREASE_HEIGHT * reaches
        is_last[:, -1] = True
        kept = self.numbers[:, None], np.minimum(np.arange(rises.shape[1]), is_last.argmax(axis=1)[:, None])
        heights = np.maximum.accumulate(heights, axis=1)
        return UpperFlanks(rises[kept], points[kept], normals[kept], heights[kept], ups[kept])

    def _upper_rises(self) -> Array:
        """The rise 0 of each flank, followed by `_SAMPLES` rises on each run that its loops leave."""
        curves, angles = self.centrode.curves, self.pressure_angles
        arcs = _SEARCHED_HEIGHT * self.reaches / (np.sin(angles) * np.cos(angles))
        highest = self.facings * (self._station_rolls - curves.roll_at(self.stations - self.facings * arcs))
        zeros = np.zeros_like(highest)
        runs = forward_runs(self.upward, self.grid(self.numbers, zeros, highest, _SAMPLES), curves.module)
        ranges = np.zeros((len(runs), max(1, *map(len, runs)), 2))
        for number, own in enumerate(runs):
            if own:
                ranges[number] = own[-1][1]
                ranges[number, : len(own)] = own
        rises = np.linspace(ranges[..., 0], ranges[..., 1], _SAMPLES, axis=-1)
        return np.column_stack([zeros, rises.reshape(len(runs), -1)])

    def circle_tops(self, radii: Array | float) -> Array:
        """How high a circle inside the tooth reaches when it touches each upper sample.

        The result is `(..., flanks, samples)`, and `radii` broadcasts against that.
        """
        upper = self.upper
        return np.maximum.accumulate(upper.heights + radii * (1 - dot(upper.normals, upper.ups)), axis=-1)

    def rises_at(self, heights: Array, radius: float = 0) -> Array:
        """The rise `(flanks,)` at which such a circle touches each flank when its top is at that flank's height."""
        return interpolate_rows(heights, self.circle_tops(radius), self.upper.rises)

    def circle_centers(self, numbers: Array, rises: Array, radii: Array | float) -> Points:
        """The centres of the circles inside the teeth that touch the flanks at these rises."""
        points, normals = self.at(numbers, rises)
        return points - radii * normals


def interpolate_rows(wanted: Array, known: Array, values: Array) -> Array:
    """Does what `np.interp` does, with a table of its own for each `wanted` value.

    `known` and `values` are `(..., samples)`, and their leading axes broadcast against `wanted`.
    """
    below = np.maximum((known <= wanted[..., None]).sum(axis=-1) - 1, 0)
    above = np.minimum(below + 1, known.shape[-1] - 1)

    def neighbours(table: Array) -> tuple[Array, Array]:
        starts = np.arange(0, table.size, table.shape[-1]).reshape(table.shape[:-1])
        return table.take(starts + below), table.take(starts + above)

    (low, high), (first, last) = neighbours(known), neighbours(values)
    return first + (last - first) * np.clip((wanted - low) / np.where(high > low, high - low, 1), 0, 1)
