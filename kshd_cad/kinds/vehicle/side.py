"""The one walker that both sides of a vehicle have."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from kshd_cad.advice.adviser import Planned
from kshd_cad.gears.pair import GearPair
from kshd_cad.kinds.vehicle.mass import Mass, mass_of
from kshd_cad.kinds.vehicle.reach import Reach
from kshd_cad.kinds.walker.as_built.joints import walker_joints
from kshd_cad.kinds.walker.kinematics.drive_law import STEPS_PER_TURN
from kshd_cad.kinds.walker.kinematics.linkage import step_angles
from kshd_cad.kinds.walker.parts.sizes import Sizes
from kshd_cad.kinds.walker.parts.stack import Stack
from kshd_cad.kinds.walker.sizing.sizing import Sizing
from kshd_cad.kinds.walker.structure.statics import Loads
from kshd_cad.kinds.walker.structure.stresses import Stresses
from kshd_cad.mechanics.play import Flex, StackUp
from kshd_cad.model.assembly import Assembly

_FIT_TESTS = ("fit_coupon", "fit_peg")  # of the parts that a walker offers but does not fit, a vehicle keeps these


@dataclass(frozen=True, eq=False)
class Side:
    """The right walker. The left one is the same, turned round."""

    planned: Planned
    sizing: Sizing

    @property
    def stresses(self) -> Stresses:
        return self.sizing.stresses

    @property
    def sizes(self) -> Sizes:
        return self.stresses.sizes

    @property
    def stack(self) -> Stack:
        return self.stresses.stack

    @property
    def pair(self) -> GearPair:
        return self.stresses.drive

    @property
    def loads(self) -> Loads:
        """The vehicle replaces the ground's forces in these."""
        return self.sizing.loads

    @cached_property
    def assembly(self) -> Assembly:
        whole = self.sizing.assembly
        needed = whole.quantities
        return replace(whole, own_parts=tuple(p for p in whole.parts if needed[p.name] or p.name in _FIT_TESTS))

    @cached_property
    def mass(self) -> Mass:
        return mass_of(self.assembly.instances)

    @cached_property
    def height(self) -> float:
        """The hub's mean height above the ground."""
        return float(self.sizes.sole.hub_height(step_angles(91)).mean())

    @cached_property
    def gearing(self) -> float:
        """The mean travel in metres for each radian of the pinion."""
        return self.sizes.sole.travel_per_turn / STEPS_PER_TURN / (2000 * np.pi)

    @cached_property
    def reach(self) -> Reach:
        return Reach(self.sizes)

    @cached_property
    def stiffnesses(self) -> tuple[float, float]:
        """That of the drive in N·m for each radian of the motor, and that of a standing leg in N/m.

        They come from the beams of the prediction as built. The ring and the chassis count as rigid, which makes blows
        harder than they are.
        """
        linkage = self.sizes.sole.linkage
        joints = walker_joints(self.sizes, self.stack, self.loads, self.assembly.press_fits)

        def compliance(joint: StackUp) -> float:
            return sum(cause.compliance for cause in joint if isinstance(cause, Flex))

        # Millimetres for each newton at a pin: the mean of both legs, and of all the angles of a crank.
        pin = np.mean([*map(compliance, joints.pins)])
        pin += np.mean([*map(compliance, joints.cranks)]) * linkage.crank_length**2 / 2
        axle, lever = np.mean([*map(compliance, joints.axle)]), linkage.leg_length / (2 * linkage.crank_offset)
        across = compliance(joints.shoe) + axle + ((1 + lever) ** 2 + lever**2) * pin
        at_hub = compliance(joints.drive) + across / self.height**2
        return float(1 / (1000 * STEPS_PER_TURN**2 * at_hub)), float(1000 / (axle + pin / 2))
