"""The mechanics of a press fit on crush ribs. Lengths are in mm, forces in newtons and stresses in MPa.

A plain wall that always interferes would split at the tight end of a printer's tolerance. So the walls are clear of
each other, and only small ribs interfere. A rib yields at a known pressure, which caps the force on the wall.
"""

from __future__ import annotations

from bisect import bisect
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from kshd_cad.geometry.plane import Array
from kshd_cad.geometry.shape import CREST, FLANK, RAMP
from kshd_cad.mechanics.materials import Material

LEAST_BITE = 0.05  # mm by which a rib still interferes at the loose end of the tolerance
USUAL_SAFETY = 1.5  # of the wall at the tight end, to which ribs are sized unless the design wants more
# The pressure at which a rib crushes, over the tensile strength. Slip lines give a blunt wedge 2k(1 + 20°), which is
# 1.56 times its yield strength, and a plastic is taken to be 1.3 times as strong in compression as in tension.
_CRUSH = 2.0
_FRICTION = 0.3  # of a dry plastic on steel or on itself; assumed
_HARDEST_PRESS = 30.0  # N for each mm of diameter: a thumb does for a motor's shaft, and a small vice for a bearing
_SHAPE_FACTOR = 1.5  # a wall's plastic moment over that at which its surface first yields
_PUNCH = 0.95  # a square patch sinks into an elastic body by so many F·(1 − ν²)/(E·√A)
_DEPTHS = 17  # at which a rib's curve of force against interference is worked out
_LENGTH_STEP = 0.1  # mm


@dataclass(frozen=True)
class Wall:
    """The tube that takes the ribs' force: round the hole, or the shaft itself if the hole is in metal."""

    radius: float  # at the fit
    thickness: float  # at its thinnest
    width: float  # along the axis, as far as it reaches on both sides of a row of ribs
    material: Material
    is_outside: bool = True

    @property
    def middle(self) -> float:
        return self.radius + self.thickness / 2 * (1 if self.is_outside else -1)

    @property
    def spread(self) -> float:
        """The length over which a long cylindrical shell spreads a ring of force."""
        return 1.56 * float(np.sqrt(self.middle * self.thickness))

    @property
    def lame_factor(self) -> float:
        """The hoop stress at the bore for each unit of even pressure at the fit."""
        inner, outer = (self.middle + side * self.thickness / 2 for side in (-1, 1))
        return (outer**2 + (inner if self.is_outside else outer) ** 2) / (outer**2 - inner**2)


