"""A follower's lift over a turn, from which a cam of any size can be drawn."""

from dataclasses import dataclass
from functools import cached_property
from math import factorial

import numpy as np
from scipy.interpolate import PPoly

from kshd_cad.cams.curvature import ANGLES, BESIDE, PolarCurve
from kshd_cad.geometry.plane import TURN, Array

_LEAST_JUMP = 1e-4  # of a table's peak acceleration: a smaller jump is the arithmetic's rounding


@dataclass(frozen=True, eq=False)
class Lift:
    """The height of the roller's centre above the start radius, in mm against radians."""

    function: PPoly
    breaks: list[float]  # from 0 to a turn, with every angle between at which the law changes
    stated: tuple[Array, Array]  # the angles and lifts against which the finished cam is checked
    allowed_error: float  # mm
    corners: tuple[float, ...] = ()  # the degrees at which a table's velocity jumps
    step: str = ""  # a table's greatest step, as a clause
    notes: tuple[str, ...] = ()

    @cached_property
    def lowest(self) -> float:
        return float(self.function(ANGLES).min())

    def path(self, start_radius: float) -> PolarCurve:
        """The path of the roller's centre on a cam of this size. It needs no solving."""
        lift = self.function

        def curvature(angles: Array) -> Array:
            radii, slopes, bends = start_radius + lift(angles), lift(angles, 1), lift(angles, 2)
            return (radii**2 + 2 * slopes**2 - radii * bends) / np.hypot(radii, slopes) ** 3

        def state(angles: Array) -> Array:
            radii = start_radius + lift(angles)
            return np.array([radii, np.arctan2(lift(angles, 1), radii)])

        return PolarCurve(curvature, self.breaks, state)


def from_zero(pieces: PPoly) -> PPoly:
    """The periodic function of which these are one turn, with its pieces from t = 0."""
    breaks = np.unique(np.append(pieces.x % TURN, [0, TURN]))
    breaks = breaks[np.append(np.diff(breaks) > BESIDE, True)]
    breaks[0] = 0
    starts = (breaks[:-1] + BESIDE / 2 - pieces.x[0]) % TURN + pieces.x[0]
    terms = [pieces(starts, order) / factorial(order) for order in reversed(range(len(pieces.c)))]
    return PPoly(np.array(terms), breaks, "periodic")


def breaks_of(function: PPoly) -> list[float]:
    """0, a turn, and the angles between at which the acceleration of a periodic lift jumps."""
    bends = function.derivative(2)
    starts, ends = bends.c[-1], np.polyval(bends.c, np.diff(bends.x))
    jumps = function.x[:-1][np.abs(starts - np.roll(ends, 1)) > _LEAST_JUMP * (1 + np.abs(bends(ANGLES)).max())]
    return sorted({0, *jumps, TURN})
