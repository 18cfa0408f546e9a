"""The holes, seats and shafts by which printed parts meet hardware. None needs supports."""

from __future__ import annotations

import math
from dataclasses import dataclass

from kshd_cad.geometry.outlines import circle, d_section, hexagon, rectangle
from kshd_cad.geometry.plane import Outline
from kshd_cad.geometry.shape import Prism, Turned, turned
from kshd_cad.inputs.schema import ROUGHEST_FIT, Print
from kshd_cad.making.fastening import Fastening
from kshd_cad.making.standards import BEARINGS, Bearing, Nut, Thread
from kshd_cad.mechanics.press_fit import LEAST_BITE

END_PLAY = 0.1  # mm at each bearing's lip, so that tightening a housing never preloads it
SHAFT_SHORTFALL = 0.3  # mm: a shaft ends short of its stack, so that it never rubs on what lies beyond
OVERCUT = 1.0  # mm by which a hole starts outside its part
FINEST_GAP = 0.01  # mm: the facets of two round faces that are any closer cut through each other, all round
_LEAST_GAP = 0.05  # mm: room for what a rib's crushing pushes aside
_MACHINED_PLAY = 0.1  # mm on the diameter of a bored hole that slips over its shaft
LEAD_IN = 0.6  # mm: the depth of the chamfer that starts a pressed part straight. It is half as wide.
CONE = 0.55  # rise for each unit of diameter by which a hole narrows upward: an overhang of 42°


@dataclass(frozen=True)
class Fits:
    """Turns the design's print settings into sizes."""

    settings: Print
    is_machined: bool = False  # what is pressed or located then has its nominal size, and a tolerance class

    @property
    def cone(self) -> float:
        """The rise for each unit of diameter by which a hole narrows upward. A bored hole has a flat shoulder."""
        return 0.0 if self.is_machined else CONE

    @property
    def compensation(self) -> float:
        return 0.0 if self.is_machined else self.settings.hole_compensation

    @property
    def wall(self) -> float:
        """The least wall, and a little for the facets of the mesh that is measured."""
        return self.settings.min_wall + 0.05

    @property
    def foot_floor(self) -> float:
        """What a screw clamps of a foot that hides its head."""
        return max(3.0, self.wall)

    def press_gap_for(self, printed_mate: bool) -> float:
        """The gap on each side between the walls of a press fit, which keeps them clear across the tolerance."""
        if self.is_machined:
            return 0.0
        error = min(self.settings.tolerance, ROUGHEST_FIT) / 2
        return max(self.settings.press_gap, (1 + printed_mate) * error, _LEAST_GAP)

    @property
    def press_gap(self) -> float:
        """That gap beside a bought part."""
        return self.press_gap_for(False)

    def bite(self, printed: int) -> float:
        """How deep a crush rib is drawn into its mate, if so many of the two surfaces are printed."""
        return min(printed * self.settings.tolerance / 2, self.press_gap_for(printed > 1)) + LEAST_BITE

    def pressed(self, diameter: float, printed_mate: bool = False) -> float:
        """The hole for something pressed in. It gets its crush ribs when the kit is told that the two are pressed."""
        return diameter + 2 * self.press_gap_for(printed_mate) + self.compensation

    def snug(self, diameter: float) -> float:
        """The hole for something that is located by it but must go in by hand."""
        return diameter + _MACHINED_PLAY if self.is_machined else self.pressed(diameter)

    def sliding(self, diameter: float) -> float:
        """The hole for something that slides or turns in it."""
        return diameter + 2 * self.settings.sliding_gap + self.compensation

    def chamfer(self, width: float) -> float:
        """The height of the chamfer under teeth of this width, for a print's first layer."""
        return 0.0 if self.is_machined else min(self.settings.chamfer, width / 4)

    def screw_hole(self, thread: Thread, center: complex = 0) -> Outline:
        return circle(self.sliding(thread.diameter), center)

    def counterbore(self, fastening: Fastening, top: float, center: complex = 0, bottom: float = 0) -> Turned:
        """The whole hole through a part whose `top` takes the head. A flat floor prints only if it faces up."""
        shank, wide = self.sliding(fastening.thread.diameter), self.sliding(fastening.head_diameter)
        if not fastening.sink:
            return turned((shank, bottom - OVERCUT), (shank, top + OVERCUT), center=center)
        floor = top - fastening.sink
        return turned((shank, bottom - OVERCUT), (shank, floor), (wide, floor), (wide, top + OVERCUT), center=center)

    def nut_pocket(self, nut: Nut, floor: float, top: float, center: complex = 0) -> Prism:
        """A hexagon that keeps a nut from turning."""
        return Prism(hexagon(self.snug(nut.across_flats), center), floor, top + OVERCUT)

    def mouth(self, diameter: float, face: float, way: int) -> list[tuple[float, float]]:
        """The steps for `turned`, from the bottom up, of a hole's lead-in at a `face` that looks up (+1) or down."""
        wide = diameter + LEAD_IN
        return [(diameter, face - way * LEAD_IN), (wide, face), (wide, face + way * OVERCUT)][::way]

    def seat(self, bearing: Bearing, lip: float, top: float, center: complex = 0) -> Turned:
        """A bearing's pocket, open upward. The bearing's lower face belongs at the height `lip`."""
        snug, loose = self.pressed(bearing.outside), self.sliding(bearing.outside) + 0.2
        floor = lip - END_PLAY
        steps = [(bearing.outer_ring, -OVERCUT), (bearing.outer_ring, floor), (snug, floor)]
        if top > lip + 1.5 * bearing.width:
            steps += [(snug, lip + bearing.width), (loose, lip + bearing.width + LEAD_IN), (loose, top + OVERCUT)]
        else:
            steps += self.mouth(snug, top, 1)
        return turned(*steps, center=center)

    def lip_height(self, bearing: Bearing) -> float:
        """The distance between the two bearings of a `double_seat`."""
        return round((self.pressed(bearing.outside) - bearing.outer_ring) * 0.6 + self.wall, 1)

    def double_seat(self, bearing: Bearing, center: complex = 0) -> Turned:
        """For a bearing flush with each face. The lip between them is coned underneath, to print."""
        snug, lower = self.pressed(bearing.outside), bearing.width
        upper = lower + self.lip_height(bearing)
        steps = [
            *self.mouth(snug, 0, -1),
            (snug, lower),
            (bearing.outer_ring, lower + (snug - bearing.outer_ring) * CONE),
        ]
        steps += [(bearing.outer_ring, upper - END_PLAY), (snug, upper - END_PLAY), *self.mouth(snug, upper + lower, 1)]
        return turned(*steps, center=center)

    def double_seat_height(self, bearing: Bearing) -> float:
        return 2 * bearing.width + self.lip_height(bearing)


