"""The hub angle that the finished teeth give for each pinion angle."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline

from kshd_cad.gears.pair import GearPair
from kshd_cad.geometry.plane import Array
from kshd_cad.kinds.walker.kinematics.drive_law import STEPS_PER_TURN

_TANGENTS = 2**14  # to a turn of the pinion: far more than it has time steps


class Drive(NamedTuple):
    """One turn of the pinion, walking forward. Both angles rise."""

    pinion_angles: Array
    hub_angles: Array

    def at(self, pinion_angles: Array, derivative: int = 0) -> Array:
        """The hub angle, or with `derivative` 1 its rate, over any number of turns."""
        lead = self.hub_angles - self.pinion_angles / STEPS_PER_TURN
        knots = np.append(self.pinion_angles, self.pinion_angles[0] + 2 * np.pi)
        spline = CubicSpline(knots, np.append(lead, lead[0]), bc_type="periodic")
        return spline(pinion_angles, derivative) + (1 if derivative else pinion_angles) / STEPS_PER_TURN


class Tangents:
    """A drive as straight lines, since a joint coupling in MuJoCo is a polynomial and cannot be periodic."""

    def __init__(self, drive: Drive) -> None:
        angles = (np.arange(_TANGENTS) + 0.5) * 2 * np.pi / _TANGENTS
        slopes = drive.at(angles, 1)
        self._lines = list(zip((drive.at(angles) - slopes * angles).tolist(), slopes.tolist(), strict=True))

    def at(self, pinion_angle: float) -> tuple[float, float]:
        """The intercept and the slope of the hub's angle against the pinion's. It is called at every time step."""
        turns, share = divmod(pinion_angle / (2 * np.pi), 1)
        intercept, slope = self._lines[min(int(share * _TANGENTS), _TANGENTS - 1)]
        return intercept + turns * 2 * np.pi * (1 / STEPS_PER_TURN - slope), slope


def measured_drive(pair: GearPair, side: str) -> Drive:
    """The wheel lags until its teeth touch the pinion's. A left walker runs the same pair backward."""
    rolled, law = pair.rolled, pair.curves.law
    pinion, wheel = rolled.driver_angles, pair.poses.driven_angle
    if side == "right":
        hub = -(wheel + rolled.free_turn[:, 1])
    else:
        pinion, hub = -pinion[::-1], (wheel - rolled.free_turn[:, 0])[::-1]
    lobes = law.period * np.arange(law.driver_lobes)[:, None]  # round gears are rolled through one tooth only
    return Drive((pinion + lobes).ravel(), (hub + lobes / STEPS_PER_TURN).ravel())
