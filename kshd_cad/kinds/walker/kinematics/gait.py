"""How the ideal linkage walks behind ideal gears. Nothing here looks at a part."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from kshd_cad.geometry.plane import Array
from kshd_cad.kinds.walker.kinematics.drive_law import STEPS_PER_TURN
from kshd_cad.kinds.walker.kinematics.linkage import Sole, level_sole, round_sole, step_angles
from kshd_cad.kinds.walker.kinematics.sole import default_radius

HUB_ANGLES = step_angles(91)  # each degree of a step
_FINER = 8  # times as many angles find the mean and the extremes of the speed


@dataclass(frozen=True, eq=False)
class Gait:
    """A sole and a drive. By default the drive's gears are round. Arrays run over `HUB_ANGLES`."""

    sole: Sole
    ratio: Callable[[Array], Array] = lambda angles: np.full_like(angles, STEPS_PER_TURN)  # pinion's speed over hub's
    pinion_angles: Callable[[Array], Array] = lambda angles: STEPS_PER_TURN * angles

    @property
    def heights(self) -> Array:
        """The hub's height above the ground, in mm."""
        return self.sole.hub_height(HUB_ANGLES)

    @property
    def speeds(self) -> Array:
        """The travel speed at a constant pinion speed, over its mean in time."""
        return self._fine_speeds[::_FINER]

    @property
    def ripple(self) -> float:
        """The range of the speed, in per cent of its mean."""
        return 100 * float(np.ptp(self._fine_speeds))

    def compared(self) -> dict[str, Gait]:
        """By name, the gaits of the same linkage behind round gears, and this one."""
        linkage = self.sole.linkage
        return {
            "round soles, round gears": Gait(round_sole(linkage, default_radius(linkage))),
            "level soles, round gears": Gait(level_sole(linkage)),
            "this design": self,
        }

    @cached_property
    def _fine_speeds(self) -> Array:
        angles = step_angles(_FINER * (len(HUB_ANGLES) - 1) + 1)
        ratios = self.ratio(angles)
        speeds = self.sole.travel_rate(angles) / ratios
        return speeds * np.trapezoid(ratios) / np.trapezoid(speeds * ratios)