@dataclass(frozen=True)
class PressFit:
    """One fit of a machine. Its *error* is how much tighter than drawn it comes out, on each side."""

    parts: tuple[str, str]  # the one with the hole, and the one that is pressed into it
    gap: float  # between the walls, on each side
    bite: float  # by which a rib interferes as drawn
    tolerance: float  # of a printed diameter
    printed: int  # how many of the two surfaces are printed
    wall: Wall
    material: Material  # of the ribs
    count: int  # of ribs in a row; 0 if the fit is too short for any
    rows: int = 1
    length: float = CREST  # of a rib's crest
    crest: float = CREST  # its width
    quantity: int = 1  # of this fit in the machine
    load: float = 0.0  # the greatest radial force in service, where that is known
    is_glued: bool = False  # glue then fills the gap and bears the load, and the ribs only centre the fit

    @property
    def name(self) -> str:
        return " in ".join(self.parts[::-1])

    @property
    def most_error(self) -> float:
        return self.printed * self.tolerance / 2

    def _area(self, depth: Array | float) -> Array:
        """Of a rib that is crushed by this depth."""
        return np.asarray((self.crest + 2 * FLANK * depth) * (self.length + 2 * RAMP * depth))

    @property
    def _width(self) -> float:
        """Of the wall that bears one row."""
        return min(self.wall.width, self.length + self.wall.spread)

    def _rib_compliance(self, area: Array) -> Array:
        """In mm/N: a rib shortens, and sinks into each printed wall."""
        sinking = self.printed * _PUNCH * (1 - self.material.poisson**2) / np.sqrt(area)
        return np.asarray((self.gap / area + sinking) / self.material.modulus)

    @cached_property
    def _curve(self) -> tuple[Array, Array]:
        """A rib's interference and its force. The wall stretches and bends, and the rib crushes by the rest."""
        wall, depths = self.wall, np.linspace(0, self.gap + self.bite, _DEPTHS)
        areas, slender = self._area(depths), wall.middle / wall.thickness
        ring = self.count * slender / (2 * np.pi) + 12 * (slender * np.pi / self.count) ** 3 / 90
        forces = _CRUSH * self.material.strength * areas
        elastic = forces * (self._rib_compliance(areas) + ring / (wall.material.modulus * self._width))
        return np.append(0, depths + elastic), np.append(0, forces)

    def rib_force(self, errors: Array | float) -> Array:
        return np.asarray(np.interp(self.bite + errors, *self._curve) if self.count else 0 * errors)

    def wall_stresses(self, force: Array | float) -> tuple[Array, Array, Array]:
        """Under ribs of this force: the mean hoop stress, and the bending stresses round and along the axis."""
        wall, width, half = self.wall, self._width, np.pi / max(self.count, 2)
        total, modulus = np.asarray(self.count * force), wall.thickness**2 / 6
        round_axis = force * wall.middle / 2 * (1 / half - 1 / np.tan(half)) / width
        along_axis = total / (2 * np.pi * wall.middle) * max(width - self.length, 0) / 8
        # Behind a short rib the wall also dishes, as a plate does under a patch of load.
        span = min(width, 2 * half * wall.radius) / (self.length + wall.thickness)
        dishing = force * (1 + wall.material.poisson) / (4 * np.pi) * max(np.log(span), 0)
        return (
            total / (2 * np.pi * wall.thickness * width),
            (round_axis + dishing) / modulus,
            (along_axis + dishing) / modulus,
        )

    def stress(self, errors: Array | float) -> Array:
        """What is held against the wall's strength along its layers. Bending counts by the wall's plastic moment."""
        wall = self.wall
        hoop, round_axis, along_axis = self.wall_stresses(self.rib_force(errors))
        # If the walls themselves meet, they stretch by all of their interference.
        jammed = wall.material.modulus * np.maximum(errors - self.gap, 0) / wall.radius
        ring = hoop * wall.lame_factor * wall.thickness / wall.radius + round_axis / _SHAPE_FACTOR + jammed
        return np.asarray(np.maximum(ring, along_axis / _SHAPE_FACTOR / wall.material.across_layers))

    @cached_property
    def tight_stress(self) -> float:
        return float(self.stress(self.most_error))

    def capacity(self, depth: Array | float) -> Array:
        """The radial force that ribs of this crushed depth bear without crushing further: those of the loaded half."""
        return self.rows * self.count / np.pi * _CRUSH * self.material.strength * self._area(depth)

    @property
    def slack(self) -> float:
        """The play on each side as drawn, once the load has crushed the ribs. It is negative if they still bite."""
        if self.is_glued:
            return -self.most_error
        if not self.count:
            return self.gap
        depths = np.linspace(0, self.gap + self.bite, _DEPTHS)
        return float(np.interp(self.load, self.capacity(depths), depths)) - self.bite

    @property
    def compliance(self) -> float:
        """In mm for each N of radial force."""
        return float(2 * self._rib_compliance(self._area(self.bite)) / (self.rows * self.count)) if self.count else 0.0

    @property
    def press_force(self) -> float:
        """The axial force that assembles the fit at the tight end of the tolerance."""
        return float(_FRICTION * self.rows * self.count * self.rib_force(self.most_error))

    def holds(self, safety: float) -> bool:
        """Whether it has ribs, and its wall has this safety factor."""
        return bool(self.count) and safety * self.tight_stress <= self.wall.material.strength

    def excess(self, safety: float) -> float:
        """Over 1 if the wall lacks this safety factor, or the fit is too hard to press together."""
        hardness = self.press_force / (_HARDEST_PRESS * 2 * self.wall.radius)
        return max(safety * self.tight_stress / self.wall.material.strength, hardness)

    def sized(self, longest: float, safety: float) -> PressFit:
        """The fit with the longest crests that leave it no `excess`, or else with the shortest."""
        fits = [replace(self, length=float(each)) for each in np.arange(CREST, longest, _LENGTH_STEP).round(2)]
        return fits[max(bisect(fits, 1.0, key=lambda fit: fit.excess(safety)) - 1, 0)]
