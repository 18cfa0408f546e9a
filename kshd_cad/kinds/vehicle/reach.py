"""How a walker's soles meet the edge of a kerb. Lengths are millimetres and angles radians.

The *tilt* is the angle of the force between sole and edge from the vertical, if there were no friction.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from kshd_cad.gears.law import MotionLaw
from kshd_cad.geometry.plane import Array, Points
from kshd_cad.kinds.walker.kinematics.linkage import HAND_OVER, Sole, step_angles
from kshd_cad.kinds.walker.kinematics.mechanism import pinion_angles

_ANGLES = np.linspace(-3 * HAND_OVER, HAND_OVER, 361)  # of a shoe, as it comes down and as it stands
_TILTS = np.linspace(0, np.pi / 2, 46)


@dataclass(frozen=True, eq=False)
class Reach:
    """The path of one sole while its walker is on level ground."""

    sole: Sole
    law: MotionLaw  # of the drive pair

    def _points(self, along: Array) -> Points:
        """Points of the sole at each of `_ANGLES`, from the ground under the axle. `along` names them as `profile`."""
        sole, linkage = self.sole, self.sole.linkage
        from_pin = (1j * linkage.crank_offset + sole.profile(along)) * np.exp(-1j * _ANGLES)
        return 1j * sole.hub_height(_ANGLES) + linkage.leg_center(_ANGLES) - from_pin

    @cached_property
    def _whole(self) -> Points:
        """`(points, angles)`, from heel to toe."""
        return self._points(step_angles(91)[:, None])

    @cached_property
    def _heights(self) -> Array:
        """For each of `_TILTS`, the height of the edge that the outermost of all the sole's poses meets at it."""
        tilts = _TILTS[1:, None]
        points = self._points(np.clip(_ANGLES + tilts, -HAND_OVER, HAND_OVER))
        outermost = (points * 1j * np.exp(-1j * tilts)).real.argmax(axis=1)
        return np.maximum.accumulate([0, *points[np.arange(len(points)), outermost].imag])

    def tilt(self, kerb: float) -> float:
        """The tilt at this kerb, for a walker that the other side's shoes hold as far off as they can."""
        return float(np.interp(kerb, self._heights, _TILTS))

    def kerb(self, tilt: float) -> float:
        """The kerb that has this tilt. Past a right angle it is the kerb whose face the soles meet."""
        return float(np.interp(tilt, _TILTS, self._heights))

    @cached_property
    def _levers(self) -> Array:
        """How far each point of `_whole` moves down from the axle, for each radian of the pinion."""
        depths = self.sole.hub_height(_ANGLES) - self._whole.imag
        return np.gradient(depths, pinion_angles(self.law, _ANGLES), axis=1)

    def lever(self, kerb: float) -> float:
        """The most that the hub rises for each radian of the pinion, with any point of the sole on this kerb."""
        return float(self._levers[self._whole.imag <= kerb].max(initial=0))
