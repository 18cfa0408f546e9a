"""How a sliding roller follower moves over a turn, and how hard its roller presses on the cam."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from kshd_cad.cams.curvature import ANGLES, BESIDE, CLOSED_GAP, PolarCurve
from kshd_cad.geometry.plane import Array
from kshd_cad.mechanics.hertz import line_contact_stress
from kshd_cad.mechanics.materials import YIELD_PRESSURE, Material

_JERK_REACH = 1e-6  # rad to each side, over which the acceleration's slope is taken
_TABLE_JERK_REACH = np.radians(1.5)  # the same for a table of lift, whose rounding it evens out
_LEAST_JUMP = 1e-3  # of the peak acceleration
_CLOSING_JUMP = 10 * CLOSED_GAP  # mm/rad²: as much comes from the gap that still counts as closed


class Motion(NamedTuple):
    """A follower at some polar angles of its cam, in millimetres, seconds, radians and MPa. Each array is `(n,)`."""

    angles: Array
    radii: Array  # of the roller's centre
    curvatures: Array  # of its path
    contacts: Array  # complex points of the cam's surface
    velocities: Array
    accelerations: Array
    jerks: Array
    pressure_angles: Array
    contact_stresses: Array


@dataclass(frozen=True)
class Follower:
    """A roller that slides along a radius of the cam. Both are of one material."""

    roller_radius: float  # mm
    width: float  # mm of their contact
    force: float  # N toward the axis
    speed: float  # of the cam, in radians a second
    material: Material

    @property
    def yield_pressure(self) -> float:
        """The Hertz pressure in MPa at which the material first yields."""
        return YIELD_PRESSURE * self.material.strength

    def motion(self, path: PolarCurve, is_tabled: bool) -> Motion:
        """At the telling angles of the path of the roller's centre. If that `is_tabled`, the jerk is smoothed."""
        angles = path.telling_angles
        (radii, pressure_angles), curvatures = path.state(angles), path.curvature(angles)
        return Motion(
            angles=angles,
            radii=radii,
            curvatures=curvatures,
            contacts=path.offset(angles, self.roller_radius)[0],
            velocities=self.speed * radii * np.tan(pressure_angles),
            accelerations=self.accelerations(path, angles),
            jerks=self._jerks(path, angles, _TABLE_JERK_REACH if is_tabled else _JERK_REACH),
            pressure_angles=pressure_angles,
            contact_stresses=self.contact_stresses(pressure_angles, curvatures),
        )

    def accelerations(self, path: PolarCurve, angles: Array) -> Array:
        """In mm/s², away from the axis."""
        radii, pressure_angles = path.state(angles)
        cosines, tangents = np.cos(pressure_angles), np.tan(pressure_angles)
        return self.speed**2 * radii * (tangents**2 + (1 - radii * path.curvature(angles) / cosines) / cosines**2)

    def _jerks(self, path: PolarCurve, angles: Array, reach: float) -> Array:
        """In mm/s³, from the acceleration up to `reach` radians away, but never across one of the breaks."""
        breaks = np.array(path.breaks)
        pieces = np.clip(np.searchsorted(breaks, angles, "right") - 1, 0, len(breaks) - 2)
        lows, highs = np.clip([angles - reach, angles + reach], breaks[pieces] + BESIDE, breaks[pieces + 1] - BESIDE)
        return self.speed * (self.accelerations(path, highs) - self.accelerations(path, lows)) / (highs - lows)

    def acceleration_jumps(self, path: PolarCurve) -> tuple[Array, Array]:
        """The angles at which the acceleration jumps, so that the jerk is unbounded, and by how many mm/s²."""
        breaks = np.array(path.breaks)
        starts, ends = self.accelerations(path, breaks[:-1] + BESIDE), self.accelerations(path, breaks[1:] - BESIDE)
        jumps, peak = starts - np.roll(ends, 1), np.abs(self.accelerations(path, ANGLES)).max()
        is_jump = np.abs(jumps) > max(_LEAST_JUMP * peak, _CLOSING_JUMP * self.speed**2)
        return breaks[:-1][is_jump], jumps[is_jump]

    def contact_stresses(self, pressure_angles: Array, curvatures: Array) -> Array:
        """Hertz's pressure in MPa, where the path has these pressure angles in radians and curvatures in 1/mm."""
        roller, load = self.roller_radius, self.force / np.cos(pressure_angles) / self.width
        return line_contact_stress(load, 1 / (roller * (1 - roller * curvatures)), self.material, self.material)
