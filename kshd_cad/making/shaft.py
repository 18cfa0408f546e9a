"""A made shaft in a ball bearing, and the flat or the hexagon by which it drives. `ridges` has a third way."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from kshd_cad.geometry.outlines import d_section, hexagon, rectangle
from kshd_cad.geometry.plane import Outline
from kshd_cad.geometry.shape import Prism, Turned, cylinder, turned
from kshd_cad.making.allowances import LEAD_IN, OVERCUT
from kshd_cad.making.seat import Seat
from kshd_cad.making.standards import Bearing, Thread
from kshd_cad.mechanics.sections import Section
from kshd_cad.model.part import Fit

if TYPE_CHECKING:
    from kshd_cad.making.process import Process

# The tolerance classes of a shaft and of its bearing's seat. A ring that turns under its load is tight, or it creeps.
TURNING_SHAFT, STILL_SEAT = "k6", "H7"
STILL_SHAFT, TURNING_SEAT = "h6", "M7"
SWINGING_SHAFT, SWINGING_SEAT = "j6", "K7"  # where the load wanders round both rings
CORNER_MARGIN = 0.05  # mm by which the corners of a feature on its end stay inside the journal
_DEEPEST_FLAT, _SHALLOWEST_FLAT = 0.15, 0.07  # of the diameter
_FLAT_PER_GAP = 1.5  # a flat's least depth, over the gap across its hub's bore
_HEX_FACETS = 0.03  # mm across, which the two walls of a hexagon lose to the facets of its hole


@dataclass(frozen=True)
class Shaft:
    """It stands along Z, with a hole for `thread` through it. A screw there presses a printed one's layers together."""

    bearing: Bearing
    thread: Thread
    process: Process

    @cached_property
    def diameter(self) -> float:
        return self.bearing.bore - 2 * self.process.press_gap

    @cached_property
    def hole(self) -> float:
        """The diameter of the screw's hole."""
        return self.process.sliding(self.thread.diameter)

    @cached_property
    def seat(self) -> Seat:
        """The seat of its bearing."""
        return self.process.bearing_seat(self.bearing)

    @property
    def journal_section(self) -> Section:
        return Section.tube(self.diameter, self.hole)

    @property
    def ring_bore(self) -> float:
        """The bore of a spacer on it."""
        return self.process.snug(self.bearing.bore)

    @property
    def bore(self) -> float:
        """The bore of a hub that is pressed on it."""
        return self.process.pressed(self.diameter, made_mate=True)

    @cached_property
    def shoulder(self) -> float:
        """The diameter of whatever bears on the bearing's inner ring."""
        return max(self.bearing.inner_ring, round(self.ring_bore + 2 * self.process.wall, 2))

    @property
    def has_wall(self) -> bool:
        """Whether a wall is left round its screw, even at the lead-in."""
        return self.diameter - LEAD_IN / 2 - self.hole >= 2 * self.process.wall

    @property
    def is_sound(self) -> bool:
        """Whether it has that wall, and its shoulder clears the bearing's outer ring."""
        return self.has_wall and self.process.sliding(self.shoulder) < self.bearing.outer_ring

    def fit(self, tolerance_class: str) -> Fit:
        return Fit(self.bearing.bore, tolerance_class, f"journal for {self.bearing.designation}")

    def stub(self, face: float, shoulder: float, end: float) -> Turned:
        """The shaft as it stands on a part's `face`, stepping down to its journal at the height `shoulder`."""
        return turned((self.shoulder, face), (self.shoulder, shoulder), (self.diameter, shoulder), (self.diameter, end))

    def tip(self, end: float) -> list[tuple[float, float]]:
        """The last steps for `turned` of a journal that ends in a lead-in at the height `end`."""
        return [(self.diameter, end - LEAD_IN), (self.diameter - LEAD_IN / 2, end)]

    def bore_through(self, top: float, center: complex = 0) -> Turned:
        """The screw's hole through a part."""
        return cylinder(self.hole, -OVERCUT, top + OVERCUT, center)

    @property
    def flat_depth(self) -> float:
        """The depth of a flat on it, which faces +Y."""
        return min(_DEEPEST_FLAT * self.diameter, (self.diameter - self.hole) / 2 - self.process.wall)

    @property
    def has_flat(self) -> bool:
        """Whether it has room for a flat that is deep enough to drive."""
        return self.flat_depth >= max(_SHALLOWEST_FLAT * self.diameter, _FLAT_PER_GAP * (self.bore - self.diameter))

    def flat(self, start: float, end: float) -> Prism:
        """What to remove for that flat, from the height `start` to the shaft's `end`."""
        beyond = rectangle(self.diameter, self.diameter, 1j * (self.diameter - self.flat_depth))
        return Prism(beyond, start, end + OVERCUT)

    def keyed_hole(self, flat_angle: float = math.pi / 2) -> Outline:
        """The hole in a hub that is pressed on that flat."""
        return d_section(self.bore, self.flat_depth, flat_angle)

    @property
    def hex(self) -> float:
        """The width across flats of a hexagon on its end, which passes through the bearing."""
        return (self.diameter - CORNER_MARGIN) * math.sqrt(3) / 2

    @property
    def has_hex(self) -> bool:
        """Whether that hexagon leaves a wall round the screw."""
        return self.hex - self.hole >= 2 * self.process.settings.min_wall + _HEX_FACETS

    def hex_hole(self) -> Outline:
        """The hole in a hub that is pressed on that hexagon."""
        return hexagon(self.process.pressed(self.hex, made_mate=True))
