"""The outlines of wheel and satellite. They mesh with the wheel at the origin and the satellite at (e, 0)."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from kshd_cad.gears.eccentric.flanks import Flank, Gearing, StraightFlank
from kshd_cad.gears.eccentric.proportions import straight_phase_at
from kshd_cad.geometry.plane import TURN, Edge, Outline, arc, arc_between, fit

_PARALLEL = np.sin(np.radians(15))  # flanks that lean less than this make a wall
_BEAM_SPANS = 12  # between the sections along each edge of a tooth


@dataclass(frozen=True, eq=False)
class Teeth:
    """The wheel and the satellite that follow from one flank. Tips and roots are given as radii, in mm."""

    flank: Flank

    @property
    def gearing(self) -> Gearing:
        return self.flank.gearing

    @cached_property
    def wheel_tip(self) -> float:
        return float(np.abs(self.flank.envelope(np.array(self.flank.last))[0]))

    @cached_property
    def satellite_tip(self) -> float:
        return float(np.abs(self.flank.contact(np.array(self.flank.first))[0]))

    @property
    def wheel_root(self) -> float:
        """This is exact for straight flanks, and a round root comes within a few hundredths of a module of it."""
        return self.satellite_tip - self.gearing.eccentricity - self.gearing.clearance

    @property
    def satellite_root(self) -> float:
        return self.wheel_tip + self.gearing.eccentricity + self.gearing.clearance

    @property
    def module(self) -> float:
        """The module where the teeth stand, which is what a nozzle has to draw."""
        return (self.wheel_root + self.wheel_tip) / self.gearing.wheel_teeth

    @cached_property
    def _wheel_flank(self) -> Edge:
        """The upper side of the gap that is centred on +X, from its root to the tip."""
        flank, start = self.flank, self.flank.first
        if isinstance(flank, StraightFlank):
            start = flank.direction + float(straight_phase_at(self.gearing, flank.distance, self.wheel_root))
        return fit(flank.envelope, start, flank.last, "flank")

    @cached_property
    def wheel(self) -> Outline:
        """The wheel's outline, counter-clockwise, with a gap centred on -X."""
        flank = self._wheel_flank
        if isinstance(self.flank, StraightFlank):
            root = _land(flank.start, "root")
        else:
            turn = 2 * float(np.angle(flank.tangents[0] / 1j))
            root = arc_between(flank.start.conjugate(), flank.start, turn, "root")
        return _repeated(root, [flank], "tip", self.gearing.wheel_teeth)

    @cached_property
    def satellite(self) -> Outline:
        """The satellite's toothed hole, counter-clockwise, with a tooth centred on -X."""
        flank = self.flank.edges(self.satellite_root)
        return _repeated(_land(flank[0].start, "tip"), flank, "root", self.gearing.satellite_teeth)

    @cached_property
    def _tooth_sides(self) -> tuple[list[Edge], list[Edge]]:
        """One side of a tooth that is centred on +X, of the wheel and of the satellite."""
        wheel = self._wheel_flank.moved(np.exp(-1j * np.pi / self.gearing.wheel_teeth))
        return [wheel], self.flank.edges(self.satellite_root)

    @property
    def thinnest_wall(self) -> float:
        """The least thickness of a tooth between flanks that are nearly parallel, or infinity if none are."""
        points = [edge.points[np.abs(edge.tangents.imag) < _PARALLEL] for side in self._tooth_sides for edge in side]
        return float(2 * np.abs(np.concatenate(points).imag).min(initial=np.inf))

    @cached_property
    def bending(self) -> list[float]:
        """The greatest stress in a tooth of the wheel and of the satellite, as beams with 1 N/mm across their tips."""
        stresses = []
        for side, tip in zip(self._tooth_sides, (self.wheel_tip, self.satellite_tip), strict=True):
            points = np.concatenate([edge.resampled(_BEAM_SPANS).points for edge in side])
            levers, thicknesses = np.abs(np.abs(points) - tip), 2 * points.imag
            stresses.append(float((6 * levers / thicknesses**2).max()))
        return stresses


def _land(corner: complex, role: str) -> Edge:
    """The arc about the origin from a corner's mirror image to the corner."""
    half = float(np.angle(corner))
    return arc(0, abs(corner), -half, 2 * half, role)


def _repeated(middle: Edge, flank: list[Edge], role: str, count: int) -> Outline:
    """An outline of `count` pitches: `middle`, the `flank` after it, a land of this `role`, and the mirrored flank.

    `middle` is given centred on +X, and is turned to -X, where the gears mesh.
    """
    half = np.exp(1j * np.pi / count)
    land = _land(flank[-1].end.conjugate() * half, role).moved(half)
    mirrored = [replace(edge, points=edge.points.conj(), tangents=edge.tangents.conj()) for edge in flank[::-1]]
    opposite = [edge.moved(half**2).reversed() for edge in mirrored]
    turns = -np.exp(1j * TURN * np.arange(count) / count)
    return Outline(tuple(edge.moved(turn) for turn in turns for edge in (middle, *flank, land, *opposite)))
