"""Printed shafts in ball bearings, and the V ridges by which a shaft's end drives a gear."""

from __future__ import annotations

import math
from dataclasses import dataclass

from kshd_cad.geometry.outlines import hexagon
from kshd_cad.geometry.plane import Outline
from kshd_cad.geometry.shape import Drilling, Turned, cylinder, turned
from kshd_cad.making.joints import END_PLAY, LEAD_IN, OVERCUT, Fits, RoundShaft
from kshd_cad.making.standards import BEARINGS, THREADS, Bearing, Thread
from kshd_cad.model.part import Fit

# Thin bearings leave the most room for the shaft. Each comes with the thickest screw that may run through its shaft.
_SIZES = {
    "686": 2, "688": 3, "6800": 4, "6801": 5, "6802": 6, "6803": 6,
    "6804": 8, "6805": 8, "6806": 12, "6808": 12, "6810": 12, "6812": 12,
}  # fmt: skip
# The tolerance classes of machined parts. A ring that turns under its load is tight, or it would creep on its seat.
TURNING_SHAFT, STILL_SEAT = "k6", "H7"  # of the pinion
STILL_SHAFT, TURNING_SEAT = "h6", "M7"  # of the axle
SWINGING_SHAFT, SWINGING_SEAT = "j6", "K7"  # of cranks and pins, where the load wanders round both rings
SOCKET, PEG = "H7", "g6"
RIDGES = 4
RIDGE_FLANK = 0.24 * math.pi  # rad from the axis, which is the slope of a `Drilling`'s roof
_RIDGE_DEPTH = 0.13  # of the shaft's diameter
_RIDGE_CUT = 0.25  # of a ridge's depth is cut off its crest, because no printer leaves a groove's bottom sharp
_STRAIGHT_ROOF = 0.72  # of a `Drilling`'s radius: so far below its apex, its roof is still straight
_RIDGE_MARGIN = 0.05  # mm between a ridge's buried corners and the journal's surface
_GROOVE_OVERRUN = 0.25  # mm by which a groove is longer than its ridge


class Journal(RoundShaft):
    """A shaft that is round wherever a bearing sits. The screw through its length presses its layers together."""

    @property
    def ring_bore(self) -> float:
        """The bore of a spacer on it."""
        return self.fits.snug(self.bearing.bore)

    @property
    def shoulder(self) -> float:
        """The diameter of whatever bears on the bearing's inner ring."""
        return max(self.bearing.inner_ring, round(self.ring_bore + 2 * self.fits.wall, 2))

    @property
    def seat_radius(self) -> float:
        return self.fits.pressed(self.bearing.outside) / 2

    @property
    def hex(self) -> float:
        """The width across flats of a hexagon on its end, which stays inside the journal."""
        return (self.diameter - _RIDGE_MARGIN) * math.sqrt(3) / 2

    def hex_hole(self) -> Outline:
        return hexagon(self.fits.pressed(self.hex, printed_mate=True))

    @property
    def is_sound(self) -> bool:
        """Whether it has a wall round its screw, and its shoulder clears the bearing's outer ring."""
        has_wall = self.diameter - LEAD_IN / 2 - self.hole >= 2 * self.fits.wall
        return has_wall and self.fits.sliding(self.shoulder) < self.bearing.outer_ring

    def shaft_fit(self, tolerance: str) -> Fit:
        return Fit(self.bearing.bore, tolerance, f"journal for {self.bearing.designation}")

    def seat_fit(self, tolerance: str, center: complex = 0) -> Fit:
        return Fit(self.bearing.outside, tolerance, f"seat for {self.bearing.designation}", center)

    def tip(self, end: float) -> list[tuple[float, float]]:
        """The last steps for `turned` of a journal that ends in a lead-in at the height `end`."""
        return [(self.diameter, end - LEAD_IN), (self.diameter - LEAD_IN / 2, end)]

    def bore_through(self, top: float, center: complex = 0) -> Turned:
        return cylinder(self.hole, -OVERCUT, top + OVERCUT, center)

    def _lower_seat(self) -> list[tuple[float, float]]:
        snug, width, lip = 2 * self.seat_radius, self.bearing.width, self.bearing.outer_ring
        return [*self.fits.mouth(snug, 0, -1), (snug, width), (lip, width + self.fits.cone * (snug - lip))]

    def lower_seat(self, top: float) -> Turned:
        """The hole for a bearing that is flush with a part's bottom. The lip above is a cone, so that it prints."""
        return turned(*self._lower_seat(), (self.bearing.outer_ring, top + OVERCUT))

    def twin_seat(self, top: float, center: complex = 0) -> Turned:
        """The hole for one bearing flush with a part's bottom, and one flush with its `top`."""
        snug, floor = 2 * self.seat_radius, top - self.bearing.width - END_PLAY
        upper = [(self.bearing.outer_ring, floor), (snug, floor), *self.fits.mouth(snug, top, 1)]
        return turned(*self._lower_seat(), *upper, center=center)


