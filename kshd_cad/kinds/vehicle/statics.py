"""A vehicle at a walking pace: its balance, the torque on slopes, and what its parts bear.

Forces are newtons and angles radians. Torques are N·m at one pinion, which is the motor's shaft.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from kshd_cad.kinds.vehicle.blows import OVERSHOOT
from kshd_cad.kinds.vehicle.design import Design
from kshd_cad.kinds.vehicle.layout import Layout
from kshd_cad.kinds.vehicle.mass import Mass, mass_of, together
from kshd_cad.kinds.vehicle.power import Power
from kshd_cad.kinds.vehicle.side import Side
from kshd_cad.kinds.walker.kinematics.linkage import step_angles
from kshd_cad.kinds.walker.structure.rating import Places, all_places, weakest
from kshd_cad.kinds.walker.structure.statics import Loads
from kshd_cad.making.standards import MOTORS, Motor
from kshd_cad.mechanics.limits import Place
from kshd_cad.mechanics.materials import GRAVITY, MATERIALS, Material
from kshd_cad.model.assembly import Assembly

_LIMIT_SHARE = 0.8  # of the breaking torque, for the default current limit: controllers measure current coarsely
_HALVINGS = 12  # of a search's range
_BAR_STRENGTH = 235.0  # MPa at yield: the plainest structural steel, S235


def largest(holds: Callable[[float], bool], ceiling: float) -> float:
    """The largest value from 0 to `ceiling` for which something holds that only gets harder as the value grows."""
    low, high = 0.0, ceiling
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        low, high = (middle, high) if holds(middle) else (low, middle)
    return low


@dataclass(frozen=True, eq=False)
class Rig:
    """A laid-out vehicle with its parts, before any load is chosen."""

    layout: Layout
    assembly: Assembly

    @cached_property
    def mass(self) -> Mass:
        """Without a payload. Each walker's moving parts balance about its axle, so the centre stays where it is."""
        sides = [self.layout.side.mass.moved(child.matrix) for child in self.assembly.children]
        return together([mass_of(self.assembly.instances), *sides])

    @cached_property
    def contact_reach(self) -> float:
        """How far a sole's contact gets behind the axle in a step, and as far ahead: 3b for level soles."""
        sole, angles = self.layout.side.sizes.sole, step_angles(91)
        pin = -sole.linkage.crank_offset * np.sin(angles) + sole.linkage.leg_center(angles).real
        return float(np.abs(pin + sole.support(angles)[1]).max())

    def tail_lift_slope(self, mass: Mass) -> float:
        """The downhill slope on which the tail lifts at the end of a step. Below 0 it does so on level ground."""
        return float(np.arctan2(-mass.center[0] - self.contact_reach, self.layout.side.height + mass.center[1]))


