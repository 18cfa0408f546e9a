"""The ways to join a pinion to its hollow shaft. The shaft runs in two bearings behind it, and ends in a hexagon."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from typing import ClassVar, NamedTuple

from kshd_cad.geometry.outlines import hexagon
from kshd_cad.geometry.plane import polar
from kshd_cad.geometry.shape import Feature, Prism, cylinder, turned
from kshd_cad.kinds.walker.parts.journals import Journal, Ridges
from kshd_cad.making.joints import CONE, OVERCUT, Fits
from kshd_cad.making.kit import MOVER, Kit
from kshd_cad.making.standards import Thread
from kshd_cad.model.assembly import Part

RING_SHORTFALL = 0.15  # mm by which a spacer behind a gear is short, so that the gear seats on its ridges
_INTEGRAL_SCREW = 0.6  # of the root radius, at most


class ShaftLevels(NamedTuple):
    """Heights in the machine, from the rear forward."""

    end: float  # of the shaft
    hexagon: float  # where it gives way to the journal
    bearing: float  # the front bearing's front face
    pinion: float  # its rear face


class PinionJoint(ABC):
    """Studding through the shaft clamps it. `wall` is that round a loaded hole, and `spacer` a spacer's height."""

    shaft_part: ClassVar[str]  # the name of the part that has the shaft
    description: ClassVar[str]  # of the pinion
    instructions: ClassVar[str]  # to put shaft and pinion in; {behind} stands for what then goes on the hexagon
    floor: float  # from the pinion's rear face to that on which its nut's washer bears
    setback: float  # from that rear face to the front bearing
    ridges: Ridges | None = None  # that carry the torque
    undercut: float | None = None  # the diameter of a relief beside the teeth, which carries it too

    def __init__(self, journal: Journal, width: float, root_radius: float, wall: float, spacer: float) -> None:
        self.journal, self.width = journal, width

    @staticmethod
    def thickest_screw(root_radius: float) -> float:
        return math.inf

    @staticmethod
    def core_radius(journal: Journal) -> float:
        """The least root radius, which leaves a wall round the washer."""
        return journal.thread.washer().outside / 2 + journal.fits.wall

    @abstractmethod
    def features(self, levels: ShaftLevels, turn: float) -> tuple[list[Feature], list[Feature]]:
        """What to add to the pinion's teeth, and what to remove. It will be placed at the angle `turn`."""

    @abstractmethod
    def fit_shaft(self, kit: Kit, pinion: Part, link: str, axis: complex, levels: ShaftLevels) -> Part:
        """Place what goes in before the pinion, and return the part that has the shaft."""


class RidgedPinion(PinionJoint):
    """A pinion with grooves, on the V ridges of a separate shaft. Its nut lies in a pocket if there is room."""

    shaft_part, description = "pinion_shaft", "Turns once for each step"
    instructions = (
        "Push the shaft through from the front, hexagon first. Put the short spacer on it, and seat the pinion's "
        "grooves on its ridges. {behind} Clamp it all with studding, holding the nut in the pinion with a socket."
    )
    ridges: Ridges

    def __init__(self, journal: Journal, width: float, root_radius: float, wall: float, spacer: float) -> None:
        super().__init__(journal, width, root_radius, wall, spacer)
        thread, fits = journal.thread, journal.fits
        self.ridges, self.setback = Ridges(journal, width), spacer
        self._pocket = max(thread.nut_of().socket + 0.2, fits.sliding(thread.washer().outside))
        sunk = stud_room(thread) if self._pocket / 2 + fits.wall <= root_radius else 0
        self.floor = max(self.ridges.depth + wall, width - sunk)

    @staticmethod
    def core_radius(journal: Journal) -> float:
        """The least root radius, which also leaves a wall round the grooves."""
        return max(PinionJoint.core_radius(journal), journal.diameter / 2 + journal.fits.wall)

    def features(self, levels: ShaftLevels, turn: float) -> tuple[list[Feature], list[Feature]]:
        removed: list[Feature] = [*self.ridges.grooves(), self.journal.bore_through(max(self.width, self.floor))]
        if self.floor > self.width:
            return [cylinder(self.journal.shoulder - 0.5, self.width / 2, self.floor)], removed
        if self.floor < self.width:
            removed.append(cylinder(self._pocket, self.floor, self.width + OVERCUT))
        return [], removed

    def fit_shaft(self, kit: Kit, pinion: Part, link: str, axis: complex, levels: ShaftLevels) -> Part:
        """The shaft prints on its hexagon, and a cone leads from that to the round journal."""
        journal, ridges, narrow = self.journal, self.ridges, self.journal.hex - 0.1
        face, start = levels.pinion - levels.end, levels.hexagon - levels.end
        full = start + CONE * (journal.diameter - narrow)
        body = turned((narrow, start), (journal.diameter, full), (journal.diameter, face - ridges.shortfall))
        added = [body, Prism(hexagon(journal.hex), 0, full + 0.5), *ridges.ridges(face)]
        shaft = kit.part(self.shaft_part, "Pinion shaft", MOVER, added, [ridges.trimming(face)], solid=True)
        kit.place(shaft, link, axis, levels.end, 1)
        spacer = kit.ring(journal.ring_bore, journal.shoulder, self.setback - RING_SHORTFALL)
        kit.place(spacer, link, axis, levels.bearing, 1)
        return shaft


class IntegralPinion(PinionJoint):
    """A pinion in one piece with its shaft. Behind the teeth are an undercut for the cutter, and then a collar."""

    shaft_part, description = "drive_pinion", "Pinion with its shaft; turns once for each step"
    instructions = (
        "Press the pinion's shaft through both bearings from the front, up to its collar, and back the rear "
        "bearing's inner ring meanwhile. {behind} Hold them on with studding through the shaft."
    )
    undercut: float

    def __init__(self, journal: Journal, width: float, root_radius: float, wall: float, spacer: float) -> None:
        super().__init__(journal, width, root_radius, wall, spacer)
        self.floor, self.setback = width, 2 * spacer
        self.undercut = min(float(math.floor(2 * root_radius)), journal.diameter)

    @staticmethod
    def thickest_screw(root_radius: float) -> float:
        """The screw only holds the cap on, and its hole weakens the pinion."""
        return _INTEGRAL_SCREW * root_radius

    def features(self, levels: ShaftLevels, turn: float) -> tuple[list[Feature], list[Feature]]:
        journal, relief = self.journal, -self.setback / 2
        end, start, collar, _ = (level - levels.pinion for level in levels)
        steps = [(journal.diameter, start), (journal.diameter, collar), (journal.shoulder, collar)]
        steps += [(journal.shoulder, relief), (self.undercut, relief), (self.undercut, 0)]
        added = [turned(*steps), Prism(hexagon(journal.hex).moved(polar(1, -turn), 0), end, start)]
        return added, [cylinder(journal.hole, end - OVERCUT, self.floor + OVERCUT)]

    def fit_shaft(self, kit: Kit, pinion: Part, link: str, axis: complex, levels: ShaftLevels) -> Part:
        return pinion


def stud_room(thread: Thread) -> float:
    """The most that studding stands out on the head's side, whatever its grip. Its length is rounded up."""
    return thread.washer().thickness + thread.nut_of().height + 2 * thread.pitch + 0.5


def pinion_joint(fits: Fits) -> type[PinionJoint]:
    return IntegralPinion if fits.is_machined else RidgedPinion