@dataclass(frozen=True)
class RoundShaft:
    """A printed shaft that runs in `bearing` on its crush ribs, with a hole for `thread` through it."""

    bearing: Bearing
    thread: Thread
    fits: Fits

    @property
    def diameter(self) -> float:
        return self.bearing.bore - 2 * self.fits.press_gap

    @property
    def hole(self) -> float:
        """The diameter of the screw's hole."""
        return self.fits.sliding(self.thread.diameter)


class Shaft(RoundShaft):
    """A shaft that drives by a flat, which faces +Y."""

    @property
    def flat_depth(self) -> float:
        room = (self.diameter - self.hole) / 2 - self.fits.wall
        return min(0.15 * self.diameter, room)

    @property
    def bore(self) -> float:
        """The diameter of the bore in a part that is pressed on."""
        return self.fits.pressed(self.diameter, printed_mate=True)

    @property
    def shoulder(self) -> float:
        """The diameter of whatever clamps the bearing's inner ring."""
        return max(self.bearing.inner_ring, self.bore + 2 * self.fits.wall)

    @property
    def is_sound(self) -> bool:
        """Its flat is deep enough to drive, and its shoulder clears the outer ring."""
        drives = self.flat_depth >= max(0.07 * self.diameter, (self.bore - self.diameter) * 1.5)
        return drives and self.fits.sliding(self.shoulder) < self.bearing.outer_ring

    def section(self) -> Outline:
        return d_section(self.diameter, self.flat_depth)

    def keyed_hole(self, flat_angle: float = math.pi / 2) -> Outline:
        return d_section(self.bore, self.flat_depth, flat_angle)

    def stub(self, face: float, shoulder: float, end: float) -> Turned:
        """The shaft as it stands on a part's `face`, stepping down to its journal at `shoulder`."""
        return turned((self.shoulder, face), (self.shoulder, shoulder), (self.diameter, shoulder), (self.diameter, end))

    def flat(self, start: float, end: float) -> Prism:
        """What to remove from a `stub`, from `start` to its end."""
        return Prism(
            rectangle(self.diameter, self.diameter, 1j * (self.diameter - self.flat_depth)), start, end + OVERCUT
        )


def pin_bearing(thread: Thread) -> Bearing:
    """The sturdiest bearing that runs directly on a pin of this size."""
    return max((each for each in BEARINGS.values() if each.bore == thread.diameter), key=lambda each: each.outside)


def dot_mark(center: complex, face: float, diameter: float) -> Turned:
    """A timing mark: a punched dot in the top `face`."""
    return turned((0.25 * diameter, face - 0.375 * diameter), (1.5 * diameter, face + 0.25 * diameter), center=center)
