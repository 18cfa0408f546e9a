"""The V ridges by which a shaft's end drives a gear."""

import math
from dataclasses import dataclass

from kshd_cad.geometry.shape import Drilling, Turned, turned
from kshd_cad.making.allowances import OVERCUT
from kshd_cad.making.shaft import CORNER_MARGIN, Shaft

RIDGES = 4
RIDGE_FLANK = 0.24 * math.pi  # rad from the axis, which is the slope of a `Drilling`'s roof
_RIDGE_DEPTH = 0.13  # of the shaft's diameter
_RIDGE_CUT = 0.25  # of a ridge's depth is cut off its crest, because no printer leaves a groove's bottom sharp
_STRAIGHT_ROOF = 0.72  # of a `Drilling`'s radius: so far below its apex, its roof is still straight
_GROOVE_OVERRUN = 0.25  # mm by which a groove is longer than its ridge


@dataclass(frozen=True)
class Ridges:
    """Four V ridges on a shaft's end, in the grooves of a gear's face.

    The screw draws the flanks together whatever the printer's errors, so the joint has no play. The flanks are
    radial, so the torque pushes along the screw and does not spread the gear.
    """

    shaft: Shaft
    gear_width: float

    @property
    def depth(self) -> float:
        """The depth of a groove, which leaves most of a thin gear whole."""
        return min(_RIDGE_DEPTH * self.shaft.diameter, self.gear_width / 3)

    @property
    def shortfall(self) -> float:
        """How far the shaft's end stays from the gear's face, so that only the flanks bear."""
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
        return math.sqrt((self.shaft.diameter / 2 - CORNER_MARGIN) ** 2 - self._radius**2)

    @property
    def length(self) -> float:
        return self.reach - self.shaft.hole / 2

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
        """What to add to an upright shaft whose gear's face will lie at the height `face`."""
        return self._vees(face, self.reach)

    def trimming(self, face: float) -> Turned:
        """What to remove from that shaft: the screw's hole, and the crests."""
        crest, hole, wide = face + self.bearing_depth, self.shaft.hole, self.shaft.diameter
        return turned((hole, -OVERCUT), (hole, crest), (wide, crest), (wide, face + self.depth + OVERCUT))

    def grooves(self) -> list[Drilling]:
        """What to remove from the bottom of a gear."""
        return self._vees(0, self.reach + _GROOVE_OVERRUN)
