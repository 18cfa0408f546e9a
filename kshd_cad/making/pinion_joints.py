"""The ways of joining a gear to a shaft that is too thick to pass through it.

The gear overhangs the shaft's bearings, and the shaft's other end is a hexagon. Studding runs through both.
"""

import cmath
import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

from kshd_cad.geometry.outlines import hexagon
from kshd_cad.geometry.shape import Feature, Prism, cylinder, turned
from kshd_cad.making.allowances import CONE, OVERCUT
from kshd_cad.making.ridges import Ridges
from kshd_cad.making.shaft import Shaft

_THICKEST_SCREW = 0.6  # of an integral pinion's root radius
_CONE_INSET, _HEX_OVERLAP = 0.1, 0.5  # mm by which a cone starts inside its hexagon, and that runs on into the journal


class Features(NamedTuple):
    added: list[Feature]
    removed: list[Feature]


class Heights(NamedTuple):
    """Places along the shaft in the machine, from the bottom up."""

    end: float  # of the hexagon
    journal: float  # where the hexagon becomes round
    bearing: float  # the upper face of the upper bearing
    gear: float  # its lower face
    top: float  # of the gear, or of the boss under its nut


@dataclass(frozen=True)
class PinionJoint(ABC):
    """Sizes are millimetres."""

    shaft: Shaft
    root_radius: float  # of the gear

    setback: ClassVar[int]
    """The distance from the bearing to the gear, in heights of a spacer."""
    gear_words: ClassVar[str]
    """What the gear is called in its description."""

    @staticmethod
    @abstractmethod
    def shaft_part(gear: str, shaft: str) -> str:
        """Of these two names, that of the part which the shaft belongs to."""

    @property
    def thickest_screw(self) -> float:
        """The limit that the gear sets to the studding's diameter."""
        return math.inf

    @property
    def core(self) -> float:
        """The diameter that the joint takes out of the gear's body."""
        return 0.0

    @property
    def neck(self) -> float | None:
        """The diameter of the shaft beside the teeth, if it is turned down there."""
        return None

    def ridges(self, width: float) -> Ridges | None:
        """The ridges that drive a gear of this face width, if it has any."""
        return None

    def nut_recess(self, pocket: float, nut_height: float) -> float:
        """How far the nut may be sunk into the gear, in a pocket of this diameter."""
        return 0.0

    @abstractmethod
    def gear_features(self, at: Heights, width: float, turn: float) -> Features:
        """What the joint adds to the gear and removes from it, in the gear's frame. That is turned by `turn`."""

    def shaft_features(self, at: Heights, width: float) -> Features | None:
        """The shaft, standing on its hexagon, if it is a part of its own. A spacer then goes under the gear."""
        return None

    @abstractmethod
    def instructions(self, behind: str) -> str:
        """How it is assembled. `behind` is the sentence on what goes on the hexagon's end."""


class RidgedPinion(PinionJoint):
    """The gear is clamped on V ridges at the end of a separate shaft, so that each can lie as it prints best."""

    setback = 1
    gear_words = "Pinion"

    @staticmethod
    def shaft_part(gear: str, shaft: str) -> str:
        return shaft

    @property
    def core(self) -> float:
        return self.shaft.diameter

    def ridges(self, width: float) -> Ridges:
        return Ridges(self.shaft, width)

    def nut_recess(self, pocket: float, nut_height: float) -> float:
        return nut_height if pocket / 2 + self.shaft.process.wall <= self.root_radius else 0.0

    def gear_features(self, at: Heights, width: float, turn: float) -> Features:
        return Features([], [*self.ridges(width).grooves(), self.shaft.bore_through(at.top - at.gear)])

    def shaft_features(self, at: Heights, width: float) -> Features:
        """A cone leads from the hexagon to the journal, so that it needs no supports."""
        shaft, ridges, face, start = self.shaft, self.ridges(width), at.gear - at.end, at.journal - at.end
        narrow = shaft.hex - _CONE_INSET
        full = start + CONE * (shaft.diameter - narrow)
        journal = turned((narrow, start), (shaft.diameter, full), (shaft.diameter, face - ridges.shortfall))
        end = Prism(hexagon(shaft.hex), 0, full + _HEX_OVERLAP)
        return Features([journal, end, *ridges.ridges(face)], [ridges.trimming(face)])

    def instructions(self, behind: str) -> str:
        return (
            "Push the shaft through from the front, hexagon first. Put the short spacer on it, and seat the pinion's "
            f"grooves on its ridges. {behind} Clamp it all with studding, holding the nut in the pinion with a socket."
        )


class IntegralPinion(PinionJoint):
    """The gear is cut on its shaft. Under the teeth lie a neck for the cutter to run out in, and a collar."""

    setback = 2
    gear_words = "Pinion with its shaft"

    @staticmethod
    def shaft_part(gear: str, shaft: str) -> str:
        return gear

    @property
    def thickest_screw(self) -> float:
        """The screw only holds a cap on, and its hole weakens the gear."""
        return _THICKEST_SCREW * self.root_radius

    @property
    def neck(self) -> float:
        return min(float(math.floor(2 * self.root_radius)), self.shaft.diameter)

    def gear_features(self, at: Heights, width: float, turn: float) -> Features:
        shaft, (end, start, collar, _, top) = self.shaft, (height - at.gear for height in at)
        steps = [(shaft.diameter, start), (shaft.diameter, collar), (shaft.shoulder, collar)]
        steps += [(shaft.shoulder, collar / 2), (self.neck, collar / 2), (self.neck, 0)]
        flats = Prism(hexagon(shaft.hex).moved(cmath.rect(1, -turn), 0), end, start)
        return Features([turned(*steps), flats], [cylinder(shaft.hole, end - OVERCUT, top + OVERCUT)])

    def instructions(self, behind: str) -> str:
        return (
            "Press the pinion's shaft through both bearings from the front, up to its collar, and back the rear "
            f"bearing's inner ring meanwhile. {behind} Hold them on with studding through the shaft."
        )