def journals(fits: Fits, thickest: Thread | None = None) -> list[Journal]:
    """The sound standard journals, largest first, each with its own screw or with `thickest` if that is thinner."""
    most = thickest.diameter if thickest else math.inf
    found = (Journal(BEARINGS[name], THREADS[min(size, most)], fits) for name, size in reversed(_SIZES.items()))
    return [journal for journal in found if journal.is_sound]


def thickest_screw(bearing: Bearing) -> Thread:
    """The thickest screw that may run through the shaft of any bearing. It is 2 mm if the bore is too small for one."""
    sizes = [size for name, size in _SIZES.items() if BEARINGS[name].bore <= bearing.bore]
    return THREADS[max(sizes, default=min(THREADS))]


@dataclass(frozen=True)
class Ridges:
    """Four V ridges on a journal's end, in the grooves of a gear's face.

    The screw draws the flanks together whatever the printer's errors, so the joint has no play. The flanks are
    radial, so the torque pushes along the screw and does not spread the gear.
    """

    journal: Journal
    gear_width: float

    @property
    def depth(self) -> float:
        """The depth of a groove, which leaves most of a thin gear whole."""
        return min(_RIDGE_DEPTH * self.journal.diameter, self.gear_width / 3)

    @property
    def shortfall(self) -> float:
        """How far the journal's end stays from the gear's face, so that only the flanks bear."""
        return min(0.3, _RIDGE_CUT * self.depth)

    @property
    def bearing_depth(self) -> float:
        """How far a ridge enters its groove."""
        return (1 - _RIDGE_CUT) * self.depth

    @property
    def _radius(self) -> float:
        return (self.depth + self.shortfall) / _STRAIGHT_ROOF

    @property
    def reach(self) -> float:
        """The distance from the axis to a ridge's outer end."""
        return math.sqrt((self.journal.diameter / 2 - _RIDGE_MARGIN) ** 2 - self._radius**2)

    @property
    def length(self) -> float:
        return self.reach - self.journal.hole / 2

    @property
    def lever(self) -> float:
        """The distance from the axis to a ridge's middle."""
        return self.reach - self.length / 2

    @property
    def root_area(self) -> float:
        """The area in mm² on which one ridge stands."""
        return 2 * self.depth * math.tan(RIDGE_FLANK) * self.length

    def _vees(self, face: float, length: float) -> list[Drilling]:
        center = face + self.depth - self._radius / math.sin(RIDGE_FLANK)
        return [Drilling(2 * self._radius, center, 2 * math.pi * k / RIDGES, length) for k in range(RIDGES)]

    def ridges(self, face: float) -> list[Drilling]:
        """What to add to an upright journal whose gear's face will lie at the height `face`."""
        return self._vees(face, self.reach)

    def trimming(self, face: float) -> Turned:
        """What to remove from that journal: the screw's hole, and the crests."""
        crest, hole, wide = face + self.bearing_depth, self.journal.hole, self.journal.diameter
        return turned((hole, -OVERCUT), (hole, crest), (wide, crest), (wide, face + self.depth + OVERCUT))

    def grooves(self) -> list[Drilling]:
        """What to remove from the bottom of a gear."""
        return self._vees(0, self.reach + _GROOVE_OVERRUN)