@dataclass(frozen=True, eq=False)
class Statics:
    """The `design` may differ from the rig's in its loads and its current limit."""

    rig: Rig
    design: Design

    @property
    def side(self) -> Side:
        return self.rig.layout.side

    @property
    def material(self) -> Material:
        return MATERIALS[self.side.sizes.design.print.material]

    @property
    def motor(self) -> Motor:
        return MOTORS[self.side.sizes.design.drive.motor]

    @property
    def kerb(self) -> float:
        return self.design.loads.kerb or 0.0

    def changed(self, key: str, value: float | None) -> Statics:
        return replace(self, design=self.design.changed(key, value))

    @cached_property
    def mass(self) -> Mass:
        at = self.rig.layout.payload_center
        return together([self.rig.mass, Mass(self.design.loads.payload, np.array([at.real, at.imag, 0]))])

    @property
    def weight(self) -> float:
        return GRAVITY * self.mass.kilograms

    @property
    def center_height(self) -> float:
        return float(self.side.height + self.mass.center[1])

    def tail_load(self, slope: float = 0.0, contact: float = 0.0) -> float:
        """The force on the tail wheel going up a slope, while the soles touch `contact` mm ahead of the axle."""
        lever = (contact - self.mass.center[0]) * np.cos(slope) + self.center_height * np.sin(slope)
        return float(self.weight * lever / (self.rig.layout.tail_length + contact))

    def _loads(self, ground: float, pull: float) -> Loads:
        return replace(self.side.loads, ground_reaction=ground, drawbar_pull=pull)

    def torque(self, ground: float, pull: float) -> float:
        """The peak over a step, for a walker that bears on the ground and pulls with these forces."""
        return self.side.stresses.peak_torque(self._loads(ground, pull))

    def slope_torque(self, slope: float) -> float:
        return self.torque((self.weight * np.cos(slope) - self.tail_load(slope)) / 2, self.weight * np.sin(slope) / 2)

    @cached_property
    def skid_share(self) -> float:
        """The tail wheel does not swivel, so any turn must skid it. That takes this share of the soles' grip."""
        at, on_tail = self.rig.layout, self.tail_load()
        return on_tail * at.tail_length / at.track / ((self.weight - on_tail) / 2)

    @cached_property
    def steering_torque(self) -> float:
        ground = (self.weight - self.tail_load()) / 2
        return self.torque(ground, self.design.loads.friction * ground * min(self.skid_share, 1))

    def loads(self, ground: float, torque: float) -> Loads:
        """A walker's loads with this force on a shoe, and as much pull as gives the pinion this torque."""
        rolling = self.torque(ground, 0)
        pull = max(torque - rolling, 0) * self.weight / (self.torque(ground, self.weight) - rolling)
        return self._loads(ground, pull)

    def walker_places(self, ground: float, torque: float) -> Places:
        """All that can break in a walker under those `loads`. The motor's rating holds for steady torque only."""
        places = all_places(self.side.stresses, self.loads(ground, torque), self.material)
        return {name: place for name, place in places.items() if name != "motor"}

    def chassis_places(self, ground: float) -> Places:
        """One shoe bears the force `ground`, and the tail as much as both drives can press it down with."""
        strength, at = self.material.strength, self.rig.layout
        force = self.tail_load(contact=self.side.height)
        (width, thickness), (_, second, wheel) = at.bar, at.bar_holes
        hole = at.fits.sliding(at.thread.diameter)
        bars = 6 * force * (wheel - second) / (2 * thickness * (width - hole) ** 2)
        bars += 6 * self.design.loads.friction * force * (wheel - second) / 2 / (2 * width * thickness**2)
        root = 6 * force * (wheel - second + width) / (at.root_width * (width - hole) ** 2)
        # A side plate is a beam between the struts above and below the axle, with the walker's moment in its middle.
        # It bears over a width of two crank offsets, and the mount that is bolted to it is not counted.
        overhang = self.side.stack.legs[1].middle - at.face_z
        plate = 6 * ground * overhang / 2 / (2 * self.side.sizes.sole.linkage.crank_offset * at.plate**2)
        return {
            "tail_bars": Place("the tail's bars", bars, _BAR_STRENGTH),
            "tail_root": Place("the tail's root", root, strength),
            "side_plate": Place("the side plates", plate, strength),
        }

    def shoe_force(self, torque: float) -> float:
        """The peak on a shoe that suddenly takes half the weight, and pulls with this torque or else slips."""
        half = self.weight / 2
        return float(OVERSHOOT * np.hypot(half, min(self.design.loads.friction * half, torque / self.side.gearing)))

    def _bearable_torque(self, safety_factor: float) -> float:
        def holds(torque: float) -> bool:
            return weakest(self.walker_places(self.shoe_force(torque), torque))[0] >= safety_factor

        return largest(holds, self.motor.stall_torque)

    @cached_property
    def breaking_torque(self) -> float:
        """The torque at which the first part of a jammed walker breaks, or the motor's most if none does."""
        return self._bearable_torque(1)

    @cached_property
    def safe_power(self) -> Power:
        """With the default current limit."""
        wanted = self.design.wanted_safety_factor
        bearable = self._bearable_torque(wanted) if wanted else self.breaking_torque
        unlimited = Power(self.motor, self.design.battery.voltage, self.motor.stall_current)
        return unlimited.limited_to(min(_LIMIT_SHARE * bearable, self.motor.working_torque))

    @cached_property
    def power(self) -> Power:
        limit = self.design.controller.current_limit
        return Power(self.motor, self.design.battery.voltage, limit) if limit else self.safe_power

    def slopes(self) -> dict[str, float]:
        """The steepest slope that it walks straight up before each thing happens, at the worst point of a step."""
        friction, rolling = self.design.loads.friction, self.side.loads.rolling_resistance

        def grips(slope: float) -> bool:
            driven = self.weight * np.cos(slope) - self.tail_load(slope, self.rig.contact_reach)
            return bool(self.weight * (np.sin(slope) + rolling * np.cos(slope)) <= friction * driven)

        tipping = float(np.arctan2(self.rig.layout.tail_length + self.mass.center[0], self.center_height))
        return {
            "slipping": largest(grips, tipping),
            "stalling": largest(lambda slope: self.slope_torque(slope) <= self.power.torque_limit, np.pi / 2),
            "tipping": tipping,
        }

    @property
    def tail_lift_slope(self) -> float:
        """The worse of loaded and empty."""
        return min(self.rig.tail_lift_slope(mass) for mass in (self.mass, self.rig.mass))

    @property
    def side_tipping_slope(self) -> float:
        """The slope across which it tips about the line from an inner shoe to the tail wheel."""
        at, (x, _, z) = self.rig.layout, self.mass.center
        beside = at.track / 2 * (at.tail_length + x) / (at.tail_length + self.rig.contact_reach) - abs(z)
        return float(np.arctan2(beside, self.center_height))
