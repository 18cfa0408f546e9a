"""The gears that time the cranks."""

from functools import lru_cache

import numpy as np

from kshd_cad.gears.backlash import usual_backlash
from kshd_cad.gears.pair import GearPair, round_pair
from kshd_cad.gears.stress_estimate import contacts
from kshd_cad.kinds.walker.design import Design
from kshd_cad.kinds.walker.kinematics.gears import free_backlash, tooth_form
from kshd_cad.kinds.walker.kinematics.mechanism import TIMING_RATIO
from kshd_cad.making.processes import process_of

_CRANK_TEETH = (24, 20, 16)  # multiples of four, so that a gear is in time in each of its places on the ridges
_PRESSURE_ANGLE = 25.0  # degrees
_BACKLASH_MARGIN = 1.1  # times a single pair's, because the hub's errors add up in four meshes at once
_MOST_BACKLASH = 0.55  # modules, which leaves the teeth a tip

# Sizing tries hundreds of walkers that share their timing gears.
_ring_pair, _contacts = lru_cache(maxsize=6)(round_pair), lru_cache(maxsize=6)(contacts)


class TimingTrain:
    """A fixed ring gear, and inside it a gear on each crank. They have the finest teeth that can be made.

    It turns the cranks as the paper's sun and idlers do. It has one mesh for their two, on crank gears twice as
    large, so the same backlash leaves a crank a quarter of the play.
    """

    def __init__(self, design: Design) -> None:
        offset, least = design.linkage.crank_offset, process_of(design).least_module
        self.gear_radius = offset / (TIMING_RATIO - 1)  # the pitch radius of a crank gear
        diameter = 2 * self.gear_radius
        self.teeth = next((count for count in _CRANK_TEETH if diameter / count >= least), _CRANK_TEETH[-1])
        self.module = diameter / self.teeth
        single = max(usual_backlash(self.module), free_backlash(_PRESSURE_ANGLE, design.print.tolerance))
        self.backlash = round(min(_BACKLASH_MARGIN * single, _MOST_BACKLASH * self.module), 3)
        self.form = tooth_form(_PRESSURE_ANGLE, self.backlash / self.module)

        dedendum = (1 + self.form.clearance) * self.module
        self.gear_tip_radius = self.gear_radius + self.module
        self.gear_root_radius = self.gear_radius - dedendum
        self.ring_root_radius = TIMING_RATIO * self.gear_radius + dedendum
        self.base_radius = self.gear_radius * np.cos(self.form.pressure_angle)  # the lever of a crank gear's flanks

    @property
    def curvature(self) -> float:
        """The relative curvature of the flanks in 1/mm, at the lowest point of single tooth contact."""
        base_pitch = 2 * np.pi * self.base_radius / self.teeth
        gear = np.sqrt(self.gear_tip_radius**2 - self.base_radius**2) - base_pitch
        ring = gear + (TIMING_RATIO - 1) * self.gear_radius * np.sin(self.form.pressure_angle)
        return 1 / gear - 1 / ring

    @property
    def pair(self) -> GearPair:
        """A crank gear in the ring."""
        return _ring_pair(self.teeth, TIMING_RATIO * self.teeth, self.module, self.form, self.backlash, internal=True)

    @property
    def root_stresses(self) -> dict[str, float]:
        """By gear, the root stress in MPa for 1 N·mm on a crank and 1 mm of face width."""
        return dict(zip(("crank_gear", "ring_gear"), _contacts(self.pair).bending.max(axis=0), strict=True))
